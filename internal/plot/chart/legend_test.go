package chart

import "testing"

func TestEachLabelIsBesideTheColourOfItsSeries(t *testing.T) {
	c := tenByHundred(Series{Label: "first", Colour: red, Line: 1}, Series{Label: "second", Colour: blue, Line: 1})
	d := record(c)
	for _, s := range c.Series {
		samples := d.strokes(s.Colour)
		if len(samples) != 1 {
			t.Fatalf("%q has %d lines in its colour, want 1", s.Label, len(samples))
		}
		label, sample := d.text(t, s.Label), samples[0][0]
		if sample.X < d.corner.X || sample.Y < label.Y || sample.Y > label.Y+keyFont {
			t.Errorf("%q is at %v and its line at %v, want them level and right of %v", s.Label, label, sample, d.corner)
		}
	}
}
