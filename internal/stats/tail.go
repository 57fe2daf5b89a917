package stats

import (
	"math"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
)

// checkTail doubts the errors of the moments where the sample cannot support them.
func checkTail(t *Tally, r *Result, set Settings, mean, sd errorBar) {
	const (
		// Below this size any law is skewed, and the bars are widened for it.
		leastIntervals = 500
		// Past these, fewer than about four batches make the error of the mean, or two that of the SD.
		mostOfMean, mostOfSD = 0.25, 0.5
		// Below this the tail is well sampled, whatever its shape.
		harmless = 0.02
	)
	var doubt string
	switch few := t.Intervals >= leastIntervals && (mean.skewSquared > mostOfMean || sd.skewSquared > mostOfSD); {
	case set.Longer != nil && unseenTailMatters(r, set):
		doubt = "rare long intervals, which a sample of this size mostly lacks, would move the SD beyond its error bar"
	case few && set.StretchMS > 0:
		doubt = "a few of its independent trains make most of the spread, so the error bars cannot be trusted"
	case few, sd.skewSquared > harmless && t.Censored < 10 && heavyTailed(t):
		doubt = "a few long intervals make most of the spread, so the error bars of the moments cannot be trusted"
	default:
		return
	}
	if set.Recorded {
		r.Doubt("%s; prefer the quartiles", doubt)
	} else {
		r.Unsettle("%s; raise intervals, lower max_isi_ms, or use the quartiles", doubt)
	}
}

// heavyTailed reports whether the tail clearly falls more slowly than t^-5, near which
// the variance's own variance ceases to exist. It takes the moment estimator of Dekkers,
// Einmahl & de Haan (1989) over the longest n^(2/3) intervals.
func heavyTailed(t *Tally) bool {
	const lightest = 1.0 / 5
	cells := part[histogramSums](&t.parts).Sketch
	wanted := portmath.Exp(float64(portmath.Log(float64(t.Intervals)) * 2 / 3))
	k, from := 0.0, len(cells)
	for ; from > 1 && k < wanted; from-- {
		k += float64(cells[from-1].Count)
	}
	var first, second float64
	for _, c := range cells[from:] {
		excess := portmath.Log(c.Least / cells[from-1].Most)
		first += float64(float64(c.Count) * excess / k)
		second += float64(float64(c.Count) * excess * excess / k)
	}
	index := first + 1 - 0.5/(1-first*first/second)
	return index-2/math.Sqrt(k) > lightest
}

// unseenTailMatters sums, from the law, what the intervals that are too rare to be expected
// in the sample add to the variance. It matters if that is half the standard error.
func unseenTailMatters(r *Result, set Settings) bool {
	const (
		expected = 0.5 // of such intervals in the sample
		ratio    = 1.1 // between the times at which the law is asked
	)
	n, mean, sd := r.Get(column.Intervals), r.Get(column.Mean), r.Get(column.SD)
	var chance, variance float64
	for high, above := set.MaxMS, set.Longer(set.MaxMS); high > mean && chance < expected/n; high /= ratio {
		longer := set.Longer(high / ratio)
		share, excess := min(longer-above, expected/n-chance), high/math.Sqrt(ratio)-mean
		chance, variance, above = chance+share, variance+float64(share*excess*excess), longer
	}
	return sd > 0 && math.Sqrt(float64(sd*sd)+variance)-sd > r.Get(column.SE(column.SD))/2
}
