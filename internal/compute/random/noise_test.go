package random

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"spikesweep/internal/compute/kernel"
)

// noise returns a stream's noise, row by row.
func noise(s *Stream) func() float64 {
	var block [Block]float32
	used := len(block)
	return func() float64 {
		if used == len(block) {
			s.FillNoise(block[:])
			used = 0
		}
		used++
		return float64(block[used-1])
	}
}

func TestNoiseIsNormalToAnyDepth(t *testing.T) {
	s := stream("noise")
	next := noise(s)
	chiSquare(t, "noise", draw(5_000_000, next), distuv.UnitNormal.CDF)
	tails(t, 200_000_000, 1, func() float32 { return float32(next()) }, 3, 4, 4.6, 4.8, 5)
	for which := range 2 {
		far := func() float32 { x, y := s.farPair(); return [2]float32{x, y}[which] }
		tails(t, 2_000_000, math.Exp(kernel.FarSquare/2), far, 4.7, 5, 5.5, 6, 6.5)
	}
}

// Those 16, 32 and 48 lanes apart are made from the same bits.
func TestTheLanesAndRowsOfNoiseAreUncorrelated(t *testing.T) {
	x := draw(4_000_000, noise(stream("noise lanes")))
	for _, gap := range []int{1, 2, 16, 32, 48, 64, 65, 128} {
		var a, b []float64
		for i := range x[gap:] {
			if i%kernel.MaxLanes < kernel.PairGap {
				a, b = append(a, x[i]), append(b, x[i+gap])
			}
		}
		uncorrelated(t, "in noise", a, b)
	}
}

func TestKernelsGiveOneNoise(t *testing.T) {
	a, b := noise(stream("twin")), noise(New([]byte("twin"), kernel.Choose(true)))
	for i := range 2_000_000 {
		if a() != b() {
			t.Fatalf("the streams part at variate %d", i)
		}
	}
}
