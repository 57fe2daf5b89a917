package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/plot/chart"
)

type binned struct {
	profile
	low, high []float64
}

// quantile returns the upper edge of the bin that holds a quantile.
func (b binned) quantile(p float64) float64 {
	cumulative := floats.CumSum(make([]float64, len(b.low)), b.column("count"))
	i, _ := slices.BinarySearch(cumulative, p*cumulative[len(cumulative)-1])
	return b.high[min(i, len(b.high)-1)]
}

// start returns 0, unless the histogram is so narrow that it would then be a sliver.
func (b binned) start() float64 {
	if width := b.reach(false) - b.low[0]; b.low[0] > 4*width {
		return b.low[0] - width/2
	}
	return 0
}

// reach returns where the histogram's tail stops being worth its room.
func (b binned) reach(logScale bool) float64 {
	if logScale {
		return b.quantile(0.9999)
	}
	lower, upper := b.quantile(0.25), b.quantile(0.75)
	return min(b.quantile(0.9999), upper+4*(upper-lower)+2*(b.high[0]-b.low[0]))
}

// histograms draws one histogram as bars, and several as markers if each has its line
// of theory, or else as outlines.
func (v *view) histograms(all []binned, from float64) {
	c := v.chart
	c.Y.Zero = true
	if c.X.Range == nil && !c.X.Log {
		c.X.Range = []float64{from, from + 1e-9}
		for _, b := range all {
			c.X.Range[1] = max(c.X.Range[1], b.reach(c.Y.Log))
		}
	}
	if slices.ContainsFunc(all, func(b binned) bool { return !c.X.Covers(b.quantile(0.99)) }) {
		defer func() { c.Note += " Over 1% of a histogram lies beyond the axis." }()
	}
	least := math.Inf(1)
	for _, b := range all {
		bars, dots, theory := b.style, b.style, b.style
		counts, fractions := b.column("count"), b.column("fraction")
		bars.Add(b.low[0], 0)
		for i, y := range fractions {
			bars.Add(b.low[i], y)
			bars.Add(b.high[i], y)
			dots.Add((b.low[i]+b.high[i])/2, y)
			dots.YErr = append(dots.YErr, y*math.Sqrt((1-y)/counts[i]))
			if y > 0 && (c.X.Covers(b.low[i]) || c.X.Covers(b.high[i])) {
				least = min(least, y)
			}
		}
		bars.Add(b.high[len(b.high)-1], 0)
		theory.X, theory.Y, theory.Line = dots.X, slices.Clone(b.column("theory_fraction")), 1
		for i, y := range theory.Y {
			if c.Y.Log && y < least/2 {
				theory.Y[i] = math.NaN() // it would stretch the axis far below the data
			}
		}
		known, shown := anyKnown(theory.Y), 0
		for _, x := range dots.X {
			if c.X.Covers(x) {
				shown++
			}
		}
		bars.Line, dots.Marker, bars.Fill = 0.8, min(max(120/float64(shown), 1), 2.4), len(all) == 1
		if bars.Fill && known {
			bars.Label, theory.Colour, theory.Dash = "simulated", chart.Black, 0
		}
		if known && (!bars.Fill || shown < 16) {
			c.Series, c.Note = append(c.Series, dots), errorBarNote
		}
		if !known || bars.Fill {
			c.Series = append(c.Series, bars)
		}
		if known {
			v.addTheory(theory)
		}
	}
}
