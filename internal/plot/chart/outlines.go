package chart

import (
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// outlined draws text as shapes, because gonum's PDF canvas garbles whatever is not ASCII.
type outlined struct{ vg.CanvasWriterTo }

func (c outlined) FillString(face font.Face, at vg.Point, text string) {
	var (
		buffer sfnt.Buffer
		path   vg.Path
	)
	units := face.Face.UnitsPerEm()
	scale := face.Font.Size / vg.Length(units)
	for i, r := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.Int26_6(units), nil)
		origin := at.Add(vg.Point{X: face.Width(text[:i])})
		var pen vg.Point
		for _, s := range segments {
			var p [3]vg.Point
			for j, arg := range s.Args {
				p[j] = origin.Add(vg.Point{X: vg.Length(arg.X) * scale, Y: -vg.Length(arg.Y) * scale})
			}
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
				pen = p[0]
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
				pen = p[0]
			case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
				path.CubeTo(pen.Add(p[0].Sub(pen).Scale(2.0/3)), p[1].Add(p[0].Sub(p[1]).Scale(2.0/3)), p[1])
				pen = p[1]
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
				pen = p[2]
			}
		}
	}
	if path != nil {
		c.Fill(path)
	}
}
