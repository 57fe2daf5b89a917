package figure

import (
	"errors"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// responseCharts draws the recorded trials of one row: its raster beside its PSTH.
func responseCharts(dir *results.Dir, name string) ([]*chart.Chart, error) {
	rates, err := ofCell(dir, name, psth{}.declare())
	if err != nil {
		return nil, err
	}
	profiles, err := rates.profiles()
	if err != nil {
		return nil, err
	}
	p := profiles[0]
	window := []float64{p.column("low_ms")[0], p.column("high_ms")[p.data.Len()-1]}
	curve, note := rateInSteps(p, rates.binsToJoin(p))
	rates.chart.X = chart.Axis{Label: "Time (ms)", Range: window, MarksZero: true}
	rates.chart.Y = chart.Axis{Label: stats.Label(column.Rate), Zero: true}
	rates.chart.Title, rates.chart.Note = "PSTH", note
	rates.chart.Series = []chart.Series{curve}

	spikes, err := ofCell(dir, name, raster{}.declare())
	if err != nil {
		return nil, err
	}
	spikes.chart.X.Range = window
	spikes.chart.Y.Range = []float64{-1, min(rates.summary.Get(column.Trials).Number(p.row), stats.TrialKeep.High)} // the empty trials too
	ticks := &chart.Chart{Empty: "no spike is kept"}
	if (raster{}).draw(spikes) == nil {
		ticks = spikes.panels[0]
	}
	ticks.Title = name
	return []*chart.Chart{ticks, rates.chart}, nil
}

// tuningChart draws the rate of each recorded cell against the condition, whose column follows that of the cell.
func tuningChart(dir *results.Dir, spec plotspec.Spec) (*chart.Chart, error) {
	names := column.Names(dir.Columns)
	conditions := dir.Columns[slices.Index(names, column.Cell)+1 : max(slices.Index(names, column.Status), slices.Index(names, column.Cell)+1)]
	if len(conditions) != 1 || conditions[0].Kind == column.Text {
		return nil, errors.New("it needs one condition, which is a number; for others give x, y and by")
	}
	condition := conditions[0].Name
	spec.X, spec.Y, spec.By = condition, column.Rate, []string{column.File, column.Cell}
	v, err := newView(dir, spec, declaration{})
	if err != nil {
		return nil, err
	}
	c := v.chart
	c.Y.Zero = true
	c.Note = errorBarNote
	if v.count(v.rows, v.spec.By...) > mostKeys {
		c.Note = "The cells are too many for a legend or error bars."
		for _, rows := range v.split(v.rows, v.spec.By...) {
			c.Series = append(c.Series, chart.Series{X: v.numbers(condition, rows), Y: v.numbers(column.Rate, rows), Colour: chart.Grey, Line: faintWidth})
		}
		return c, nil
	}
	groups, err := v.groups(v.spec.By)
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		c.Series = append(c.Series, v.points(g.rows, guidedMarkers(g.style)))
	}
	return c, nil
}
