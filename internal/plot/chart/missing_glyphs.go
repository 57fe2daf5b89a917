package chart

import (
	"strings"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// standIns draws something for each character that the font lacks, which would otherwise vanish and turn s⁻¹ into s¹.
// A superscript or subscript is its plain character in small type, and any other is a box.
type standIns struct{ vg.Canvas }

const (
	subscripts = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₔₕₖₗₘₙₚₛₜᵢᵣᵤᵥᵦᵧᵨᵩᵪⱼ"
	// These are parts of the type's size.
	scriptSize, superscriptRise, subscriptRise = 0.65, 0.33, -0.15
)

func (c standIns) FillString(face font.Face, at vg.Point, text string) {
	lacks := func(r rune) bool {
		glyph, _ := face.Face.GlyphIndex(nil, r)
		return glyph == 0
	}
	if !strings.ContainsFunc(text, lacks) {
		c.Canvas.FillString(face, at, text)
		return
	}
	for _, r := range text {
		drawn, own, rise := string(r), face, vg.Length(0)
		switch plain := norm.NFKC.String(drawn); {
		case !lacks(r):
		case strings.ContainsFunc(plain, lacks):
			drawn = "□"
		case strings.ContainsRune(subscripts, r):
			drawn, own.Font.Size, rise = plain, scriptSize*face.Font.Size, subscriptRise
		case isSuperscript(r):
			drawn, own.Font.Size, rise = plain, scriptSize*face.Font.Size, superscriptRise
		default:
			drawn = plain
		}
		c.Canvas.FillString(own, at.Add(vg.Point{Y: rise * face.Font.Size}), drawn)
		at.X += own.Width(drawn)
	}
}

// isSuperscript knows the digits and signs, and the modifier letters.
func isSuperscript(r rune) bool {
	return '⁰' <= r && r <= 'ⁿ' || 'ʰ' <= r && r <= 'ˤ' || 'ᴬ' <= r && r <= 'ᶿ'
}
