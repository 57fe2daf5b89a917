package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/plot/chart"
)

// A binned is a profile that is a histogram, with the edges of its bins.
type binned struct {
	profile
	low, high []float64
}

func (b binned) firstWidth() float64 { return b.high[0] - b.low[0] }

// even reports whether the bins have one width.
func (b binned) even() bool {
	last := len(b.low) - 1
	return fourDigits(b.high[last]-b.low[last]) == fourDigits(b.firstWidth())
}

// quantile returns the upper edge of the bin that holds a quantile.
func (b binned) quantile(p float64) float64 {
	cumulative := floats.CumSum(make([]float64, len(b.low)), b.column("count"))
	i, _ := slices.BinarySearch(cumulative, p*cumulative[len(cumulative)-1])
	return b.high[min(i, len(b.high)-1)]
}

// mostGapWidths is how many of its own widths a histogram may lie from 0, with its axis still starting there.
const mostGapWidths = 4

// start returns where the axis begins: at 0, unless the histogram is so narrow that it would then be a sliver.
func (b binned) start() float64 {
	if width := b.end(false) - b.low[0]; b.low[0] > mostGapWidths*width {
		return b.low[0] - width/2
	}
	return 0
}

const (
	// lastQuantile ends a histogram before its few most extreme values.
	lastQuantile = 0.9999
	// On a linear y axis a tail is invisible sooner. It is cut so many interquartile ranges past the upper
	// quartile, and so many bins further in case the quartiles share a bin.
	tailIQRs = 4
	tailBins = 2
)

// end returns where the histogram's tail stops being worth its room.
func (b binned) end(logY bool) float64 {
	if logY {
		return b.quantile(lastQuantile)
	}
	lower, upper := b.quantile(0.25), b.quantile(0.75)
	return min(b.quantile(lastQuantile), upper+tailIQRs*(upper-lower)+tailBins*b.firstWidth())
}

// outline returns the top edge of the bars, from 0 at one end to 0 at the other.
func (b binned) outline() chart.Series {
	s := b.style
	s.Line = curveWidth
	s.Add(b.low[0], 0)
	for i, y := range b.column("fraction") {
		s.Add(b.low[i], y)
		s.Add(b.high[i], y)
	}
	s.Add(b.high[len(b.high)-1], 0)
	return s
}

// markers returns a point for each bin, with its binomial standard error.
func (b binned) markers() chart.Series {
	s := b.style
	counts := b.column("count")
	for i, y := range b.column("fraction") {
		s.Add((b.low[i]+b.high[i])/2, y)
		s.YErr = append(s.YErr, y*math.Sqrt((1-y)/counts[i]))
	}
	return s
}

// leastFraction returns the smallest above 0, of the bins that an axis covers.
func (b binned) leastFraction(x chart.Axis) float64 {
	least := math.Inf(1)
	for i, y := range b.column("fraction") {
		if y > 0 && (x.Covers(b.low[i]) || x.Covers(b.high[i])) {
			least = min(least, y)
		}
	}
	return least
}

// theoryLine runs through the fraction that theory gives each bin, and breaks where that is below a floor.
func (b binned) theoryLine(floor float64) chart.Series {
	line := b.style
	line.Line = theoryWidth
	for i, y := range b.column("theory_fraction") {
		if y < floor {
			y = math.NaN()
		}
		line.Add((b.low[i]+b.high[i])/2, y)
	}
	return line
}

// leastSpan keeps the two ends of an axis apart.
const leastSpan = 1e-9

// histograms draws some histograms on one x axis, which by default begins at from.
func (v *view) histograms(all []binned, from float64) {
	c := v.chart
	c.Y.Zero = true
	if c.X.Range == nil && !c.X.Log {
		to := from + leastSpan
		for _, b := range all {
			to = max(to, b.end(c.Y.Log))
		}
		c.X.Range = []float64{from, to}
	}
	least, anyJoined := math.Inf(1), false
	for _, b := range all {
		shown := b
		if len(all) > 1 && (c.X.Log || c.Y.Log) {
			shown = b.joined()
			anyJoined = anyJoined || len(shown.low) < len(b.low)
		}
		least = min(least, shown.leastFraction(c.X))
		floor := math.Inf(-1)
		if c.Y.Log {
			floor = least / 2 // theory below that would stretch the axis far below the data
		}
		v.addHistogram(shown, b.theoryLine(floor), len(all) == 1)
	}
	if anyJoined {
		v.note("Bins with few counts are averaged with their neighbours.")
	}
	if slices.ContainsFunc(all, func(b binned) bool { return !c.X.Covers(b.quantile(0.99)) }) {
		c.Note += " Over 1% of a histogram lies beyond the axis."
	}
}

const (
	// The markers of n bins have a radius of binMarkerScale/n points, within limits, so that neighbours barely touch.
	binMarkerScale    = 120
	smallestBinMarker = 1
	// With fewer bins than fewBins, filled bars have room for markers and error bars too.
	fewBins = 16
)

// addHistogram draws a histogram that is alone as filled bars. One of several is markers if it has a line
// of theory, or else an outline.
func (v *view) addHistogram(b binned, line chart.Series, alone bool) {
	c := v.chart
	bars := b.outline()
	bars.Fill = alone
	if !anyKnown(line.Y) {
		c.Series = append(c.Series, bars)
		return
	}
	markers := b.markers()
	shown := 0
	for _, x := range markers.X {
		if c.X.Covers(x) {
			shown++
		}
	}
	markers.Marker = min(max(binMarkerScale/float64(shown), smallestBinMarker), markerRadius)
	if !alone || shown < fewBins {
		c.Series = append(c.Series, markers)
		c.Note = errorBarNote
	}
	if alone {
		bars.Label = "simulated"
		c.Series = append(c.Series, bars)
		line.Colour = chart.Black
		line.Dash = 0
	}
	v.addTheory(line)
}
