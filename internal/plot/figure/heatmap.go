package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// heatmap is one column of the summary, as colour, over two others.
type heatmap struct{}

func (heatmap) declare() declaration {
	return declaration{
		rules: plotspec.Kind{
			Name:        "heatmap",
			Axes:        3,
			DefaultName: func(s plotspec.Spec) string { return s.Z + "_heatmap" },
		},
	}
}

// draw colours a grid by a column, averaged over replicates. Points that lie on
// no grid, such as drawn ones, become coloured dots.
func (heatmap) draw(v *view) error {
	// The grid is that of all the rows, so that a cell without a value stays blank.
	grid := func(name string, axis chart.Axis) []float64 {
		return distinct(slices.DeleteFunc(v.numbers(name, v.rows), func(x float64) bool { return !axis.Shows(x) }))
	}
	xs, ys := grid(v.spec.X, v.chart.X), grid(v.spec.Y, v.chart.Y)
	places := v.count(v.rows, v.spec.X, v.spec.Y)
	if err := v.keepShown(v.spec.X, v.spec.Y, v.spec.Z); err != nil {
		return err
	}
	v.chart.Scale = chart.NewColourScale(chart.Axis{Label: stats.Label(v.spec.Z), Log: v.spec.IsLog('z')}, v.numbers(v.spec.Z, v.rows))
	defer func() { // on top of the colours
		_, doubtful := v.sift(v.rows)
		v.addCrosses(doubtful, chart.Grey, 1.6)
	}()
	cells := v.split(v.rows, v.spec.X, v.spec.Y)
	if v.dir.Sampled || len(xs)*len(ys) > 8*places {
		v.thin()
		for _, row := range v.rows {
			one := []int{row}
			v.chart.Series = append(v.chart.Series, chart.Series{X: v.numbers(v.spec.X, one), Y: v.numbers(v.spec.Y, one),
				Colour: v.chart.Scale.At(v.numbers(v.spec.Z, one)[0]), Marker: min(max(90/math.Sqrt(float64(len(v.rows))), 1.2), 4)})
		}
		return nil
	}
	corner := func(end func([]float64) float64) chart.Tile { // transparent, to stretch the axes
		return chart.Tile{X: around(xs, end(xs), v.chart.X.Log), Y: around(ys, end(ys), v.chart.Y.Log)}
	}
	v.chart.Tiles = []chart.Tile{corner(slices.Min), corner(slices.Max)}
	for _, rows := range cells {
		if len(rows) > 1 {
			if others := v.varying(rows, without(v.identifying(), column.Replicate)...); others != nil {
				return fmt.Errorf("%s also varies, so one cell would hold several values; fix it with \"where\"", others[0])
			}
		}
		v.chart.Tiles = append(v.chart.Tiles, chart.Tile{
			X:      around(xs, v.numbers(v.spec.X, rows)[0], v.chart.X.Log),
			Y:      around(ys, v.numbers(v.spec.Y, rows)[0], v.chart.Y.Log),
			Colour: v.chart.Scale.At(stat.Mean(v.numbers(v.spec.Z, rows), nil)),
		})
	}
	return nil
}

func distinct(values []float64) []float64 {
	slices.Sort(values)
	return slices.Compact(values)
}

// around returns the edges of a value's cell, halfway to its neighbours.
func around(sorted []float64, value float64, log bool) [2]float64 {
	to, from := func(x float64) float64 { return x }, func(x float64) float64 { return x }
	if log {
		to, from = math.Log, math.Exp
	}
	i, _ := slices.BinarySearch(sorted, value)
	below, above := to(value)-to(sorted[max(i-1, 0)]), to(sorted[min(i+1, len(sorted)-1)])-to(value)
	switch {
	case len(sorted) == 1:
		below, above = 1, 1
	case below == 0:
		below = above
	case above == 0:
		above = below
	}
	return [2]float64{from(to(value) - below/2), from(to(value) + above/2)}
}
