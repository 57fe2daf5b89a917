package figure

import (
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// cellsChart draws mean against SD across recorded cells, with their regression if there is one.
func cellsChart(dir *results.Dir, spec plotspec.Spec) (*chart.Chart, error) {
	spec.Kind, spec.X, spec.Y = plotspec.XY, column.Mean, column.SD
	v, err := build(dir, spec)
	if err != nil {
		return nil, err
	}
	c := v.chart
	if !dir.Has(results.Regression.Name) || len(spec.Where) > 0 { // which is of all the cells
		return c, nil
	}
	rows, err := dir.Rows(results.Regression.Name, "")
	if err != nil {
		return nil, err
	}
	slope, intercept := rows[""].Get("slope").Number(0), rows[""].Get("intercept_ms").Number(0)
	line := chart.Series{Colour: chart.Black, Line: theoryWidth, Label: "regression, slope " + chart.Number(slope, 3)}
	var means []float64
	for _, s := range c.Series {
		means = append(means, s.X...)
	}
	for _, mean := range []float64{slices.Min(means), slices.Max(means)} {
		line.Add(mean, intercept+slope*mean)
	}
	c.Series = append(c.Series, line)
	return c, nil
}

// groupRadius is a little under the usual, since each cell has many markers.
const groupRadius = 2.2

// groupsChart draws each recorded train's curve of mean against SD, from groups of 20 intervals.
func groupsChart(dir *results.Dir, spec plotspec.Spec) (*chart.Chart, error) {
	spec.X, spec.Y, spec.Log = column.Mean, column.SD, "xy"
	v, err := newView(dir, spec, declaration{table: results.Groups.Name})
	if err != nil {
		return nil, err
	}
	if len(v.rows) > mostKeys {
		v.spec.By = []string{} // all are drawn alike
	}
	profiles, err := v.loadProfiles()
	if err != nil {
		return nil, err
	}
	for _, p := range profiles {
		s := p.style
		s.X, s.Y = p.column(column.Mean), p.column(column.SD)
		s.XErr, s.YErr = p.column(column.SE(column.Mean)), p.column(column.SE(column.SD))
		s.Marker = groupRadius
		s.Line = fineWidth
		s.Dash = chart.Dotted
		v.chart.Series = append(v.chart.Series, s)
	}
	v.chart.Title = "Groups of 20 intervals, averaged by mean"
	v.chart.Note = errorBarNote
	return v.chart, nil
}
