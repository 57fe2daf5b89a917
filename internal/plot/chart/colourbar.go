package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	barWidth      = vg.Length(12)
	barTickLength = vg.Length(2.5)
	barRoom       = vg.Length(72) // with its ticks and label
	// strips is how many colours make the bar look continuous.
	strips = 128
)

// draw makes the colour bar. Each strip runs on under the next, so that no seam shows.
func (s *ColourScale) draw(c draw.Canvas) {
	for i := range strips {
		low, high := c.Y(float64(i)/strips), min(c.Y(float64(i+2)/strips), c.Max.Y)
		left, right := c.Min.X, c.Min.X+barWidth
		c.FillPolygon(blend((float64(i)+0.5)/strips), []vg.Point{{X: left, Y: low}, {X: right, Y: low}, {X: right, Y: high}, {X: left, Y: high}})
	}
	var scale plot.Normalizer = plot.LinearScale{}
	if s.axis.Log {
		scale = plot.LogScale{}
	}
	low, high := s.axis.Range[0], s.axis.Range[1]
	style := textStyle(keyFont)
	style.YAlign = text.YCenter
	var widest vg.Length
	for _, tick := range s.axis.Ticks(low, high) {
		at := vg.Point{X: c.Min.X + barWidth, Y: c.Y(scale.Normalize(low, high, tick.Value))}
		c.StrokeLine2(draw.LineStyle{Color: Black, Width: hairline}, at.X, at.Y, at.X+barTickLength, at.Y)
		c.FillText(style, at.Add(vg.Point{X: keyGap}), tick.Label)
		widest = max(widest, style.Width(tick.Label))
	}
	style = textStyle(barLabelFont)
	style.Rotation = math.Pi / 2
	style.XAlign, style.YAlign = text.XCenter, text.YTop
	c.FillText(style, vg.Point{X: c.Min.X + barWidth + 2*keyGap + widest, Y: c.Y(0.5)}, tidy(s.axis.Label, longestBarLabel))
}
