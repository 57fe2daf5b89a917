package stats

import (
	"context"
	"math"
	"slices"

	"spikesweep/internal/output/column"
)

// TrialsTable begins the name of each key of [trials].
const TrialsTable = "trials."

// The keys of [trials].
var (
	TrialCount      = Typed[int64]{Key{Name: TrialsTable + "count", Default: int64(0), Low: 1, High: 1e10}}
	TrialDurationMS = duration(TrialsTable+"duration_ms", 0)
	TrialBinMS      = duration(TrialsTable+"bin_ms", 1)
	TrialFromMS     = Typed[float64]{Key{Name: TrialsTable + "from_ms", Default: 0.0, Low: -MaxMS, High: MaxMS}}
)

// Trials reports whether trials are run, in place of a steady state.
func (o Options) Trials() bool { return o.Has(TrialCount.Key) }

// BeforeOnsetMS returns for how long before t = 0 anything of a trial is measured.
func (o Options) BeforeOnsetMS() float64 {
	ms := max(-TrialFromMS.Of(o), 0)
	for _, w := range TrialWindows.Of(o).List() {
		ms = max(ms, -w.FromMS)
	}
	return ms
}

// The columns of trials.
const (
	Latency   = "latency_ms"
	LatencySD = "latency_sd_ms"
	Responded = "responded"
)

// trialsMeasure is the response to a stimulus. Each trial is a batch, or all the trials that share a draw of frozen noise.
var trialsMeasure = measure{
	keys:   []Key{TrialCount.Key, TrialDurationMS.Key, TrialBinMS.Key, TrialFromMS.Key},
	when:   inTrials,
	check:  checkTrialBins,
	stores: []any{trialSums{}, trialResult{}},
	tally:  tallyTrials,
	report: reportTrials,
	columns: func(Options) []column.Column {
		return slices.Concat([]column.Column{{Name: column.Trials, Kind: column.Int, Label: "Trials"}}, estimated(Responded, "Part of trials with a spike"),
			estimated(Latency, "First-spike latency (ms)"), estimated(LatencySD, "SD of latency (ms)"), countColumns)
	},
	table: &Table{Table: PSTH, Rows: psthRows},
	reportRevisions: []revision{
		{4, func(r *Result, _ Origin) bool { return r.Get(column.Trials) < leastWindows },
			"it has too few trials for the standard errors that it gives of responded and the PSTH"},
		{4, func(_ *Result, of Origin) bool { return of.MeansToSettle }, "it was not checked that its cell had settled by t = 0"},
		narrowVarianceBar(column.Trials),
	},
}

type trialSums struct {
	// Each has a count, a sum and a sum of squares.
	TrialCounts, Latencies batchSums
	// Responses has the trials, and those with a spike. It is kept only for batches of several.
	Responses batchSums
	// TrialBins has the spikes in each bin, and TrialSquares the sum of the squares of each batch's.
	TrialBins, TrialSquares Histogram
	Overflowed              int64
}

func (s *trialSums) mergeInto(t *Tally) {
	into := part[trialSums](&t.parts)
	into.TrialCounts.merge(&s.TrialCounts)
	into.Latencies.merge(&s.Latencies)
	into.Responses.merge(&s.Responses)
	into.TrialBins.merge(s.TrialBins)
	into.TrialSquares.merge(s.TrialSquares)
	into.Overflowed += s.Overflowed
}

// trialSlackMS keeps a spike that lies on an edge, but for rounding, in the bin before.
const trialSlackMS = 1e-7

// A Trial is the response to one stimulus, simulated or recorded.
type Trial struct {
	// SpikesMS are in order, and count from t = 0. Those outside the trial are passed over.
	SpikesMS []float64
	// Incomplete says that some are missing, for want of room.
	Incomplete bool
	// StartsCount says that a spike on an edge belongs to the bin or window that starts there, and not to the one that ends.
	StartsCount bool
}

func (t Trial) slackMS() float64 {
	if t.StartsCount {
		return -trialSlackMS
	}
	return trialSlackMS
}

// Within returns the spikes between two times, and those at one of them.
func (t Trial) Within(fromMS, toMS float64) []float64 {
	spikes, slack := t.SpikesMS, t.slackMS()
	for len(spikes) > 0 && spikes[0] <= fromMS+slack {
		spikes = spikes[1:]
	}
	for len(spikes) > 0 && spikes[len(spikes)-1] >= toMS+slack {
		spikes = spikes[:len(spikes)-1]
	}
	return spikes
}

// countsOf returns the sum of some trials' counts between two times, and that of their squares.
func countsOf(trials []Trial, fromMS, toMS float64) (sum, square float64) {
	for _, trial := range trials {
		count := float64(len(trial.Within(fromMS, toMS)))
		sum += count
		square += float64(count * count)
	}
	return sum, square
}

func tallyTrials(_ context.Context, _ *Meter, t *Tally, set Settings, s *trains) error {
	into, durationMS := part[trialSums](&t.parts), TrialDurationMS.Of(set.Options)
	binner := newTrialBinner(into, set.Options)
	for batch := range slices.Chunk(s.Trials, set.TrialsInBatch()) {
		sum, square := countsOf(batch, 0, durationMS)
		into.TrialCounts.add(float64(len(batch)), sum, square)
		var latencies openMoments
		for _, trial := range batch {
			if spikes := trial.Within(0, durationMS); len(spikes) > 0 {
				latencies.add(spikes[0] - set.TypicalMS)
			}
			if trial.Incomplete {
				into.Overflowed++
			}
		}
		if latencies.count > 0 {
			into.Latencies.add(latencies.count, latencies.sum, latencies.square)
		}
		if len(batch) > 1 {
			into.Responses.add(float64(len(batch)), latencies.count)
		}
		binner.add(batch)
	}
	return nil
}

func reportTrials(t *Tally, r *Result, set Settings) {
	s, n := part[trialSums](&t.parts), float64(t.Intervals)
	clear(r.Values)
	r.Set(column.Trials, n)
	if s.Overflowed > 0 {
		r.Unsettle("%d trials had too many spikes to be kept whole; shorten duration_ms", s.Overflowed)
	}
	responses := s.Latencies.totals()[0].value
	r.Set(Responded, responses/n)
	r.Set(column.SE(Responded), s.respondedBar(responses, set))
	r.estimateCounts(&s.TrialCounts, 1, countNames{column.CountMean, column.CountVar, column.Fano}, set)
	if responses > 0 {
		mean, variance := s.Latencies.meanAndVariance(set.TypicalMS)
		r.estimateOfTrials(Latency, &s.Latencies, mean, 0, 0, set)
		r.estimateOfTrials(LatencySD, &s.Latencies, variance.sqrt(), varianceSkew/float64(s.Latencies.Batches), 0, set)
	}
	if responses < n && !set.Spikeless {
		r.Doubt("%.0f trials had no spike, and are not in the latency", n-responses)
	}
	s.reportPSTH(r, n, set)
}

// unseenTrials is how many batches may differ from all that were seen, over 1.96: by the rule of three, up to 3.
func (set Settings) unseenTrials() float64 {
	if set.Deterministic {
		return 0
	}
	return 3 / z95
}

func (s *trialSums) respondedBar(responses float64, set Settings) float64 {
	n := float64(s.TrialCounts.Batches)
	switch least := set.unseenTrials() / n; {
	case n < leastWindows:
		return math.NaN()
	case set.Deterministic:
		return 0
	case s.Responses.Batches > 0:
		totals := s.Responses.totals()
		return max(s.Responses.bar(totals[1].over(totals[0]), 0, set).se, least)
	default:
		centre := (responses + 2) / (n + 4) // Agresti & Coull 1998
		return max(math.Sqrt(centre*(1-centre)/(n+4)), least)
	}
}

// countNames are the columns of some counts. That of the variance may be "".
type countNames struct{ mean, variance, fano string }

// estimateCounts reports the mean of some trials' counts times a factor, their variance and their Fano factor.
func (r *Result) estimateCounts(counts *batchSums, factor float64, names countNames, set Settings) {
	n := float64(counts.Batches)
	least := set.unseenTrials() / n
	mean, variance := counts.meanAndVariance(0)
	r.estimateOfTrials(names.mean, counts, mean.times(constant(factor)), 0, factor*least, set)
	least = max(least, variance.value*leastVarianceBar(n))
	if names.variance != "" {
		r.estimateOfTrials(names.variance, counts, variance, varianceSkew/n, least, set)
	}
	r.estimateOfTrials(names.fano, counts, variance.over(mean), varianceSkew/n, least/mean.value, set)
}

// estimateOfTrials stores an estimate, with an error of at least some size if it has enough batches for one.
func (r *Result) estimateOfTrials(name string, sums *batchSums, e estimate, skewSquared, least float64, set Settings) {
	switch {
	case sums.Batches >= leastWindows:
		r.setMeasured(name, measured{e.value, max(sums.bar(e, skewSquared, set).se, least)})
	case set.Recorded:
		r.Set(name, e.value)
		r.Doubt("under %d trials, or trials with a spike, give no standard errors", leastWindows)
	case set.TrialsInBatch() > 1:
		r.Set(name, e.value)
		r.Doubt("under %d draws, or draws with a spike, give no standard errors; raise count, or lower repeats", leastWindows)
	default:
		r.Set(name, e.value)
		r.Doubt("under %d trials, or trials with a spike, give no standard errors; raise count", leastWindows)
	}
}
