package figure

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// psth is the peristimulus time histogram: the rate against the time in a trial.
type psth struct{}

func (psth) declare() declaration {
	return declaration{
		rules:       plotspec.Kind{Name: "psth", NeedsKey: "trials.count"},
		table:       stats.PSTH.Name,
		moreColumns: func(*results.Dir) []string { return []string{column.Trials} },
	}
}

func (psth) draw(v *view) error {
	v.chart.X.MarksZero = true
	return v.rates("ms", column.Rate, "Time (ms)", stats.Label(column.Rate))
}
