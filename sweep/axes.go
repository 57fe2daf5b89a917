package sweep

import (
	"cmp"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
)

// expand works out the axes of a case, and checks its points.
func (r *reader) expand(v *point.Case, ofCase *node) {
	entries := r.entries(v, ofCase)
	spelt := r.faults
	groups := r.group(v, firstOf(ofCase.Get("zip"), r.root.Get("zip")), entries)

	points := 1.0
	for _, g := range groups {
		points *= float64(r.length(g[0]))
	}
	within := r.rows <= maxRows
	v.FirstRow = r.sweep.Rows
	if r.rows += points * float64(r.sweep.Replicates); r.rows > maxRows {
		if within {
			r.fail(firstOf(ofCase, r.root.Get("params"), r.root), "the sweep has at least %s rows, over the limit of %d; shorten an axis, or split the sweep",
				message.TOML(r.rows), maxRows)
		}
		return
	}
	r.sweep.Rows = int(r.rows)
	for _, g := range groups {
		v.Axes = append(v.Axes, r.spell(g))
	}
	if v.Model.New != nil && !r.hasBadFormula && r.faults == spelt && r.root.Get("points") == nil { // whose lines are checked one by one
		r.checkCells(v, ofCase, int(points), standIn(v))
	}
}

// standIn gives a typical value to each parameter that was wrong or missing, so that
// the rest can still be checked. It returns their names.
func standIn(v *point.Case) (names []string) {
	first := v.Point(0)
	for _, p := range declaredIn(v) {
		if _, set := first.Params[p.Name]; !set && !v.Formulas.Gives(p.Name) && (first.Solve == nil || first.Solve.Param != p.Name) {
			names, v.Fixed[p.Name] = append(names, p.Name), cmp.Or[any](p.Default, cmp.Or(p.Typical, 1))
		}
	}
	return names
}

func (r *reader) length(e entry) int {
	if e.values.count == 0 {
		return r.sampler.count
	}
	return e.values.count
}

// group gathers the entries that move together: those that zip names, and those
// that are drawn. Entries that were wrong are left out.
func (r *reader) group(v *point.Case, zip *node, entries []entry) (groups [][]entry) {
	const drawn = -1
	groupOf := map[string]int{} // 0 for none
	for i, names := range r.zipLists(zip) {
		var first *entry
		for _, name := range names {
			e := r.zipped(v, name, entries)
			switch {
			case e == nil:
				continue
			case groupOf[e.name] != 0:
				r.fail(name, "%v is zipped twice; name it once", name.Value)
			case e.values.count == 0:
				r.fail(name, "%v is drawn by [sample], so it cannot be zipped; give it a count", name.Value)
				continue
			case first == nil:
				first = e
			case first.values.count != e.values.count:
				r.fail(name, "zipped axes must be of equal length, but %s has %d values and %s has %d; even them out",
					first.name, first.values.count, e.name, e.values.count)
				continue
			}
			groupOf[e.name] = i + 1
		}
	}
	place := map[int]int{}
	for _, e := range entries {
		if e.values == nil {
			continue
		}
		id := groupOf[e.name]
		if e.values.count == 0 {
			id, r.sweep.Sampled = drawn, true
		}
		if at, ok := place[id]; ok && id != 0 {
			groups[at] = append(groups[at], e)
		} else {
			place[id], groups = len(groups), append(groups, []entry{e})
		}
	}
	return groups
}

func (r *reader) zipLists(zip *node) (lists [][]*node) {
	for _, list := range zip.Items() {
		if !list.IsList() || len(list.Children) < 2 {
			r.fail(zip, `must be a list of lists of two or more names, as in zip = [["cutoff_hz", "dt_ms"]]`)
			return nil
		}
		lists = append(lists, list.Children)
	}
	return lists
}

// zipped returns the entry that a name in zip stands for. It is nil where the name
// does not apply: the case fixes that value, or has another model.
func (r *reader) zipped(v *point.Case, n *node, entries []entry) *entry {
	before := r.faults
	name := r.text(n, "")
	var known []string
	for i, e := range entries {
		if e.name == name || e.name == "target_"+name {
			if v.Formulas.Gives(name) && !e.own {
				r.fail(n, "%s has a formula, so it is no axis; zip the parameters that it uses", name)
			}
			if e.values == nil || e.own && e.values.from.Value != nil {
				return nil
			}
			return &entries[i]
		}
		known = append(known, strings.TrimPrefix(e.name, "target_"))
	}
	elsewhere := r.root.Get("params").Get(name) != nil || r.root.Get("solve").Get(name) != nil && (name == column.Mean || name == column.Rate)
	if r.faults == before && (!elsewhere || v.Name == "") {
		r.fail(n, "%.60q is not an axis of this sweep; %s", name, message.Hint(name, known))
	}
	return nil
}

// spell writes out the values of a group, and refuses a repeat, which would give
// two rows one identity.
func (r *reader) spell(group []entry) point.Axis {
	if group[0].values.count == 0 {
		return r.sampler.draw(group, r.sweep.Seed)
	}
	a, n := make(point.Axis, len(group)), group[0].values.count
	for i, e := range group {
		a[i] = point.Series{Name: e.name, Values: make([]any, n), Ends: e.values.ends}
		for j := range n {
			a[i].Values[j] = e.values.at(j)
		}
	}
	if j := a.FirstRepeat(); j >= 0 {
		r.fail(group[0].values.from, "the value %s comes twice; give it once, and use replicates to repeat a point", message.TOML(a[0].Values[j]))
	}
	return a
}
