// Package chart draws series of numbers in the house style, with gonum/plot. It
// knows nothing of neurons or tables.
//
// A Chart is plain data: two of Axis, and the Series and Tiles that lie between them. Render lays charts out on
// a canvas of some format. For each it fits the axes to the extents of the data, has gonum/plot draw them, draws
// the data through a frame, and puts the legend and the colour bar at the side.
//
// The terms are:
//   - extent: the least and the greatest of the values that an axis must show.
//   - frame: the rectangle between the axes, which turns values into places on the canvas.
//   - key: an entry of the legend.
//   - side: the strip to the right of the axes.
//   - tile: a filled rectangle, as of a heat map.
//
// Lengths on the canvas are in points, of 1/72 inch.
package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Chart is one pair of axes. Its legend and colour bar stand to the right of them,
// where they can cover no data.
type Chart struct {
	Title string
	X, Y  Axis

	Series []Series
	Tiles  []Tile
	// Keys are legend entries beyond those of the labelled series.
	Keys  []Series
	Scale *ColourScale
	// Note is small print below the axes.
	Note string
	// Empty, if not "", is said in the place of the axes.
	Empty string
	// Squat makes it little over half as tall, for a stack of panels.
	Squat bool
	// LinesOnTop draws all the bands before any line, so that no band dims the line of another series.
	LinesOnTop bool
}

// The room around the parts of a chart.
const (
	margin    = vg.Length(8)
	titleGap  = vg.Length(6)
	noteGap   = vg.Length(4)
	labelRoom = vg.Length(17) // a line of titleFont, and a gap
)

// The axes are thinner than the data's lines, so as not to compete with them.
const (
	axisWidth  = vg.Length(0.7)
	tickLength = vg.Length(4)
)

func newPlot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.TextStyle.Font = sans(titleFont)
	p.Title.Padding = titleGap
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Padding = 0
		a.Width = axisWidth
		a.Tick.Width = axisWidth
		a.Tick.Length = tickLength
		a.Tick.Label.Font = sans(tickFont)
	}
	return p
}

func (c *Chart) draw(canvas draw.Canvas, sideWidth vg.Length) {
	if c.Empty != "" {
		style := textStyle(titleFont)
		style.XAlign = text.XCenter
		canvas.FillText(style, canvas.Center(), c.Title+": "+c.Empty)
		return
	}
	p := newPlot()
	c.X.room = float64((canvas.Size().X - sideWidth) / panelWidth)
	c.Y.room = math.Sqrt(float64(canvas.Size().Y / c.usualHeight())) // since its labels lie across it, and need less
	p.Title.Text = wrap(tidy(c.Title, longestTitle), int(math.Round(titleLine*c.X.room)))
	xs, ys := c.extents()
	if !xs.any && c.Series != nil {
		c.Note = "No point lies within these axes."
	}
	tight := c.Tiles != nil
	c.X.apply(&p.X, xs, tight)
	c.Y.apply(&p.Y, ys, tight)
	p.Add(tiles(c.Tiles), zeroLines{})
	for _, s := range c.layers() {
		p.Add(s)
	}
	canvas = draw.Crop(canvas, margin, -margin, margin, -margin)
	if c.Note != "" {
		style := textStyle(noteFont)
		note := wrap(c.Note, int(math.Round(noteLine*c.X.room)))
		canvas.FillText(style, canvas.Min, note)
		canvas.Min.Y += style.Height(note) + noteGap
	}
	axes := draw.Crop(canvas, labelRoom, -sideWidth-margin, labelRoom, 0)
	p.Draw(axes)
	data := p.DataCanvas(axes)
	c.drawLabels(canvas, data.Center())
	side := data
	side.Min.X, side.Max.X = axes.Max.X+margin, canvas.Max.X
	c.drawSide(side)
}

// layers returns the series in the order of their drawing.
func (c *Chart) layers() []Series {
	if !c.LinesOnTop {
		return c.Series
	}
	var bands, rest []Series
	for _, s := range c.Series {
		if s.Band {
			bands = append(bands, Series{X: s.X, Y: s.Y, YErr: s.YErr, Colour: s.Colour, Band: true})
		}
		s.Band = false
		rest = append(rest, s)
	}
	return append(bands, rest...)
}

// drawLabels centres the axes' labels on a point. It stands in for gonum/plot, which misjudges their room on a log axis.
func (c *Chart) drawLabels(canvas draw.Canvas, centre vg.Point) {
	x, y := tidy(c.X.Label, longestXLabel), tidy(c.Y.Label, longestYLabel)
	style := fitting(x, 2*min(centre.X-canvas.Min.X, canvas.Max.X-centre.X))
	canvas.FillText(style, vg.Point{X: centre.X, Y: canvas.Min.Y}, x)
	style = fitting(y, 2*min(centre.Y-canvas.Min.Y, canvas.Max.Y-centre.Y)+margin)
	style.Rotation = math.Pi / 2
	style.YAlign = text.YTop
	canvas.FillText(style, vg.Point{X: canvas.Min.X, Y: centre.Y}, y)
}

// fitting returns the centred style of an axis's label, in smaller type if it would be too long.
func fitting(label string, room vg.Length) text.Style {
	style := textStyle(titleFont)
	if width := style.Width(label); width > room && room > 0 {
		style = textStyle(titleFont * room / width)
	}
	style.XAlign = text.XCenter
	return style
}

// Relabel changes the labels of the axes, the colour bar and the series.
func (c *Chart) Relabel(to func(label string) string) {
	c.X.Label, c.Y.Label = to(c.X.Label), to(c.Y.Label)
	if c.Scale != nil {
		axis := c.Scale.axis
		axis.Label = to(axis.Label)
		c.Scale = &ColourScale{axis}
	}
	c.Series = slices.Clone(c.Series)
	for i := range c.Series {
		c.Series[i].Label = to(c.Series[i].Label)
	}
}
