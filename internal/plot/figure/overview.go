package figure

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// ofCell returns the view of one recorded cell.
func ofCell(dir *results.Dir, name string, declared declaration) (*view, error) {
	return newView(dir, plotspec.Spec{Where: map[string][]any{column.Case: {name}}}, declared)
}

// overviewCharts draws one recorded train: its rate over time, histogram, correlogram and spectrum.
func overviewCharts(dir *results.Dir, name string) ([]*chart.Chart, error) {
	var charts []*chart.Chart
	for _, panel := range []struct {
		title    string
		declared declaration
		draw     func(*view) error
	}{
		{name, declaration{table: results.Rate.Name}, (*view).rateOverTime},
		{"Intervals", isiHistogram{}.declare(), (*view).recordedHistogram},
		{"Serial correlation", correlogram{}.declare(), (*view).bothCorrelograms},
		{"Spectrum", spectrum{}.declare(), spectrum{}.draw},
	} {
		v, err := ofCell(dir, name, panel.declared)
		if err != nil {
			return nil, err
		}
		if err := panel.draw(v); err != nil {
			v.chart = &chart.Chart{Empty: "not measured, or the train is too short for it"}
		}
		v.chart.Title = panel.title
		charts = append(charts, v.chart)
	}
	return charts, nil
}

func (v *view) rateOverTime() error {
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	p := profiles[0]
	s := chart.Series{Colour: p.style.Colour, Line: curveWidth}
	for i, rate := range p.column("rate_hz") {
		s.Add(p.column("low_s")[i], rate)
		s.Add(p.column("high_s")[i], rate)
	}
	v.chart.X = chart.Axis{Label: "Time (s)", Zero: true}
	v.chart.Y = chart.Axis{Label: stats.Label(column.Rate), Zero: true}
	v.chart.Series = []chart.Series{s}
	return nil
}

// bothCorrelograms sets the correlation within segments of 20 beside that of the whole train.
func (v *view) bothCorrelograms() error {
	err := correlogram{}.draw(v)
	if err != nil {
		return err
	}
	v.chart.Series[len(v.chart.Series)-1].Label = "whole train"
	v.addCorrelogram(v.rows[0], column.Segment, chart.Series{Label: "in segments of 20", Colour: chart.Colour(1), Shape: 1})
	return nil
}

func (v *view) recordedHistogram() error {
	_, err := v.widenedHistogram()
	return err
}
