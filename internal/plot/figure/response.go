package figure

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// Response draws the recorded trials of one row: its raster beside its PSTH.
func Response(dir *results.Dir, name string) ([]byte, error) {
	charts, err := responseCharts(dir, name)
	if err != nil {
		return nil, err
	}
	return chart.Render(chart.Page{Format: "png"}, pageColumns, charts...)
}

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

// Tuning draws the rate of each recorded cell against a condition.
func Tuning(dir *results.Dir, condition string) ([]byte, error) {
	v, err := newView(dir, plotspec.Spec{X: condition, Y: column.Rate, By: []string{column.File, column.Cell}}, declaration{})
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
		return chart.Render(chart.Page{Format: "png"}, 1, c)
	}
	groups, err := v.groups(v.spec.By)
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		c.Series = append(c.Series, v.points(g.rows, guidedMarkers(g.style)))
	}
	return chart.Render(chart.Page{Format: "png"}, 1, c)
}
