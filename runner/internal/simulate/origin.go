package simulate

import (
	"math"

	"spikesweep/internal/point"
	"spikesweep/internal/stats"
)

// Origin returns what a saved result of a point was made from.
func Origin(p point.Point, r *stats.Result) stats.Origin {
	origin, solved := stats.Origin{Options: p.Measure}, p.Solve != nil
	if solved {
		p = p.With(r.Get(p.Solve.Param))
	}
	if r.Status == stats.Unsolved {
		return origin
	}
	if cell, err := p.Cell(); err == nil {
		origin.Memory, origin.NoMean = cell.MemoryMS > 0, p.Native(cell).Longer != nil
		// The theory of a step that vanishes is not the simulation's, and was not solved.
		origin.Searched = solved && (cell.Theory == nil || p.Native(cell).Step != nil)
		if step := p.Native(cell).Step; step != nil && !math.IsNaN(r.Get(stats.StepErrors[0])) {
			origin.MayBeFirstOrder = step().MayBeFirstOrder
		}
	}
	return origin
}
