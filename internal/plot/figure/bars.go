package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"spikesweep/internal/plot/chart"
)

// A bar is some bins of a histogram. Its height is their fraction over per.
type bar struct{ low, high, per float64 }

// A train is bursty if its long intervals, at one quantile, are over burstyRatio times its short ones, at another.
// On a linear axis the short ones would then all fall in the first bar or two.
const (
	longQuantile  = 0.9
	shortQuantile = 0.15
	burstyRatio   = 25
)

// widenedHistogram draws a recorded train in bars of several bins, as many as its length warrants.
// A bursty train gets a logarithmic axis, on which its short intervals show.
func (v *view) widenedHistogram() (bars []bar, err error) {
	profiles, err := v.profiles()
	if err != nil {
		return nil, err
	}
	p := profiles[0]
	b := binned{p, p.column("low_ms"), p.column("high_ms")}
	c := v.chart
	if !b.even() || b.quantile(longQuantile) > burstyRatio*b.quantile(shortQuantile) {
		bars = b.logBars()
		c.X = chart.Axis{Label: "Interval (ms)", Log: true}
		c.Y = chart.Axis{Label: "Fraction of intervals per decade", Zero: true}
	} else {
		widthMS := b.barWidth()
		bars = b.linearBars(widthMS)
		c.X = chart.Axis{Label: "Interval (ms)", Range: []float64{b.start(), b.end(false)}}
		c.Y = chart.Axis{Label: fractionPerBin(widthMS), Zero: true}
		if longest := b.high[len(b.high)-1]; longest > b.end(false) {
			c.Note = "The tail is cut: the longest interval is " + chart.Number(longest, 3) + " ms."
		}
	}
	outline := chart.Series{Colour: chart.Grey, Line: fineWidth, Fill: true}
	heights := barHeights(p, bars)
	outline.Add(bars[0].low, 0)
	for i, each := range bars {
		outline.Add(each.low, heights[i])
		outline.Add(each.high, heights[i])
	}
	outline.Add(bars[len(bars)-1].high, 0)
	c.Series = []chart.Series{outline}
	return bars, nil
}

// n intervals make logBarsFactor·∛n logarithmic bars, within limits: enough to show two modes, and not too thin to see.
const (
	logBarsFactor = 4
	fewestLogBars = 12
	mostLogBars   = 80
)

// logBars joins bins into bars of about one ratio, whose heights are per decade.
func (b binned) logBars() (bars []bar) {
	last := len(b.low) - 1
	count := min(max(logBarsFactor*math.Cbrt(floats.Sum(b.column("count"))), fewestLogBars), mostLogBars)
	ratio := math.Pow(b.high[last]/b.high[0], 1/count)
	for i := 0; i <= last; i++ {
		low := cmp.Or(b.low[i], b.firstWidth()/2) // the axis has no 0
		for i < last && b.high[i] < low*ratio {
			i++
		}
		bars = append(bars, bar{low, b.high[i], math.Log10(b.high[i] / low)})
	}
	return bars
}

// barWidthFactor makes bars a little narrower than the rule of Freedman and Diaconis, whose factor is 2.
const barWidthFactor = 1.5

// barWidth returns barWidthFactor·IQR/∛n for n intervals, rounded down to whole bins.
func (b binned) barWidth() float64 {
	iqr := b.quantile(0.75) - b.quantile(0.25)
	n := floats.Sum(b.column("count"))
	bins := math.Floor(barWidthFactor * iqr / math.Cbrt(n) / b.firstWidth())
	return b.firstWidth() * max(bins, 1)
}

// linearBars covers the axis with bars of one width, which line up with the bins.
func (b binned) linearBars(width float64) (bars []bar) {
	first := b.low[0] - width*math.Ceil((b.low[0]-b.start())/width)
	end := b.end(false)
	for low := first; low < end && len(bars) < mostPoints; low += width {
		bars = append(bars, bar{low, low + width, 1})
	}
	return bars
}

// barHeights returns the height of each bar, from the fractions in a profile's bins. It is nil if there are none.
func barHeights(p profile, bars []bar) (heights []float64) {
	low := p.column("low_ms")
	if len(low) == 0 {
		return nil
	}
	edges := slices.Concat(low[:1], p.column("high_ms"))
	below := make([]float64, len(edges))
	floats.CumSum(below[1:], p.column("fraction"))
	var cumulative interp.PiecewiseLinear
	if err := cumulative.Fit(edges, below); err != nil {
		return nil
	}
	for _, b := range bars {
		heights = append(heights, (cumulative.Predict(b.high)-cumulative.Predict(b.low))/b.per)
	}
	return heights
}
