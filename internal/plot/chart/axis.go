package chart

import (
	"math"

	"gonum.org/v1/plot"
)

// An Axis is one scale of a chart.
type Axis struct {
	Label string
	Log   bool
	// Range is empty to fit the data, or else the two ends.
	Range []float64
	// Zero makes a linear axis reach 0. Whole keeps its ticks to whole numbers.
	Zero, Whole bool
	// MarksZero draws a light line across the chart at 0, if that lies between the ends.
	MarksZero bool
	// TicksAt, if not nil, has the values that are marked in the place of round numbers.
	TicksAt []float64
	// TickLabels, if not nil, has a text for each of those.
	TickLabels []string

	// room is its length over the usual one, or 0 until it is drawn.
	room float64
}

// Within these sizes, the ratio or the difference of two values cannot overflow.
const (
	largestShown     = 1e150
	smallestLogShown = 1e-150
)

// Shows reports whether the axis has a place for a value.
func (a Axis) Shows(v float64) bool {
	return math.Abs(v) < largestShown && (!a.Log || v > smallestLogShown)
}

// Covers reports whether a value lies within the axis's own range, if it has one.
func (a Axis) Covers(v float64) bool {
	return a.Shows(v) && (a.Range == nil || v >= a.Range[0] && v <= a.Range[1])
}

// An extent is the least and the greatest of some values, if there are any.
type extent struct {
	low, high float64
	any       bool
}

func (e *extent) add(a Axis, values ...float64) {
	for _, v := range values {
		if !a.Shows(v) {
			continue
		}
		if !e.any {
			*e = extent{v, v, true}
		}
		e.low, e.high = min(e.low, v), max(e.high, v)
	}
}

const (
	// axisMargin is the part of the data's span that is added at each end, to keep markers off the axes.
	axisMargin = 0.04
	// Values that differ by less than sameValue of their size are one, but for rounding.
	sameValue = 1e-9
	// A lone value has no span. Its margin is its size over loneValueParts, or loneValuePad for 0 and for a logarithm.
	loneValueParts = 10
	loneValuePad   = 0.5
)

// ends returns the limits of the axis: the data's, with a margin unless tight.
func (a Axis) ends(data extent, tight bool) (low, high float64) {
	if a.Range != nil {
		return a.Range[0], a.Range[1]
	}
	if !data.any {
		data = extent{1, 1, true}
	}
	low, high = data.low, data.high
	if a.Log {
		low, high = math.Log(low), math.Log(high)
	} else if a.Zero {
		low, high = min(low, 0), max(high, 0)
	}
	pad := (high - low) * axisMargin
	if tight {
		pad = 0
	}
	if high-low <= sameValue*math.Abs(high) {
		pad = math.Abs(high) / loneValueParts
		if a.Log || pad == 0 {
			pad = loneValuePad
		}
	}
	switch {
	case a.Log:
		return math.Exp(low - pad), math.Exp(high + pad)
	case a.Zero && low == 0:
		return 0, high + pad
	}
	return low - pad, high + pad
}

func (a Axis) apply(to *plot.Axis, data extent, tight bool) {
	to.Tick.Marker = a
	to.Min, to.Max = a.ends(data, tight)
	if a.Log {
		to.Scale = plot.LogScale{}
	}
}

// extents covers the tiles, and the points with their error bars. On a log axis it leaves out a bar that reaches
// below half its value, which would stretch the axis without limit.
func (c *Chart) extents() (xs, ys extent) {
	for _, s := range c.Series {
		for i, x := range s.X {
			if y := s.Y[i]; c.X.Covers(x) && c.Y.Covers(y) {
				dx, dy := errorAt(s.XErr, i), errorAt(s.YErr, i)
				xs.add(c.X, x, x+dx)
				ys.add(c.Y, y, y+dy)
				if !c.X.Log || dx < x/2 {
					xs.add(c.X, x-dx)
				}
				if !c.Y.Log || dy < y/2 {
					ys.add(c.Y, y-dy)
				}
			}
		}
	}
	for _, t := range c.Tiles {
		xs.add(c.X, t.X[:]...)
		ys.add(c.Y, t.Y[:]...)
	}
	return xs, ys
}

// ShareX gives some charts, whose x axes are alike, the one range that covers the points of them all.
func ShareX(charts ...*Chart) {
	axis := charts[0].X
	var all extent
	for _, c := range charts {
		if xs, _ := c.extents(); xs.any {
			all.add(axis, xs.low, xs.high)
		}
	}
	low, high := axis.ends(all, false)
	for _, c := range charts {
		c.X.Range = []float64{low, high}
	}
}
