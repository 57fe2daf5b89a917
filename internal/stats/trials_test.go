package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"spikesweep/internal/output/column"
)

const testTrials, testTrialMS, testPSTHBinMS, testTrialsKept = 200, 20.0, 5.0, 70

func trialsOf(spikesMS ...[]float64) (s Sample) {
	for _, times := range spikesMS {
		s.Trials = append(s.Trials, Trial{SpikesMS: times})
	}
	return s
}

// measuredTrials returns a result, and the spikes that it should count: those after 0 and up to the trial's end.
// They lie on a grid of 1 ms, so that many fall on an edge, and about one trial in eight has none.
func measuredTrials(t *testing.T) (r *Result, set Settings, counted [][]float64) {
	const perChunk = 50
	random := rand.New(rand.NewPCG(1, 0))
	trials := make([][]float64, testTrials)
	counted = make([][]float64, testTrials)
	for i := range trials {
		for ms := 0.0; ms < testTrialMS+5; ms++ {
			if random.IntN(10) > 0 {
				continue
			}
			trials[i] = append(trials[i], ms)
			if ms > 0 && ms <= testTrialMS {
				counted[i] = append(counted[i], ms)
			}
		}
	}
	var chunks []Sample
	for first := 0; first < testTrials; first += perChunk {
		chunk := trialsOf(trials[first : first+perChunk]...)
		chunk.Index = int64(first)
		chunks = append(chunks, chunk)
	}
	slices.Reverse(chunks) // chunks may finish in any order
	set = Settings{MaxMS: 1e4, TypicalMS: 6, Options: Options{
		"trials.count":       int64(testTrials),
		"trials.duration_ms": testTrialMS,
		"trials.bin_ms":      testPSTHBinMS,
		"trials.keep":        int64(testTrialsKept),
	}}
	return resultOf(t, set, chunks...), set, counted
}

func TestLatenciesAndCountsOfTrials(t *testing.T) {
	r, _, trials := measuredTrials(t)
	var counts, latencies []float64
	for _, times := range trials {
		counts = append(counts, float64(len(times)))
		if len(times) > 0 {
			latencies = append(latencies, times[0])
		}
	}
	wantValue(t, r, "trials", testTrials)
	wantValue(t, r, Responded, float64(len(latencies))/testTrials)
	// Agresti and Coull add two trials with a spike, and two without.
	padded := float64(len(latencies)+2) / (testTrials + 4)
	wantValue(t, r, column.SE(Responded), math.Sqrt(padded*(1-padded)/(testTrials+4)))
	wantValue(t, r, Latency, stat.Mean(latencies, nil))
	wantValue(t, r, column.SE(Latency), plainError(latencies))
	wantValue(t, r, LatencySD, stat.StdDev(latencies, nil))
	mean, variance := stat.MeanVariance(counts, nil)
	wantValue(t, r, column.CountMean, mean)
	wantValue(t, r, column.SE(column.CountMean), plainError(counts))
	wantValue(t, r, column.CountVar, variance)
	wantValue(t, r, column.Fano, variance/mean)
}

func TestABinOfThePSTHIncludesItsUpperEdge(t *testing.T) {
	r, set, trials := measuredTrials(t)
	var means, errors []float64
	for low := 0.0; low < testTrialMS; low += testPSTHBinMS {
		ratesHz := make([]float64, len(trials))
		for i, times := range trials {
			for _, ms := range times {
				if low < ms && ms <= low+testPSTHBinMS {
					ratesHz[i] += 1000 / testPSTHBinMS
				}
			}
		}
		means = append(means, stat.Mean(ratesHz, nil))
		errors = append(errors, plainError(ratesHz))
	}
	table := columnsOf(t, r, set, PSTH)
	wantColumn(t, table, "low_ms", 0, 5, 10, 15)
	wantColumn(t, table, "high_ms", 5, 10, 15, 20)
	wantColumn(t, table, column.Rate, means...)
	wantColumn(t, table, column.SE(column.Rate), errors...)
}

func TestTheRasterHasTheFirstTrialsInOrder(t *testing.T) {
	r, set, trials := measuredTrials(t)
	var numbers []float64
	for i, times := range trials[:testTrialsKept] {
		numbers = append(numbers, slices.Repeat([]float64{float64(i)}, len(times))...)
	}
	table := columnsOf(t, r, set, Raster)
	wantColumn(t, table, "trial", numbers...)
	wantColumn(t, table, "time_ms", slices.Concat(trials[:testTrialsKept]...)...)
}

func TestATrialThatWasCutShortUnsettlesTheRow(t *testing.T) {
	sample := trialsOf([]float64{1, 2}, []float64{3})
	sample.Trials[1].Incomplete = true
	set := Settings{Options: Options{"trials.count": int64(2), "trials.duration_ms": testTrialMS}, MaxMS: 1e4}
	if r := resultOf(t, set, sample); r.Status != Unsettled {
		t.Errorf("the status is %s", r.Status)
	}
}

func TestFewTrialsGiveNoErrors(t *testing.T) {
	for _, n := range []int{1, leastWindows - 1, leastWindows} {
		set := Settings{Options: Options{"trials.count": int64(n), "trials.duration_ms": 1.0}, MaxMS: 1e4}
		r := resultOf(t, set, trialsOf(slices.Repeat([][]float64{{0.5}}, n)...))
		se := math.NaN()
		if n == leastWindows {
			se = 3 / z95 / leastWindows // the rule of three
		}
		wantValue(t, r, Responded, 1)
		wantValue(t, r, column.SE(Responded), se)
		wantColumn(t, columnsOf(t, r, set, PSTH), column.SE(column.Rate), 1000*se)
	}
}
