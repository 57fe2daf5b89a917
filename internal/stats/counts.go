package stats

import (
	"context"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/models"
)

// The keys of counting.
var (
	CountWindowMS = duration(column.CountWindow, 1000)
	CountStart    = Typed[string]{Key{Name: column.CountStart, Default: "running", Choices: []string{"running", "rested"}, Simulated: true}}
)

// Rested reports whether each counting window starts with a rested cell.
func (o Options) Rested() bool { return CountStart.Of(o) == "rested" }

// countsMeasure counts spikes in windows of time.
var countsMeasure = measure{
	keys:   []Key{CountWindowMS.Key, CountStart.Key},
	fits:   countsFit,
	spans:  func(o Options) []float64 { return []float64{CountWindowMS.Of(o)} },
	stores: []any{countSums{}, countResult{}},
	tally:  tallyCounts,
	report: reportCounts,
	theory: countsTheory,
	columns: func(Options) []column.Column {
		return append([]column.Column{
			{Name: column.CountWindow, Label: "Counting window (ms)"},
			{Name: column.CountStart, Kind: column.Text, Label: "Counting starts"},
			{Name: "count_windows", Kind: column.Int, Label: "Counting windows"}},
			countColumns...)
	},
	table: &Table{Table: CountHistogram, Rows: countRows},
	revisions: []revision{{2, func(r *Result, _ Origin) bool {
		windows := r.Get("count_windows")
		return windows > 0 && varianceSkew/windows*skewWidening > leastWidening-1
	}, "the error bars of its counts are too narrow for so few windows"}},
	reportRevisions: []revision{narrowVarianceBar("count_windows")},
}

// narrowVarianceBar marks the rows whose error is under leastVarianceBar. The named column has their number of counts.
func narrowVarianceBar(counts string) revision {
	return revision{4, func(r *Result, _ Origin) bool {
		return r.Get(column.SE(column.CountVar)) < r.Get(column.CountVar)*leastVarianceBar(r.Get(counts))
	}, "the errors of its count_var and fano may be too narrow for so few counts"}
}

var countColumns = slices.Concat(estimated(column.CountMean, "Mean count (spikes)"), estimated(column.CountVar, "Variance of count (spikes²)"),
	estimated(column.Fano, "Fano factor (variance / mean)"))

// CountHistogram is the table of how many windows had each count.
var CountHistogram = column.Joined("count_histogram", []string{"spikes", "count", "fraction", "theory_fraction"}, "spikes", "count")

func countsFit(o Options, maxMS float64) *Objection {
	if window := CountWindowMS.Of(o); maxMS/window > MaxBins {
		return object([]string{CountWindowMS.Name, "max_isi_ms"},
			"count_window_ms = %g makes %.3g windows within max_isi_ms = %g, over the limit of %d; lengthen them, or lower max_isi_ms",
			window, maxMS/window, maxMS, MaxBins)
	}
	return nil
}

type countSums struct {
	Windows        batchSums // count, sum and sum of squares
	CountHistogram Histogram
}

func (s *countSums) mergeInto(t *Tally) {
	into := part[countSums](&t.parts)
	into.Windows.merge(&s.Windows)
	into.CountHistogram.merge(s.CountHistogram)
}

type countResult struct {
	CountHistogram Histogram
	CountTheory    []float64
}

func tallyCounts(_ context.Context, _ *Meter, t *Tally, set Settings, s *trains) error {
	switch {
	case s.Rested != nil:
		t.countRested(set, s.whole)
	case s.Observed != nil:
		t.countObserved(set, s.Observed, s.Batches)
	case s.Watch != nil:
		t.countStretches(set, s.Watch)
	case len(s.whole.x) > 0:
		t.countRunning(set, s.whole, s.Uniform)
	}
	return nil
}

// leastWindows is the fewest whose variance can be given an error.
const leastWindows = 8

// hasEnoughWindows goes by those that were expected, where that is known. To go by those that came would give
// errors to just the samples whose intervals happened to be long, and so whose counts are too low.
func hasEnoughWindows(windows float64, set Settings) bool {
	if set.ExpectedMS == 0 {
		return windows >= leastWindows
	}
	return set.ExpectedMS >= leastWindows*CountWindowMS.Of(set.Options) && windows >= leastWindows/2
}

func reportCounts(t *Tally, r *Result, set Settings) {
	if t.Intervals == 0 {
		return
	}
	c, window := part[countSums](&t.parts), CountWindowMS.Of(set.Options)
	if set.Rested() && t.Censored > 0 && window > set.patience() {
		r.Doubt("rested counts are null, since an interval was given up before its window was over; raise max_isi_ms to count_window_ms")
		return
	}
	part[countResult](&r.parts).CountHistogram = c.CountHistogram
	windows := float64(c.CountHistogram.Total())
	r.Set("count_windows", windows)
	enough := hasEnoughWindows(windows, set)
	if !enough {
		r.Doubt("there are only %.0f counting windows, so counts or their errors are null; shorten count_window_ms, or give more intervals", windows)
	}
	if windows == 0 {
		return
	}
	mean, variance := c.Windows.meanAndVariance(countShift(set))
	floor := 0.0
	if r.Get(column.SD) > 0 {
		floor = unseenBar(windows)
	}
	report := func(name string, e estimate, skewSquared, floor float64) {
		bar := c.Windows.bar(e, skewSquared, set)
		bar.se = max(bar.se, floor)
		if enough {
			r.estimate(name, e.value, bar)
		} else {
			r.Set(name, e.value)
		}
	}
	report(column.CountMean, mean, 0, floor)
	if windows > 1 {
		floor = max(floor, variance.value*leastVarianceBar(windows))
		report(column.CountVar, variance, varianceSkew/windows, floor)
		report(column.Fano, variance.over(mean), varianceSkew/windows, floor/mean.value)
	}
}

func countsTheory(r *Result, set Settings, known *models.Theory) {
	window, rested := CountWindowMS.Of(set.Options), set.Rested()
	// MeanMS is of the intervals up to max_isi_ms, and Counts of a train with none cut out.
	censors := known.Below != nil && known.Below(set.MaxMS) < 1-1e-6
	switch {
	case known.Counts != nil && (rested || !r.cut):
		mean, variance, chance := known.Counts(window, rested)
		r.Set(column.Theory(column.CountMean), mean)
		r.Set(column.Theory(column.CountVar), variance)
		c := part[countResult](&r.parts)
		for n := c.CountHistogram.First; chance != nil && n < c.CountHistogram.End(); n++ {
			c.CountTheory = append(c.CountTheory, chance(n))
		}
	case !rested && !censors:
		r.Set(column.Theory(column.CountMean), window/known.MeanMS)
	}
}

func countRows(r *Result, _ Options, add func(...float64)) {
	c := part[countResult](&r.parts)
	all := float64(c.CountHistogram.Total())
	for i, n := range c.CountHistogram.Counts {
		add(float64(c.CountHistogram.First+i), float64(n), float64(n)/all, element(c.CountTheory, i))
	}
}
