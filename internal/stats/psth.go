package stats

import (
	"math"
	"slices"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
)

// PSTH is the table of the rate in each bin (low, high] of a trial. A spike on a grid so falls in the step that made it.
var PSTH = column.Joined("psth", []string{"low_ms", "high_ms", column.Rate, column.SE(column.Rate)})

func checkTrialBins(o Options) *Objection {
	const mostBins = 100_000
	isWhole := func(x float64) bool { return math.Abs(x-math.Round(x)) <= portmath.EdgeSlack }
	bins, first := TrialDurationMS.Of(o)/TrialBinMS.Of(o), TrialFromMS.Of(o)/TrialBinMS.Of(o)
	switch {
	case bins > mostBins || bins < 0.5 || !isWhole(bins):
		return object([]string{TrialBinMS.Name, TrialDurationMS.Name}, "duration_ms over bin_ms is %.6g; it must be a whole number from 1 to %d", bins, mostBins)
	case bins-first > mostBins || bins-first < 0.5 || !isWhole(first):
		return object([]string{TrialFromMS.Name}, "from_ms must be a multiple of bin_ms = %g, and lie from 1 to %d bins before duration_ms", TrialBinMS.Of(o), mostBins)
	}
	return nil
}

// trialEdges are those of the bins of a PSTH, of which the first is so many bins after t = 0.
type trialEdges struct {
	grid        portmath.Grid
	first, bins int
}

func newTrialEdges(o Options) trialEdges {
	binMS := TrialBinMS.Of(o)
	first := int(math.Round(TrialFromMS.Of(o) / binMS))
	return trialEdges{portmath.NewGrid(binMS), first, int(math.Round(TrialDurationMS.Of(o)/binMS)) - first}
}

func (e trialEdges) at(i int) float64 { return e.grid.At(int64(e.first + i)) }

// A trialBinner counts the spikes of one batch after another.
type trialBinner struct {
	fromMS, toMS, binsPerMS float64
	counts, squares         []int64
	spikesMS                []float64
}

func newTrialBinner(into *trialSums, o Options) *trialBinner {
	bins := newTrialEdges(o).bins
	into.TrialBins.Counts = make([]int64, bins)
	into.TrialSquares.Counts = make([]int64, bins)
	return &trialBinner{fromMS: TrialFromMS.Of(o), toMS: TrialDurationMS.Of(o), binsPerMS: 1 / TrialBinMS.Of(o),
		counts: into.TrialBins.Counts, squares: into.TrialSquares.Counts}
}

// add takes a batch's spikes in order. The square of a bin's count grows by 2n + 1 with its spike n + 1.
func (b *trialBinner) add(batch []Trial) {
	spikesMS := batch[0].Within(b.fromMS, b.toMS)
	if len(batch) > 1 {
		b.spikesMS = b.spikesMS[:0]
		for _, trial := range batch {
			b.spikesMS = append(b.spikesMS, trial.Within(b.fromMS, b.toMS)...)
		}
		slices.Sort(b.spikesMS)
		spikesMS = b.spikesMS
	}
	last, inBin, slack := -1, int64(0), batch[0].slackMS()
	for _, ms := range spikesMS {
		bin := min(int((ms-b.fromMS-slack)*b.binsPerMS), len(b.counts)-1)
		if bin != last {
			last, inBin = bin, 0
		}
		b.counts[bin]++
		b.squares[bin] += 2*inBin + 1
		inBin++
	}
}

type trialResult struct{ PSTHHz, PSTHSE []float64 }

func (s *trialSums) reportPSTH(r *Result, trials float64, set Settings) {
	psth, perSpike := part[trialResult](&r.parts), 1000/TrialBinMS.Of(set.Options)/trials
	n, least := float64(s.TrialCounts.Batches), set.unseenTrials()*float64(set.TrialsInBatch())
	widening := 1.0
	if set.TrialsInBatch() > 1 { // which may be few, however many the trials
		widening = studentOverNormal(n - 1)
	}
	for i, count := range s.TrialBins.Counts {
		spikes := float64(count)
		spread := (float64(s.TrialSquares.Counts[i]) - spikes*spikes/n) * n / (n - 1)
		se := math.NaN()
		if n >= leastWindows {
			se = perSpike * max(widening*math.Sqrt(max(spread, 0)), least)
		}
		psth.PSTHHz = append(psth.PSTHHz, perSpike*spikes)
		psth.PSTHSE = append(psth.PSTHSE, se)
	}
}

func psthRows(r *Result, o Options, add func(...float64)) {
	psth, edges := part[trialResult](&r.parts), newTrialEdges(o)
	for i, hz := range psth.PSTHHz {
		add(edges.at(i), edges.at(i+1), hz, psth.PSTHSE[i])
	}
}
