package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"spikesweep/internal/compute/kernel"
)

// distance is Kolmogorov's statistic of some counts against Poisson's law. It passes 2 by chance once in 1,500.
func distance(counts []float32, mean float64) (worst float64) {
	seen := make([]float64, int(slices.Max(counts))+1)
	for _, count := range counts {
		seen[int(count)]++
	}
	below, n := 0.0, float64(len(counts))
	for k, times := range seen {
		below += times / n
		worst = max(worst, math.Abs(below-distuv.Poisson{Lambda: mean}.CDF(float64(k))))
	}
	return worst * math.Sqrt(n)
}

func TestCountsFollowPoissonsLaw(t *testing.T) {
	counts := make([]float32, 1<<19)
	for _, mean := range []float64{0.001, 0.02, 0.9, 1, 7, 15.9, 16.1, 100, 4321.5, MostTabledMean} {
		table, rng := NewPoissonTable(mean), New([]byte("counts"), kernel.Choose(false))
		for block := range slices.Chunk(counts, 128) {
			table.Fill(rng, block)
		}
		if d := distance(counts, mean); d > 2 {
			t.Errorf("the table of %v is off by %.1f", mean, d)
		}
		g, waited := Small(1), 0.0
		for i := range counts {
			count, wait := g.Events(mean)
			counts[i], waited = float32(count-1), waited+wait
		}
		if d, n := distance(counts, mean), float64(len(counts)); d > 2 || math.Abs(waited-n) > 4.5*math.Sqrt(n) {
			t.Errorf("the events of %v are off by %.1f, and wait %v", mean, d, waited/n)
		}
	}
}
