package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Series is points, drawn as any of markers, a line and a filled area. A point
// that an axis cannot show is skipped, and breaks the line.
type Series struct {
	Label string
	X, Y  []float64
	// XErr and YErr are nil, or the half-lengths of error bars.
	XErr, YErr []float64

	Colour color.NRGBA
	// Marker is the radius of the markers, and Line the width of the line, in points; 0 draws none.
	Marker, Line float64
	// Shape and Dash count through the marker shapes and the patterns of line.
	Shape, Dash int
	// Fill shades the area below the line. Band draws YErr as a shaded band.
	Fill, Band bool
	// Ticks, if not 0, draws each point as an upright stroke of that height, in units of y.
	Ticks float64
}

// Dotted is the Dash of a line that only guides the eye.
const Dotted = -1

// Shapes is how many shapes of marker there are; they repeat after that. Those from FirstOpenShape on are not filled.
const (
	Shapes         = 8
	FirstOpenShape = 3
	Cross          = 6
)

// Dashes is how many patterns of line there are, besides Dotted; they repeat after that.
const Dashes = 4

// Add appends a point.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

var shapes = [Shapes]draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
	draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.PlusGlyph{}}

var dashes = [Dashes][]vg.Length{nil, {5, 2}, {5, 2, 1, 2}, {2, 2}}

func (s Series) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.Colour, Radius: vg.Length(s.Marker), Shape: shapes[s.Shape%len(shapes)]}
}

func (s Series) stroke() draw.LineStyle {
	style := draw.LineStyle{Color: s.Colour, Width: vg.Length(s.Line), Dashes: []vg.Length{1, 1.5}}
	if s.Dash != Dotted {
		style.Dashes = dashes[s.Dash%len(dashes)]
	}
	return style
}

func (s Series) shade() color.Color {
	return color.NRGBA{R: s.Colour.R, G: s.Colour.G, B: s.Colour.B, A: 70}
}

// errorAt returns the half-length of a bar, which is 0 where it is unknown.
func errorAt(errs []float64, i int) float64 {
	if errs == nil || math.IsNaN(errs[i]) {
		return 0
	}
	return errs[i]
}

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

// A frame places data on a canvas.
type frame struct {
	draw.Canvas
	p    *plot.Plot
	x, y Axis
}

func newFrame(c draw.Canvas, p *plot.Plot) frame {
	return frame{c, p, p.X.Tick.Marker.(Axis), p.Y.Tick.Marker.(Axis)}
}

// at puts whatever is too low for a log axis well off its end.
func (f frame) at(x, y float64) vg.Point {
	norm := func(a Axis, of plot.Axis, v float64) float64 {
		if a.Log && v <= 0 {
			return -10
		}
		return min(max(of.Norm(v), -1000), 1000)
	}
	return vg.Point{X: f.X(norm(f.x, f.p.X, x)), Y: f.Y(norm(f.y, f.p.Y, y))}
}

// Plot draws the series.
func (s Series) Plot(c draw.Canvas, p *plot.Plot) {
	f := newFrame(c, p)
	for i := 0; s.Ticks > 0 && i < len(s.X); i++ {
		f.StrokeLines(s.stroke(), f.ClipLinesXY([]vg.Point{f.at(s.X[i], s.Y[i]-s.Ticks/2), f.at(s.X[i], s.Y[i]+s.Ticks/2)})...)
	}
	for start, end := 0, 0; start < len(s.X) && s.Ticks == 0; start = end + 1 {
		for end = start; end < len(s.X) && f.x.Shows(s.X[end]) && (f.y.Shows(s.Y[end]) || s.Fill && s.Y[end] == 0); {
			end++
		}
		if end > start {
			s.plotRun(f, start, end)
		}
	}
}

func (s Series) plotRun(f frame, start, end int) {
	var line, area []vg.Point
	for i := start; i < end; i++ {
		line = append(line, f.at(s.X[i], s.Y[i]))
		if s.Fill || s.Band {
			area = append(area, f.at(s.X[i], s.Y[i]+errorAt(s.YErr, i)))
		}
	}
	if s.Fill {
		area = append(area, f.at(s.X[end-1], 0), f.at(s.X[start], 0))
	}
	for i := end - 1; s.Band && i >= start; i-- {
		area = append(area, f.at(s.X[i], s.Y[i]-errorAt(s.YErr, i)))
	}
	if area != nil {
		f.FillPolygon(s.shade(), f.ClipPolygonXY(area))
	}
	if s.Line > 0 {
		f.StrokeLines(s.stroke(), f.ClipLinesXY(line)...)
	}
	for i := start; s.Marker > 0 && i < end; i++ {
		if x, y, centre := s.X[i], s.Y[i], line[i-start]; f.Contains(centre) {
			dx, dy := errorAt(s.XErr, i), errorAt(s.YErr, i)
			s.errorBar(f, f.at(x-dx, y), f.at(x+dx, y), vg.Point{Y: 1.5})
			s.errorBar(f, f.at(x, y-dy), f.at(x, y+dy), vg.Point{X: 1.5})
			f.DrawGlyph(s.glyph(), centre)
		}
	}
}

// errorBar draws nothing where the marker would hide it.
func (s Series) errorBar(f frame, from, to, tip vg.Point) {
	if to.X-from.X+to.Y-from.Y > vg.Length(s.Marker) {
		f.StrokeLines(draw.LineStyle{Color: s.Colour, Width: 0.6},
			f.ClipLinesXY([]vg.Point{from, to}, []vg.Point{from.Sub(tip), from.Add(tip)}, []vg.Point{to.Sub(tip), to.Add(tip)})...)
	}
}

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
