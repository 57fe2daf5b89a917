package figure

import (
	"testing"

	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

var cvMap = plotspec.Spec{Kind: "heatmap", X: "drive_mv", Y: "tau_ms", Z: "cv", Log: "y"}

func TestHeatmapAveragesReplicatesAndLeavesUnknownCellsBlank(t *testing.T) {
	c := swept("drive_mv,tau_ms", `point, case, replicate, drive_mv, tau_ms, cv
		a, , 0, 10, 1,   1
		b, , 1, 10, 1,   3
		c, , 0, 10, 100, 5
		d, , 0, 14, 1,   9
		e, , 0, 14, 100,`).chart(t, cvMap)
	// Edges lie halfway between values: on the logarithmic axis, at their geometric mean.
	left, right, low, high := [2]float64{8, 12}, [2]float64{12, 16}, [2]float64{0.1, 10}, [2]float64{10, 1000}
	want := []chart.Tile{
		{X: left, Y: low}, {X: right, Y: high}, // transparent corners
		{X: left, Y: low, Colour: c.Scale.At(2)}, {X: left, Y: high, Colour: c.Scale.At(5)}, {X: right, Y: low, Colour: c.Scale.At(9)},
	}
	if len(c.Tiles) != len(want) {
		t.Fatalf("the tiles are %v, want %v", c.Tiles, want)
	}
	for i, got := range c.Tiles {
		if !same(got.X[:], want[i].X[:]) || !same(got.Y[:], want[i].Y[:]) || got.Colour != want[i].Colour {
			t.Errorf("tile %d is %v, want %v", i, got, want[i])
		}
	}
	expect(t, "the middle of the scale", c.Scale.At(5), chart.NewColourScale(chart.Axis{}, values{1, 9}).At(5))
}

func TestHeatmapOfSampledPointsIsColouredDots(t *testing.T) {
	f := swept("drive_mv,tau_ms", `point, case, drive_mv, tau_ms, cv
		a, , 10, 2, 0.25
		b, , 11, 3, 0.75`)
	f.metadata["sampled"] = "true"
	c := f.chart(t, cvMap)
	expectSeries(t, c, drawn{look: markers, x: values{10}, y: values{2}}, drawn{look: markers, x: values{11}, y: values{3}})
	expect(t, "the first colour", c.Series[0].Colour, c.Scale.At(0.25))
	expect(t, "the second colour", c.Series[1].Colour, c.Scale.At(0.75))
	expect(t, "the number of tiles", len(c.Tiles), 0)
}

func TestHeatmapRefusesAThirdAxis(t *testing.T) {
	swept("drive_mv,tau_ms,dt_ms", `point, case, drive_mv, tau_ms, dt_ms, cv
		a, , 10, 2, 0.1, 0.25
		b, , 10, 2, 0.2, 0.75`).refuses(t, cvMap, "dt_ms also varies")
}

func TestLogZPutsTheGeometricMeanInTheMiddleOfTheColours(t *testing.T) {
	spec := cvMap
	spec.Log = "z"
	c := swept("drive_mv,tau_ms", `point, drive_mv, tau_ms, cv
		a, 10, 1, 1
		b, 11, 1, 100`).chart(t, spec)
	expect(t, "the colour of 10", c.Scale.At(10), chart.NewColourScale(chart.Axis{}, values{0, 2}).At(1))
}
