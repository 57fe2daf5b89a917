package chart

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The layout of a key: a sample of the series, a gap, and the label.
const (
	keyWidth     = vg.Length(18) // long enough to show a pattern of dashes
	keyGap       = vg.Length(5)
	keyPitch     = vg.Length(12) // a line of keyFont
	swatchHeight = vg.Length(7)
	// smallestKeyMarker is the least radius at which shapes can be told apart.
	smallestKeyMarker = 2.2
)

func (c *Chart) keys() (keys []Series) {
	for _, list := range [][]Series{c.Series, c.Keys} {
		for _, s := range list {
			if s.Label != "" {
				s.Label = tidy(s.Label, longestKey)
				keys = append(keys, s)
			}
		}
	}
	return keys
}

func (c *Chart) sideWidth() (width vg.Length) {
	for _, key := range c.keys() {
		width = max(width, keyWidth+keyGap+textStyle(keyFont).Width(key.Label))
	}
	if c.Scale != nil {
		width = max(width, barRoom)
	}
	return width
}

// drawSide puts the keys at the top of the canvas, and the colour bar below them.
func (c *Chart) drawSide(side draw.Canvas) {
	style := textStyle(keyFont)
	style.YAlign = text.YCenter
	for _, key := range c.keys() {
		left := vg.Point{X: side.Min.X, Y: side.Max.Y - keyPitch/2}
		right := left.Add(vg.Point{X: keyWidth})
		if up := (vg.Point{Y: swatchHeight / 2}); key.Fill {
			side.FillPolygon(key.shade(), []vg.Point{left.Sub(up), right.Sub(up), right.Add(up), left.Add(up)})
		} else if key.Line > 0 {
			side.StrokeLines(key.stroke(), []vg.Point{left, right})
		}
		if key.Marker > 0 {
			key.Marker = max(key.Marker, smallestKeyMarker)
			side.DrawGlyphNoClip(key.glyph(), left.Add(vg.Point{X: keyWidth / 2}))
		}
		side.FillText(style, right.Add(vg.Point{X: keyGap}), key.Label)
		side.Max.Y -= keyPitch
	}
	if c.Scale != nil {
		c.Scale.draw(draw.Crop(side, 0, 0, 0, -margin))
	}
}
