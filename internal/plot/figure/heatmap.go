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

const (
	// mostTilesPerPlace is how sparsely points may fill their grid before they count as lying on none.
	mostTilesPerPlace = 8
	// tileCrossRadius keeps the cross of a row in doubt within a small tile.
	tileCrossRadius = 1.6
)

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
	if v.dir.Sampled || len(xs)*len(ys) > mostTilesPerPlace*places {
		v.addColouredDots()
	} else if err := v.addTiles(xs, ys); err != nil {
		return err
	}
	_, doubtful := v.splitByDoubt(v.rows)
	v.addCrosses(doubtful, chart.Grey, tileCrossRadius)
	return nil
}

// The radius of n dots is dotScale/√n points, within limits, so that together they cover a fixed part of the axes.
const (
	dotScale    = 90
	smallestDot = 1.2
	largestDot  = 4
)

func (v *view) addColouredDots() {
	v.thin()
	radius := min(max(dotScale/math.Sqrt(float64(len(v.rows))), smallestDot), largestDot)
	for _, row := range v.rows {
		dot := chart.Series{Colour: v.chart.Scale.At(v.summary.Get(v.spec.Z).Number(row)), Marker: radius}
		dot.Add(v.summary.Get(v.spec.X).Number(row), v.summary.Get(v.spec.Y).Number(row))
		v.chart.Series = append(v.chart.Series, dot)
	}
}

// addTiles draws the rows on the grid of some sorted values.
func (v *view) addTiles(xs, ys []float64) error {
	tileAt := func(x, y float64) chart.Tile {
		return chart.Tile{X: tileEdges(xs, x, v.chart.X.Log), Y: tileEdges(ys, y, v.chart.Y.Log)}
	}
	// Two transparent corners stretch the axes over the whole grid.
	v.chart.Tiles = []chart.Tile{tileAt(slices.Min(xs), slices.Min(ys)), tileAt(slices.Max(xs), slices.Max(ys))}
	for _, rows := range v.split(v.rows, v.spec.X, v.spec.Y) {
		if len(rows) > 1 {
			if others := v.varying(rows, without(v.identifying(), column.Replicate)...); others != nil {
				return fmt.Errorf("%s also varies, so one cell would hold several values; fix it with \"where\"", others[0])
			}
		}
		tile := tileAt(v.numbers(v.spec.X, rows)[0], v.numbers(v.spec.Y, rows)[0])
		tile.Colour = v.chart.Scale.At(stat.Mean(v.numbers(v.spec.Z, rows), nil))
		v.chart.Tiles = append(v.chart.Tiles, tile)
	}
	return nil
}

func distinct(values []float64) []float64 {
	slices.Sort(values)
	return slices.Compact(values)
}

// tileEdges returns the edges of a value's tile, halfway to its neighbours.
func tileEdges(sorted []float64, value float64, log bool) [2]float64 {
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
