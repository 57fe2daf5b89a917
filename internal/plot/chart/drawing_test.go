package chart

import (
	"image/color"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

type values = []float64

// The colours of the series under test, which nothing else in a chart has.
var red, blue = rgb(0xff0000), rgb(0x0000ff)

// A mark is a path that was stroked or filled. A circle has only its centre.
type mark struct {
	colour color.Color
	filled bool
	points []vg.Point
}

// A drawing is what a chart put on its canvas.
type drawing struct {
	marks []mark
	texts []*recorder.FillString
	// origin and corner are the lower left and the upper right of the frame, read off the lines of the axes.
	origin, corner vg.Point
}

func record(c *Chart) drawing {
	var canvas recorder.Canvas
	side := c.sideWidth()
	c.draw(draw.NewCanvas(&canvas, panelWidth+side, panelHeight), side)
	var d drawing
	var colour color.Color
	for _, action := range canvas.Actions {
		switch a := action.(type) {
		case *recorder.SetColor:
			colour = a.Color
		case *recorder.Stroke:
			d.marks = append(d.marks, mark{colour, false, pointsOf(a.Path)})
		case *recorder.Fill:
			d.marks = append(d.marks, mark{colour, true, pointsOf(a.Path)})
		case *recorder.FillString:
			d.texts = append(d.texts, a)
		}
	}
	d.findAxes()
	return d
}

func pointsOf(path vg.Path) (points []vg.Point) {
	for _, part := range path {
		if part.Type == vg.ArcComp {
			return []vg.Point{part.Pos}
		}
		if part.Type != vg.CloseComp {
			points = append(points, part.Pos)
		}
	}
	return points
}

// findAxes takes the longest black lines across and up for the axes.
func (d *drawing) findAxes() {
	for _, line := range d.strokes(color.Black) {
		from, to := line[0], line[len(line)-1]
		if to.X-from.X > d.corner.X-d.origin.X {
			d.origin.X, d.corner.X = from.X, to.X
		}
		if to.Y-from.Y > d.corner.Y-d.origin.Y {
			d.origin.Y, d.corner.Y = from.Y, to.Y
		}
	}
}

func (d drawing) paths(colour color.Color, filled bool) (paths [][]vg.Point) {
	for _, m := range d.marks {
		if m.colour == colour && m.filled == filled {
			paths = append(paths, m.points)
		}
	}
	return paths
}

func (d drawing) strokes(colour color.Color) [][]vg.Point { return d.paths(colour, false) }
func (d drawing) fills(colour color.Color) [][]vg.Point   { return d.paths(colour, true) }

// text returns where some words were written, which must be once.
func (d drawing) text(t *testing.T, words string) vg.Point {
	t.Helper()
	var places []vg.Point
	for _, text := range d.texts {
		if text.String == words {
			places = append(places, text.Point)
		}
	}
	if len(places) != 1 {
		t.Fatalf("%q is written %d times, want once", words, len(places))
	}
	return places[0]
}

// A place is how far a point lies along the x axis and up the y axis, each from 0 to 1.
type place [2]float64

func (d drawing) placeOf(p vg.Point) place {
	size := d.corner.Sub(d.origin)
	return place{float64((p.X - d.origin.X) / size.X), float64((p.Y - d.origin.Y) / size.Y)}
}

// tolerance is about half a point, which allows for the overlap of tiles.
const tolerance = 0.002

func near(a, b place) bool { return math.Abs(a[0]-b[0]) < tolerance && math.Abs(a[1]-b[1]) < tolerance }

// expect checks the points of some paths, in order.
func (d drawing) expect(t *testing.T, what string, paths [][]vg.Point, want ...place) {
	t.Helper()
	var got []place
	for _, p := range slices.Concat(paths...) {
		got = append(got, d.placeOf(p))
	}
	if !slices.EqualFunc(got, want, near) {
		t.Errorf("%s: drawn at %.3f, want %.3f", what, got, want)
	}
}

// expectOutline checks the corners of one filled shape, in any order, since clipping may start it anywhere.
func (d drawing) expectOutline(t *testing.T, colour color.Color, want ...place) {
	t.Helper()
	var got []place
	for _, p := range slices.Concat(d.fills(colour)...) {
		got = append(got, d.placeOf(p))
	}
	same := len(got) == len(want)
	for _, w := range want {
		same = same && slices.ContainsFunc(got, func(g place) bool { return near(g, w) })
	}
	if !same {
		t.Errorf("the shape has its corners at %.3f, want %.3f", got, want)
	}
}

// tenByHundred is a chart whose x runs from 0 to 10, and y from 0 to 100.
func tenByHundred(series ...Series) *Chart {
	return &Chart{X: Axis{Range: values{0, 10}}, Y: Axis{Range: values{0, 100}}, Series: series}
}
