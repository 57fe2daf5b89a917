package chart

import (
	"image/color"
	"math"
	"slices"
	"testing"
)

func TestColoursRunFromDarkToLight(t *testing.T) {
	for middle, axis := range map[float64]Axis{50.5: {}, 10: {Log: true}} {
		scale := NewColourScale(axis, values{100, 1})
		got := []color.NRGBA{scale.At(1), scale.At(middle), scale.At(100), scale.At(math.NaN())}
		want := []color.NRGBA{rgb(0x440154), rgb(0x21918c), rgb(0xfde725), Grey}
		if !slices.Equal(got, want) {
			t.Errorf("with log %v the colours are %v, want %v", axis.Log, got, want)
		}
	}
}

func TestTheColourBarShowsAValuesColourBesideItsLabel(t *testing.T) {
	c := tenByHundred()
	c.Scale = NewColourScale(Axis{Log: true}, values{1e3, 1e7})
	d := record(c)
	for _, value := range []float64{1e4, 1e6} {
		height := d.text(t, Number(value, 1)).Y + keyFont/3 // from the baseline to the middle of a digit
		var got color.NRGBA
		for _, m := range d.marks {
			if m.filled && m.points[0].Y <= height {
				got = m.colour.(color.NRGBA) // a later strip covers an earlier
			}
		}
		// Green rises steadily along the scale, by about 2 a strip.
		if want := c.Scale.At(value); math.Abs(float64(got.G)-float64(want.G)) > 5 {
			t.Errorf("beside %g the bar is %v, want %v", value, got, want)
		}
	}
}
