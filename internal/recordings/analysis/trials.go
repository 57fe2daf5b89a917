package analysis

import (
	"context"
	"slices"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// ofTrials reports whether the rows are of trials, and not of steady trains.
func (o Options) ofTrials() bool { return o.Measure.Has(stats.TrialDurationMS.Key) }

// withTrials returns the measure of a row that has so many.
func withTrials(m stats.Options, trials int) stats.Options {
	return m.With(stats.TrialCount.Key, int64(max(trials, 1)))
}

func trialColumns(m stats.Options) []column.Column {
	return slices.Concat(identityColumns(), stats.Columns(withTrials(m, 1)),
		[]column.Column{{Name: column.Rate}, {Name: column.SE(column.Rate)}, {Name: "spikes", Kind: column.Int}})
}

// measureTrials puts them through the statistics of simulated ones.
func (c *Cell) measureTrials(ctx context.Context, m stats.Options) error {
	count := int(stats.TrialCount.Of(m))
	const mostAdded = 10_000_000
	switch {
	case count > 0 && count < len(c.Trials), count > len(c.Trials)+mostAdded:
		return message.Input("trials.count is %d, and %q has %d trials; give the number that was run, or leave it out", count, c.Name, len(c.Trials))
	case count > 0:
		c.Trials = append(c.Trials, make([]stats.Trial, count-len(c.Trials))...)
	}
	set := stats.Settings{Options: withTrials(m, len(c.Trials)), Recorded: true}
	c.Row = results.Row{Measure: set.Options, Labels: c.labels()}
	if len(c.Trials) == 0 {
		c.Result = stats.Empty(stats.TooFew, 0, 0)
		clear(c.Values)
		c.Set(column.Trials, 0)
		c.warn("it was not observed for the whole of any trial")
		return nil
	}
	meter := stats.Meter{Kernels: kernel.Choose(false)}
	tally, err := meter.Measure(ctx, set, stats.Sample{Trials: c.Trials})
	if err != nil {
		return err
	}
	c.Result = tally.Result(set)
	perSecond := 1000 / (c.WindowMS[1] - max(c.WindowMS[0], 0))
	c.Set(column.Rate, perSecond*c.Get(column.CountMean))
	c.Set(column.SE(column.Rate), perSecond*c.Get(column.SE(column.CountMean)))
	c.Set("spikes", float64(c.Spikes))
	c.Caveats = append(c.Caveats, c.Doubts...)
	if c.MayLackTrials && count == 0 {
		c.warn("it has %d trials, but empty ones after the last row of the file cannot be seen; if more were run, give their number as --set trials.count=N", len(c.Trials))
	}
	return nil
}

// trialPictures returns the response of each row, if they are few, and the cells' tuning to a single condition that is a number.
func (r *Report) trialPictures(apart bool) (all []plotspec.Spec) {
	for _, c := range r.Cells {
		if apart && c.Status == stats.OK {
			all = append(all, c.picture(figure.Response))
		}
	}
	isDrawn := func(c *Cell) bool { return c.Status == stats.OK && c.Condition[0] != "" }
	if len(r.conditions) == 1 && r.conditions[0].Kind != column.Text && slices.ContainsFunc(r.Cells, isDrawn) {
		all = append(all, picture(figure.Tuning, "tuning"))
	}
	return all
}
