package simulate

import (
	"math"

	"spikesweep/internal/point"
	"spikesweep/internal/stats"
)

// Origin returns what a saved result of a point was made from.
func Origin(p point.Point, r *stats.Result) stats.Origin {
	origin := stats.Origin{Options: p.Measure, Theory: reviewTheory(p, r)}
	if r.Status == stats.Unsolved {
		return origin
	}
	solved := p.Solve != nil
	if solved {
		p = p.With(r.Get(p.Solve.Param))
	}
	cell, err := p.Cell()
	if err != nil {
		return origin
	}
	offered := p.Native(cell)
	origin.Memory = cell.MemoryMS > 0
	origin.NoMean = offered.Longer != nil
	// The theory of a step that vanishes is not the simulation's, and was not solved.
	origin.Searched = solved && (cell.Theory == nil || offered.Step != nil)
	if offered.Step == nil || r.Status == stats.Diverged {
		return origin
	}
	origin.MayBeFirstOrder = !math.IsNaN(r.Get(stats.StepErrors[0])) && offered.Step().MayBeFirstOrder
	origin.MeansToSettle = p.Measure.Trials() && (&Plan{point: p, native: offered}).meansToSettle()
	origin.StepIsJudged = p.AutoStep() || !p.StepMeant
	origin.StepsRevised = offered.StepsRevised != nil && offered.StepsRevised()
	return origin
}
