package stats

import (
	"math"
	"slices"
	"testing"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/output/column"
)

// allowedErrors is how many standard errors an estimate may lie from the truth.
const allowedErrors = 4.5

// mergedTally measures each sample as a chunk of one row.
func mergedTally(t *testing.T, set Settings, samples ...Sample) *Tally {
	t.Helper()
	meter := Meter{Kernels: kernel.Choose(false)}
	var total Tally
	for _, sample := range samples {
		tally, err := meter.Measure(t.Context(), set, sample)
		if err != nil {
			t.Fatal(err)
		}
		total.Merge(tally)
	}
	return &total
}

func resultOf(t *testing.T, set Settings, samples ...Sample) *Result {
	t.Helper()
	return mergedTally(t, set, samples...).Result(set)
}

// oneTrain is a sample of consecutive intervals. Its windows start at the first spike, as a recording's do.
func oneTrain(batches int, intervals ...float64) Sample {
	return Sample{Intervals: intervals, Trains: 1, Batches: batches}
}

// stretchesOf is a sample of a cell with memory, from the spike times of each train.
// A train should have a spike after spanMS, to end its last interval.
func stretchesOf(spanMS float64, trains ...[]float64) Sample {
	watch := &native.Watch{SpanMS: spanMS}
	for _, times := range trains {
		train := native.Train{LeadMS: math.Inf(1)}
		for i, ms := range times {
			if i == 0 {
				train.LeadMS = ms
			} else {
				train.Intervals = append(train.Intervals, ms-times[i-1])
			}
		}
		watch.Trains = append(watch.Trains, train)
	}
	return Sample{Watch: watch}
}

// renewalTimes returns spike times up to the first after spanMS. next gives the wait from a time on.
func renewalTimes(spanMS float64, next func(nowMS float64) float64) (times []float64) {
	for now := 0.0; now <= spanMS; {
		now += next(now)
		times = append(times, now)
	}
	return times
}

// regularTimes returns the spikes of a clock, from 1 ms up to the first after spanMS.
func regularTimes(spanMS, intervalMS float64) []float64 {
	return renewalTimes(spanMS, func(nowMS float64) float64 {
		if nowMS == 0 {
			return 1
		}
		return intervalMS
	})
}

// countsIn counts the times in each whole window between 0 and endMS.
func countsIn(times []float64, windowMS, endMS float64) []float64 {
	counts := make([]float64, int(endMS/windowMS))
	for _, ms := range times {
		if window := int(ms / windowMS); window < len(counts) {
			counts[window]++
		}
	}
	return counts
}

// columnsOf returns one of a result's tables, by the name of each column.
func columnsOf(t *testing.T, r *Result, set Settings, wanted column.Table) map[string][]float64 {
	t.Helper()
	tables := Tables(set.Options)
	at := slices.IndexFunc(tables, func(table *Table) bool { return table.Name == wanted.Name })
	if at < 0 {
		t.Fatalf("there is no table %s", wanted.Name)
	}
	afterPoint := tables[at].Columns[1:]
	columns := map[string][]float64{}
	tables[at].Rows(r, set.Options, func(values ...float64) {
		for i, c := range afterPoint {
			columns[c.Name] = append(columns[c.Name], values[i])
		}
	})
	return columns
}

// sameButForRounding allows for the float32 that some measures use. NaN equals NaN.
func sameButForRounding(got, want float64) bool {
	return math.Abs(got-want) <= 1e-6*math.Abs(want)+1e-9 || math.IsNaN(got) && math.IsNaN(want)
}

// wantValue checks a column of the summary. NaN stands for a null.
func wantValue(t *testing.T, r *Result, name string, want float64) {
	t.Helper()
	if got := r.Get(name); !sameButForRounding(got, want) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

// wantColumn checks a column of a table.
func wantColumn(t *testing.T, table map[string][]float64, name string, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(table[name], want, sameButForRounding) {
		t.Errorf("%s is %v, want %v", name, table[name], want)
	}
}

// wantWithinErrors checks an estimate that has a standard error.
func wantWithinErrors(t *testing.T, name string, got, want, se float64) {
	t.Helper()
	if !(math.Abs(got-want) <= allowedErrors*se) {
		t.Errorf("%s is %v ± %v, want %v", name, got, se, want)
	}
}
