package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A frame places data on a canvas.
type frame struct {
	draw.Canvas
	p    *plot.Plot
	x, y Axis
}

func newFrame(c draw.Canvas, p *plot.Plot) frame {
	return frame{c, p, p.X.Tick.Marker.(Axis), p.Y.Tick.Marker.(Axis)}
}

// These are in lengths of an axis, from its lower end.
const (
	// belowLogAxis is where 0 and less go on a log axis: well off its end.
	belowLogAxis = -10
	// farthest keeps a place small enough to clip precisely.
	farthest = 1000
)

// at returns the place of a point.
func (f frame) at(x, y float64) vg.Point {
	norm := func(a Axis, of plot.Axis, v float64) float64 {
		if a.Log && v <= 0 {
			return belowLogAxis
		}
		return min(max(of.Norm(v), -farthest), farthest)
	}
	return vg.Point{X: f.X(norm(f.x, f.p.X, x)), Y: f.Y(norm(f.y, f.p.Y, y))}
}
