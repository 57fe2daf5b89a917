package recording

import (
	"math"
	"slices"

	"spikesweep/internal/repro"
)

// resolution returns the step of which the intervals are all multiples, or 0. Only
// many distinct values show one beyond chance.
func resolution(intervals []float64) float64 {
	const looked, leastValues, leastIntervals, tolerance = 5000, 4, 20, 0.002
	x := slices.Sorted(slices.Values(intervals[:min(len(intervals), looked)]))
	x = slices.CompactFunc(x, func(a, b float64) bool { return math.Abs(a-b) < 1e-7*max(a, b) })
	if len(x) < leastValues || len(intervals) < leastIntervals {
		return 0
	}
	gap := x[0]
	for i, v := range x[1:] {
		gap = min(gap, v-x[i])
	}
	for parts := 1.0; parts <= 4; parts++ {
		step := gap / parts
		onGrid := !slices.ContainsFunc(x, func(v float64) bool {
			steps := math.Round(v / step)
			off := math.Abs(v/step-steps) > tolerance
			step = v / steps // each longer interval gives the step more exactly
			return off
		})
		if onGrid && step > 1e-6*x[len(x)/2] {
			return repro.Round(step, 7)
		}
	}
	return 0
}
