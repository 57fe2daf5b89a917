package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Tile is a filled rectangle between two values of each axis.
type Tile struct {
	X, Y   [2]float64
	Colour color.NRGBA
}

type tiles []Tile

func (all tiles) Plot(c draw.Canvas, p *plot.Plot) {
	f := newFrame(c, p)
	for _, t := range all {
		const overlap = 0.3 // hides the seams that smoothing would leave
		low, high := f.at(t.X[0], t.Y[0]), f.at(t.X[1], t.Y[1]).Add(vg.Point{X: overlap, Y: overlap})
		f.FillPolygon(t.Colour, f.ClipPolygonXY([]vg.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}}))
	}
}
