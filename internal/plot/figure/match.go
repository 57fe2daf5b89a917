package figure

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

// matchedWidth is that of the model's line, in points: it is what the figure is for.
const matchedWidth = 1.2

// Match draws points, given as their means, the errors of those, their SDs and the errors of those, with a model's SD at each.
func Match(points [4][]float64, model []float64, title string) ([]byte, error) {
	return chart.Render("png", 1, matchChart(points, model, title))
}

func matchChart(points [4][]float64, model []float64, title string) *chart.Chart {
	markers := chart.Series{Label: "points", X: points[0], XErr: points[1], Y: points[2], YErr: points[3], Colour: chart.Black, Marker: markerRadius}
	line := chart.Series{Label: "matched", X: slices.Clone(markers.X), Colour: chart.Colour(0), Line: matchedWidth}
	order := make([]int, len(model))
	floats.Argsort(line.X, order)
	for _, i := range order {
		line.Y = append(line.Y, model[i])
	}
	return &chart.Chart{
		Title:  title,
		Note:   errorBarNote,
		X:      chart.Axis{Label: stats.Label(column.Mean), Log: true},
		Y:      chart.Axis{Label: stats.Label(column.SD), Log: true},
		Series: []chart.Series{line, markers},
	}
}
