package sweep

import (
	"cmp"
	"slices"
	"strings"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/message"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// steadyKeys says why each key makes no sense with trials. Those of [measure] that are not here are of a steady train.
var steadyKeys = map[string]string{
	"intervals":          "trials.count says how much is simulated",
	"precision":          "it is of the mean and the SD of intervals; set trials.count",
	"solve":              "its targets are of a steady state; sweep the parameter instead",
	stats.StepError.Name: "it is of the mean and the SD of intervals; the step of trials is checked unless this is false",
}

// readTrials reads a case's [trials], over the sweep's, and refuses what cannot go with them.
func (r *reader) readTrials(v *point.Case, ofCase *node) {
	shared, own := r.root.Get("trials"), ofCase.Get("trials")
	table := firstOf(own, shared)
	if table == nil {
		return
	}
	merged := &node{IsTable: true, Line: table.Line, Path: table.Path}
	for _, key := range keysUnder(stats.TrialsTable) {
		n := firstOf(r.table(own, keysUnder(stats.TrialsTable)...).Get(key), r.table(shared, keysUnder(stats.TrialsTable)...).Get(key))
		if n != nil {
			merged.Children = append(merged.Children, n)
		} else if key == "count" || key == "duration_ms" {
			r.fail(absent(table, key), "missing; trials need a count and a duration_ms")
			return
		}
	}
	kept := stats.Options{}.With(stats.TraceMS.Key, stats.TraceMS.Of(v.Measure))
	if kept.Has(stats.TraceMS.Key) || shared != nil || ofCase.Get("measure").Get(stats.State.Name) != nil { // or it is meant for other cases
		kept = kept.With(stats.State.Key, stats.State.Of(v.Measure))
	}
	v.Measure = r.options(merged, stats.TrialsTable, kept)
	if frozen := stats.Frozen.Of(v.Measure).List(); len(frozen) > 1 { // whose order means nothing
		v.Measure = v.Measure.With(stats.Frozen.Key, stats.Names(strings.Join(slices.Sorted(slices.Values(frozen)), " ")))
	}
	v.Effort = point.Effort{Intervals: max(stats.TrialCount.Of(v.Measure), 1)}
	if v.Model.Name != equation.ModelName {
		r.fail(table, `trials are for model = "equations", whose stimulus is an expression of t`)
	}
	// What the sweep sets for all cases may be meant for others that have no trials.
	refused := []*node{r.root.Get("solve")}
	for _, level := range []*node{ofCase, r.root} {
		if level == ofCase || shared != nil {
			refused = slices.Concat(refused, []*node{level.Get("intervals"), level.Get("precision"), level.Get("solve")}, level.Get("measure").Fields())
		}
	}
	for _, n := range refused {
		if n != nil && kept[n.Name] == nil && n.Value != false && (n != r.root.Get("solve") || ofCase.Get("params").Get(r.text(n.Get("param"), "")) == nil) {
			r.fail(n, "this makes no sense with [trials]: %s", cmp.Or(steadyKeys[n.Name], "it is measured on a steady train; remove it"))
		}
	}
}

// checkLock holds a parameter that lock_hz names against the model.
func (r *reader) checkLock(v *point.Case, ofCase *node) {
	name, named := v.Measure[stats.LockHz.Name].(string)
	at := firstOf(ofCase.Get("measure").Get(stats.LockHz.Name), r.root.Get("measure").Get(stats.LockHz.Name))
	switch p := v.Declared(name); {
	case !named:
	case p == nil || p.Choices != nil:
		r.fail(at, "model %q has no such number as %.60q; %s", v.Model.Name, name, message.Hint(name, paramNames(v.Model)))
	case name == v.Solved, slices.Contains(v.Formulas.Following(v.Solved), name):
		r.fail(at, "[solve] finds %s, so it cannot be locked to; solve for another parameter", name)
	}
}

// checkProbe holds the state, traces, locking and trials against one point.
func (c *checker) checkProbe(p point.Point, cell models.Cell, place func(keys ...string) *node) {
	m, offered, stepMS := p.Measure, p.Native(cell), p.Params.Float(point.StepParam)
	if hz := stats.LockHz.Of(m); m.Has(stats.LockHz.Key) && !(hz >= stats.LockHz.Low && hz <= stats.LockHz.High) {
		c.fail(place(stats.LockHz.Name), "the frequency is %v Hz; it must be from %g to %g", hz, stats.LockHz.Low, stats.LockHz.High)
	} else if m.Has(stats.LockHz.Key) && cell.MemoryMS > 0 && offered.Follow == nil {
		c.fail(place(stats.LockHz.Name), "model %q tells nothing of the phase of its input; write it as equations", p.Model.Name)
	}
	if longest := max(stats.TraceMS.Of(m), stats.TrialDurationMS.Of(m)); !p.AutoStep() && stepMS > 0 && longest/stepMS > lanes.MaxSteps {
		c.fail(place(stats.TraceMS.Name, point.StepParam), "%g ms is over the limit of %.0e steps of dt_ms = %v; shorten it", longest, lanes.MaxSteps, stepMS)
	}
	if ms := m.BeforeOnsetMS(); ms > offered.WarmMS && offered.WarmKey != "" {
		c.fail(place("from_ms", "windows_ms"), "this measures from t = %g ms, before a trial begins; raise warmup_ms from %g to well over %g", -ms, offered.WarmMS, ms)
	}
	for _, key := range []stats.Key{stats.AtSpike.Key, stats.Against.Key} {
		if m.Has(key) && !offered.Observable {
			c.fail(place(key.Name), `this is for model = "equations"; write the cell as those`)
			return
		}
	}
	if offered.Probe == nil && (m.Has(stats.State.Key) || m.Has(stats.TraceMS.Key)) {
		c.fail(place(stats.State.Name, stats.TraceMS.Name), "model %q has no state to look at; this is for equations, threshold, afterpotential and integrate_fire", p.Model.Name)
		return
	}
	for _, key := range probedKeys {
		if m.Has(key.Key) {
			c.checkProbed(key.Of(m).List(), offered.Probe(), place(key.Name))
		}
	}
}

// probedKeys are those of [measure] that name parts of a cell.
var probedKeys = []stats.Typed[stats.Names]{stats.State, stats.AtSpike, stats.Against}

func (c *checker) checkProbed(names []string, probe native.Probe, at *node) {
	known, _ := probe.Names()
	for _, name := range names {
		if !slices.Contains(known, name) {
			c.fail(at, "%.60q is no variable of this cell; %s", name, message.Hint(name, known))
		}
	}
}
