package figure

import (
	"fmt"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// Population draws many recorded cells, a dot each.
func Population(dir *results.Dir) ([]byte, error) {
	var charts []*chart.Chart
	for _, panel := range [][3]string{{column.Mean, column.SD, "xy"}, {column.Rate, column.CV, "x"}, {column.CV, "lv", ""}, {column.Rate, column.Fano, "xy"}} {
		c := &chart.Chart{Empty: "no cell has " + panel[1]}
		if v, err := newView(dir, plotspec.Spec{X: panel[0], Y: panel[1], Log: panel[2]}, declaration{}); err != nil {
			return nil, err
		} else if v.keepShown(v.spec.X, v.spec.Y) == nil {
			v.thin()
			c, v.chart.Series = v.chart, []chart.Series{{X: v.numbers(v.spec.X, v.rows), Y: v.numbers(v.spec.Y, v.rows), Colour: chart.Colour(0), Marker: 1.4}}
			c.Title = fmt.Sprintf("%d cells", len(v.rows))
		}
		charts = append(charts, c)
	}
	return chart.Render("png", 2, charts...)
}
