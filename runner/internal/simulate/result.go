package simulate

import (
	"math"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
)

// Result turns the tally of all the point's chunks into its result.
func (p *Plan) Result(t *stats.Tally) *stats.Result {
	r := p.label(t.Result(p.settings))
	p.sampler.doubt(r)
	p.checkGoal(r)
	p.reportStep(r)
	if r.Status == stats.Silent {
		p.addSilentTheory(r)
	} else if known := p.theory(max(leastBudget, p.work*float64(t.Intervals))); known != nil {
		p.addTheory(r, *known)
		p.checkTheory(r, known)
	}
	return r
}

// checkGoal says so if a row misses the target of [solve] by far more than its own error.
func (p *Plan) checkGoal(r *stats.Result) {
	const (
		errors    = 6    // the search has an error of its own, beside the row's
		leastMiss = 1e-6 // the rounding of a theory that was solved
	)
	if p.goal == nil {
		return
	}
	name := strings.TrimPrefix(p.goal.Column, "target_")
	if miss := math.Abs(r.Get(name) - p.goal.Value); miss > max(errors*r.Get(column.SE(name)), leastMiss*p.goal.Value) {
		r.Doubt("[solve] came no nearer than %.2g%% to its target; the row is right for its own %s", 100*miss/p.goal.Value, p.goal.Param)
	}
}

// Diverged returns the result of a point whose state became NaN or infinite, as err says.
func (p *Plan) Diverged(err error) *stats.Result {
	r := p.label(stats.Empty(stats.Diverged, 0, 0))
	r.Doubt("%v", err)
	return r
}

// label adds the solved parameter, those that follow it, and the chosen step to a result.
func (p *Plan) label(r *stats.Result) *stats.Result {
	if p.step != nil {
		r.Set(point.StepParam, p.step.ms)
	}
	if p.trace != nil {
		r.SetTrace(*p.trace)
	}
	if p.goal != nil {
		for _, name := range append(p.point.Formulas.Following(p.goal.Param), p.goal.Param) {
			r.Set(name, p.point.Params.Float(name))
		}
	}
	return r
}
