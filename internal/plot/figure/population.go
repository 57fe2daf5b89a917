package figure

import (
	"fmt"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// populationRadius is small, since there may be thousands of cells.
const populationRadius = 1.4

var populationPanels = []plotspec.Spec{
	{X: column.Mean, Y: column.SD, Log: "xy"},
	{X: column.Rate, Y: column.CV, Log: "x"},
	{X: column.CV, Y: "lv"},
	{X: column.Rate, Y: column.Fano, Log: "xy"},
}

// populationCharts draws many recorded cells, a dot each.
func populationCharts(dir *results.Dir, asked plotspec.Spec) ([]*chart.Chart, error) {
	var panels []*chart.Chart
	for _, spec := range populationPanels {
		spec.Where = asked.Where
		v, err := newView(dir, spec, declaration{})
		if err != nil {
			return nil, err
		}
		panels = append(panels, v.populationPanel())
	}
	return panels, nil
}

func (v *view) populationPanel() *chart.Chart {
	x, y := v.spec.X, v.spec.Y
	if err := v.keepShown(x, y); err != nil {
		return &chart.Chart{Empty: "no cell has " + y}
	}
	v.thin()
	v.chart.Title = fmt.Sprintf("%d cells", len(v.rows))
	v.chart.Series = []chart.Series{{X: v.numbers(x, v.rows), Y: v.numbers(y, v.rows), Colour: chart.Colour(0), Marker: populationRadius}}
	return v.chart
}
