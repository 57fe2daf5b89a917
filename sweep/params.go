package sweep

import (
	"slices"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/models"
)

// An entry is a key that applies to a case.
type entry struct {
	name   string // of the parameter, or of the target's column
	values *values
	own    bool // set by the case, not shared
}

// entries reads the parameters and the targets that apply to a case, in the order
// of the file, and fills in the defaults.
func (r *reader) entries(v *point.Case, ofCase *node) (all []entry) {
	shared, own := r.table(r.root.Get("params")), r.table(ofCase.Get("params"))
	target := r.readSolve(v, ofCase, shared, own)
	before := r.faults
	r.readFormulas(v, shared, own)
	if v.Solved != "" && v.Declared(v.Solved) == nil && r.faults == before {
		r.fail(r.inCase(ofCase, "solve", "param"), "no formula that the model needs uses %s; solve for another parameter", v.Solved)
	}
	r.hasBadFormula = r.hasBadFormula || r.faults > before
	given := map[string]bool{v.Solved: true}
	for _, n := range slices.Concat(shared.Fields(), own.Fields()) {
		p, isOwn := v.Declared(n.Name), own.Get(n.Name) == n
		if p == nil {
			if isOwn && !r.hasBadFormula {
				r.unknownParam(n, v.Model)
			}
			continue
		}
		r.used[n] = true
		r.mayBeAuto = canChooseStep(v, p.Name)
		values := r.valuesOf(n, *p)
		if override := own.Get(n.Name); !isOwn && override != nil {
			values = r.valuesOf(override, *p)
		}
		if !given[n.Name] {
			all, given[n.Name] = append(all, entry{n.Name, values, own.Get(n.Name) != nil}), true
		}
	}
	r.mayBeAuto = false
	v.Fixed = models.Values{}
	for _, p := range v.Model.Params {
		switch {
		case given[p.Name]:
		case p.Default != nil:
			v.Fixed[p.Name] = p.Default
		case r.misspelt(p.Name, v.Model, shared, own):
			r.faults++ // the misspelling is what gets reported
		default:
			r.fail(absent(firstOf(own, ofCase, shared, &node{Line: 1, Path: "params"}), p.Name),
				"missing; model %q needs it (%s): give it a value under [params], or name it in [solve]", v.Model.Name, p.Doc)
		}
	}
	if v.Target != "" {
		all = append(all, entry{v.Target, r.values(target, models.Param{Domain: models.Positive}, r.sampler != nil), target != r.root.Get("solve").Get(target.Name)})
	}
	return all
}

func canChooseStep(v *point.Case, param string) bool {
	return param == point.StepParam && point.HasLimit(v.Model) && !v.Own
}

// valuesOf returns those of a parameter. They are nil if it has a formula, or is wrong.
func (r *reader) valuesOf(n *node, p models.Param) *values {
	if isFormula(n) {
		return nil
	}
	isMatched := r.sampler == nil && slices.Contains(r.matched, p.Name)
	v := r.values(n, p, r.sampler != nil || isMatched)
	if v != nil && v.count == 0 && isMatched {
		v.firstGuess()
	}
	return v
}

// misspelt reports whether a key that no model has is the nearest thing to name.
func (r *reader) misspelt(name string, m *models.Model, tables ...*node) bool {
	for _, table := range tables {
		for _, n := range table.Fields() {
			known := slices.ContainsFunc(r.catalogue, func(m *models.Model) bool { return point.FindParam(m, n.Name) != nil })
			if !known && message.Nearest(n.Name, paramNames(m)) == name {
				return true
			}
		}
	}
	return false
}

func (r *reader) unknownParam(n *node, m *models.Model) {
	if m.Name == equation.ModelName {
		r.unusedByEquations(n, m)
		return
	}
	r.fail(n, "model %q has no such parameter; %s", m.Name, adviceOnKey(n, paramNames(m)))
}

// reportUnused reports the shared parameters that the model of no case has.
func (r *reader) reportUnused() {
	for _, n := range r.root.Get("params").Fields() {
		if r.used[n] || r.hasBadFormula {
			continue
		}
		likeliest := r.sweep.Cases[0]
		for _, v := range r.sweep.Cases {
			if message.Nearest(n.Name, paramNames(v.Model)) != "" {
				likeliest = v
				break
			}
		}
		r.unknownParam(n, likeliest.Model)
	}
}

const standInMeanMS = 50.0

// readSolve sets what a case solves for, and returns the node of its targets. A case
// may replace the parameter or the targets, or opt out by giving the parameter a value.
func (r *reader) readSolve(v *point.Case, ofCase, sharedParams, ownParams *node) *node {
	keys := []string{"param", column.Mean, column.Rate}
	shared, own := r.table(r.root.Get("solve"), keys...), r.table(ofCase.Get("solve"), keys...)
	table := firstOf(own, shared)
	if table == nil {
		return nil
	}
	for _, t := range []*node{shared, own} {
		if t.Get(column.Mean) != nil && t.Get(column.Rate) != nil {
			r.fail(t.Get(column.Rate), "give mean_isi_ms or rate_hz, not both")
		}
	}
	target := firstOf(own.Get(column.Mean), own.Get(column.Rate), shared.Get(column.Mean), shared.Get(column.Rate))
	at := firstOf(own.Get("param"), shared.Get("param"))
	if target == nil && r.matched != nil { // whose points have the targets
		target = &node{Name: column.Mean, Value: standInMeanMS}
	}
	if target == nil && (own != nil || ownParams.Get(firstWord(at)) == nil) {
		r.fail(absent(table, column.Mean), "missing; give the targets as mean_isi_ms or rate_hz")
	}
	if at == nil {
		r.fail(absent(table, "param"), `missing; name the parameter to solve for, as in param = "drive_mv"`)
		return nil
	}
	before := r.faults
	name := r.text(at, "")
	p := point.FindParam(v.Model, name)
	isText := r.faults == before
	if p == nil && slices.Contains(r.namesInFormulas(sharedParams, ownParams), name) {
		p = &models.Param{Name: name}
	}
	switch {
	case !isText:
	case p == nil:
		r.fail(at, "model %q has no parameter %.60q; %s", v.Model.Name, name, message.Hint(name, paramNames(v.Model)))
		v.Solved = message.Nearest(name, paramNames(v.Model))
	case p.Choices != nil || name == point.MaxISI.Name:
		r.fail(at, "%s cannot be solved for; name a number that sets the rate", name)
	case own == nil && ownParams.Get(name) != nil:
	case ownParams.Get(name) != nil, own == nil && sharedParams.Get(name) != nil:
		r.fail(firstOf(ownParams.Get(name), sharedParams.Get(name)), "[solve] finds this parameter, so it takes no value; remove one of the two")
	case target != nil:
		v.Solved, v.Target = name, "target_"+target.Name
	default:
		v.Solved = name
	}
	return target
}
