package stats

import (
	"context"
	"math"
	"slices"

	"spikesweep/internal/output/column"
)

// The keys of the noise that trials share. A draw is one sample of that noise.
var (
	Frozen  = Typed[Names]{Key{Name: TrialsTable + "frozen", Default: Names(""), Most: 64, Simulated: true}}
	Repeats = Typed[int64]{Key{Name: TrialsTable + "repeats", Default: int64(0), Low: 1, High: TrialCount.High, Simulated: true}}
)

// mostRepeats lets a chunk hold all the trials of a draw.
const mostRepeats = 1 << 12

// frozenMeasure is the correlation of the counts of two trials of one draw.
var frozenMeasure = measure{
	keys:    []Key{Frozen.Key, Repeats.Key},
	when:    inTrials,
	check:   checkRepeats,
	wanted:  func(o Options) bool { return o.Has(Repeats.Key) },
	stores:  []any{drawSums{}},
	tally:   tallyDraws,
	report:  reportDraws,
	columns: func(Options) []column.Column { return estimated(column.CountCorr, "Correlation of counts") },
}

// TrialsInDraw returns how many trials in a row share a draw, or 0 if all do.
func (o Options) TrialsInDraw() int64 {
	if Repeats.Of(o) == TrialCount.Of(o) {
		return 0
	}
	return Repeats.Of(o)
}

// SizeColumn returns the column that says how large a row's sample was.
func (o Options) SizeColumn() string {
	if o.Trials() {
		return column.Trials
	}
	return column.Intervals
}

// TrialsInBatch returns how many trials in a row are not independent. Trials that all share one draw are, given that draw.
func (o Options) TrialsInBatch() int { return int(max(o.TrialsInDraw(), 1)) }

func checkRepeats(o Options) *Objection {
	at, repeats, count := []string{Repeats.Name}, Repeats.Of(o), TrialCount.Of(o)
	switch {
	case !o.Has(Frozen.Key):
		return object(at, `nothing is frozen for the trials to share; name it, as in frozen = ["common"]`)
	case count%repeats != 0:
		return object(at, "count = %d is no multiple of repeats = %d; change either", count, repeats)
	case o.TrialsInDraw() > mostRepeats:
		return object(at, "at most %d trials can share a draw, unless all do; for a few large draws, leave this out and use replicates", mostRepeats)
	}
	return nil
}

type drawSums struct {
	// Draws has the trials, their counts, the squares of those, and the products of two.
	Draws batchSums
}

func (s *drawSums) mergeInto(t *Tally) { part[drawSums](&t.parts).Draws.merge(&s.Draws) }

func tallyDraws(_ context.Context, _ *Meter, t *Tally, set Settings, s *trains) error {
	for draw := range slices.Chunk(s.Trials, set.TrialsInBatch()) {
		sum, square := countsOf(draw, 0, TrialDurationMS.Of(set.Options))
		part[drawSums](&t.parts).Draws.add(float64(len(draw)), sum, square, float64(sum*sum)-square)
	}
	return nil
}

func reportDraws(t *Tally, r *Result, set Settings) {
	draws, others := &part[drawSums](&t.parts).Draws, float64(set.TrialsInBatch()-1)
	if others == 0 {
		r.Doubt("count_corr needs several draws, of two or more trials each; change repeats")
		return
	}
	totals := draws.totals()
	mean, spread := meanAndSpread(totals)
	corr := totals[3].over(totals[0].times(constant(others))).minus(mean.times(mean)).over(spread)
	n := float64(draws.Batches)
	// A sample's correlation is skewed away from 1, which the spread of few draws does not show.
	least := max(unseenBar(n), (1-float64(corr.value*corr.value))*leastVarianceBar(n)/math.Sqrt(others*(others+1)))
	r.estimateOfTrials(column.CountCorr, draws, corr, varianceSkew/n, least, set)
}
