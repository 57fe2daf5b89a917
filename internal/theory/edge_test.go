package theory

import (
	"math"
	"math/rand/v2"
	"testing"
)

// seriesMoments solves (b·x - c·x²)·d²T/dx² + (a - x)·dT/dx = -source by a power series about 0, where the
// solution that is regular is the one that reflects. The source is 1 for the mean, and twice the mean
// for the second moment. With c = 0 the cell is Feller's, and with c = b it is Jacobi's.
func seriesMoments(a, b, c, start, threshold float64) (mean, sd float64) {
	const terms = 600
	sum := func(series []float64, x float64) (y float64) {
		for n := terms - 1; n >= 0; n-- {
			y = y*x + series[n]
		}
		return y
	}
	solve := func(source []float64, factor float64) []float64 {
		series := make([]float64, terms)
		for i := range terms - 1 {
			n := float64(i)
			series[i+1] = ((c*n*(n-1)+n)*series[i] - factor*source[i]) / ((n + 1) * (b*n + a))
		}
		series[0] = -sum(series, threshold)
		return series
	}
	one := make([]float64, terms)
	one[0] = 1
	first := solve(one, 1)
	mean = sum(first, start)
	return mean, math.Sqrt(sum(solve(first, 2), start) - mean*mean)
}

func TestPassageFromAnEdgeWhereTheNoiseDiesOut(t *testing.T) {
	const digits = 1e-5
	rng := rand.New(rand.NewPCG(1, 2))
	between := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	for i := range 400 {
		jacobi, stratonovich, inMillivolts, bounded := i&1 > 0, i&2 > 0, i&4 > 0, i&8 > 0
		b, c := between(0.05, 3), 0.0
		a := b * between(0.01, 5) // below b, the cell reaches its edge
		if jacobi {
			c = b
		}
		threshold := between(0.2, 0.9)
		start := threshold * max(rng.Float64()-0.2, 0)
		edge, unit, tau := 0.0, 1.0, between(1, 100)
		if inMillivolts {
			edge, unit = -75, 60
		}
		p := FirstPassage{Start: edge + unit*start, Threshold: edge + unit*threshold, Floor: math.Inf(-1), Stratonovich: stratonovich}
		if bounded {
			p.Floor = edge
		}
		p.At = func(v float64) (drift, variance float64) {
			x := v/unit - edge/unit
			drift = a - x
			if stratonovich {
				drift -= b/2 - c*x
			}
			noise := unit * math.Sqrt(2*(b*x-c*x*x)/tau)
			return unit * drift / tau, noise * noise
		}
		wantMean, wantSD := seriesMoments(a, b, c, start, threshold)
		if mean, sd := p.Moments(); !(math.Abs(mean/tau/wantMean-1) < digits && math.Abs(sd/tau/wantSD-1) < digits) {
			t.Errorf("cell %d, a/b = %.3g: got %v and %v, want %v and %v", i, a/b, mean/tau, sd/tau, wantMean, wantSD)
		}
	}
}

func TestPassageOverOtherEdges(t *testing.T) {
	never := math.NaN()
	for name, c := range map[string]struct {
		at                 func(x float64) (drift, variance float64)
		start, floor, mean float64
	}{
		"a Bessel process":       {func(x float64) (float64, float64) { return -0.25 / x, 1 }, 0.5, 0, 0.75 / 0.5},
		"noise as a fourth root": {func(x float64) (float64, float64) { return 0, 2 * math.Sqrt(x) }, 0, 0, 4.0 / 3},
		"noise that jumps":       {func(x float64) (float64, float64) { return 0, 4 - 2*math.Floor(min(2*x, 1)) }, 0.75, 0, 0.15625},
		"noise cut off at 0":     {func(x float64) (float64, float64) { return 0.1, 2 * max(x, 0) }, 0.5, math.Inf(-1), 5},
		"noise mirrored at 0":    {func(x float64) (float64, float64) { return 0.1, 2 * math.Abs(x) }, 0.5, math.Inf(-1), 5},
		"no noise":               {func(x float64) (float64, float64) { return 2 - x, 0 }, 0, math.Inf(-1), math.Ln2},
		"no noise, and a rest":   {func(x float64) (float64, float64) { return 0.7 - x, 0 }, 0, math.Inf(-1), never},
		"an edge that absorbs":   {func(x float64) (float64, float64) { return -x, x }, 0.5, 0, never},
		"a drift into the edge":  {func(x float64) (float64, float64) { return -0.1, x }, 0.5, 0, never},
		"a top out of reach":     {func(x float64) (float64, float64) { return 0.5 - x, 0.1 * x * (1 - x) }, 0.5, 0, never},
	} {
		mean, _ := FirstPassage{At: c.at, Start: c.start, Threshold: 1, Floor: c.floor}.Moments()
		if math.IsNaN(mean) != math.IsNaN(c.mean) || math.Abs(mean/c.mean-1) > 1e-6 {
			t.Errorf("%s: the mean is %v, want %v", name, mean, c.mean)
		}
	}
}
