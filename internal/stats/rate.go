package stats

import (
	"context"
	"math"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
)

// rateMeasure is the spikes over all the time observed. Where nothing is censored that is
// the reciprocal of the mean interval, which is free of the rounding of a count.
var rateMeasure = measure{
	bare:    true,
	stores:  []any{rateSums{}},
	tally:   tallyRate,
	report:  reportRate,
	columns: func(Options) []column.Column { return estimated(column.Rate, "Rate (spikes/s)") },
	revisions: []revision{
		{2, func(r *Result, _ Origin) bool { return r.Get(column.Censored) > 0 },
			"its rate, counts and spectrum leave out the time of its censored intervals, or are missing"},
		{4, mayHaveFallen, "if some of its trains fell silent for good, its rate is wrong"},
	},
	reportRevisions: []revision{
		{4, func(r *Result, _ Origin) bool { return r.Status == Silent },
			"the error bar of its rate may be too narrow for so few spikes, and any theory is left out"},
	},
}

// mayHaveFallen says whether a saved row has so few censored intervals that each may be the last of its train.
func mayHaveFallen(r *Result, of Origin) bool {
	const trainsOfAChunk, leastInTrain = 64, 100 // intervals, in a row of several chunks
	return of.Memory && r.Status == Censored && r.Get(column.Censored) <= trainsOfAChunk+r.Get(column.Intervals)/leastInTrain
}

// Z95 is how many error bars cover the truth 95% of the time.
const Z95 = z95

// PoissonBar returns the error, in Hz, of the rate of so many spikes in a time. Z95 of it reach the upper
// 97.5% limit of a Poisson count, in the form of Wilson & Hilferty: 3.7 spikes if none was seen.
func PoissonBar(spikes, watchedMS float64) float64 {
	next := spikes + 1
	root := 1 - 1/(9*next) + z95/(3*math.Sqrt(next))
	limit := float64(next * root * root * root)
	return 1000 * (limit - spikes) / z95 / watchedMS
}

type rateSums struct {
	Timed batchSums // spikes, and the time in which they came
	// GivenUp counts the intervals whose end is not known, and Lapsed the stretches that
	// began in a silence of over max_isi_ms.
	GivenUp, Lapsed int64
	Falls           fallenSums
}

func (s *rateSums) mergeInto(t *Tally) {
	into := part[rateSums](&t.parts)
	into.Timed.merge(&s.Timed)
	into.GivenUp += s.GivenUp
	into.Lapsed += s.Lapsed
	into.Falls.merge(s.Falls)
}

func tallyRate(_ context.Context, _ *Meter, t *Tally, set Settings, s *trains) error {
	into, w := part[rateSums](&t.parts), s.whole
	if s.Watch != nil {
		into.Falls.add(s.Watch)
	}
	for i := range w.Batches {
		all := w.edges[i+1] - w.edges[i]
		if s.Watch != nil {
			into.Timed.add(float64(all), set.StretchMS)
			if s.Watch.Trains[i].Lapsed {
				into.Lapsed++
			}
			continue
		}
		ended := w.bounds[i+1] - w.bounds[i]
		into.Timed.add(float64(ended), w.duration(i, set)+float64(float64(all-ended)*set.patience()))
		into.GivenUp += int64(all - ended)
	}
	return nil
}

// rate returns the rate in spikes/s, and the sums that it is a function of.
func (t *Tally) rate(set Settings) (estimate, *batchSums) {
	sums := part[rateSums](&t.parts)
	timed := t.Censored+sums.GivenUp+sums.Lapsed > 0 && t.Version > 1 && sums.Timed.Batches > 0
	switch {
	case timed:
		totals := sums.Timed.totals()
		return constant(1000).times(totals[0].over(totals[1])), &sums.Timed
	case t.Intervals == 0:
		return constant(math.NaN()), &sums.Timed
	}
	mean, _ := t.moments().meanAndVariance(set.TypicalMS)
	return constant(1000).over(mean), t.moments()
}

// RateAndError returns the rate in spikes/s and its plain standard error.
func (t *Tally) RateAndError(set Settings) (hz, se float64) {
	rate, from := t.rate(set)
	return rate.value, from.standardError(rate)
}

// inTime reports whether the counts and the spectrum are of the train with nothing cut out of it.
func (t *Tally) inTime() bool {
	return part[rateSums](&t.parts).GivenUp == 0 && (t.Version > 1 || t.Censored == 0)
}

func reportRate(t *Tally, r *Result, set Settings) {
	rate, from := t.rate(set)
	r.estimate(column.Rate, rate.value, from.bar(rate, 0, set))
	r.cut = !t.inTime()
	sums := part[rateSums](&t.parts)
	sums.Falls.report(r, t.Intervals, sums.Timed.Batches)
	switch {
	case sums.GivenUp > 0:
		r.Doubt("%d intervals were given up after %g ms: the rate counts that much silence for each, and running counts and the spectrum leave them out",
			sums.GivenUp, set.patience())
	case sums.Lapsed > 0 && t.Intervals+t.Censored == 0:
		r.Status = Silent
		r.Set(column.SE(column.Rate), PoissonBar(0, float64(sums.Timed.Batches)*set.StretchMS))
		r.Doubt("it did not fire in %g ms of any of %d trains", portmath.Round(set.StretchMS, 3), sums.Timed.Batches)
	case sums.Lapsed > 0 && t.Censored == 0:
		if r.Status == OK {
			r.Status = Censored
		}
		r.Doubt("%d of %d trains were in a silence of over max_isi_ms = %g, which the rate counts and the moments do not", sums.Lapsed, sums.Timed.Batches, set.MaxMS)
	case t.Intervals+t.Censored == 0 && set.StretchMS > 0:
		r.Unsettle("no interval began in the time measured; raise intervals")
	}
}
