package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestFractionsAndHazardsCountCensoredIntervals(t *testing.T) {
	// Of eight intervals, half of those that reach a bin of 2 ms end in it.
	set := Settings{Options: Options{"isi_bin_ms": 2.0}, MaxMS: 100}
	r := resultOf(t, set, oneTrain(1, 3, 3, 3, 3, 5, 5, 7, math.Inf(1)))
	table := columnsOf(t, r, set, ISIHistogram)
	wantColumn(t, table, "low_ms", 2, 4, 6)
	wantColumn(t, table, "high_ms", 4, 6, 8)
	wantColumn(t, table, "fraction", 0.5, 0.25, 0.125)
	wantColumn(t, table, "hazard_hz", math.Ln2/0.002, math.Ln2/0.002, math.NaN())
	// Greenwood's formula: ended / (reached · survived).
	wantColumn(t, table, "hazard_hz_se", math.Sqrt(4.0/(8*4))/0.002, math.Sqrt(2.0/(4*2))/0.002, math.NaN())
}

func TestAHazardsErrorGrowsWithTheScatterBetweenTrains(t *testing.T) {
	fast, slow := regularTimes(100, 10), regularTimes(100, 20)
	set := Settings{Options: Options{"isi_bin_ms": 10.0}, MaxMS: 100, StretchMS: 100}
	r := resultOf(t, set, stretchesOf(100, fast, fast, slow, slow))
	// The first bin ends 20 of the 30 intervals, all of them in two trains.
	greenwood := math.Sqrt(20.0/(30*10)) / 0.01
	overPoisson := 4 * stat.Variance([]float64{10, 10, 0, 0}, nil) / 20
	wantColumn(t, columnsOf(t, r, set, ISIHistogram), "hazard_hz_se", greenwood*math.Sqrt(overPoisson), math.NaN())
}

func TestLogarithmicBinsOnBothSidesOfOneMillisecond(t *testing.T) {
	set := Settings{Options: Options{"isi_bins": "log", "isi_bins_per_decade": int64(1)}, MaxMS: 1000}
	table := columnsOf(t, resultOf(t, set, oneTrain(1, 0.05, 0.5, 0.7, 1, 20, 100)), set, ISIHistogram)
	wantColumn(t, table, "low_ms", 0.01, 0.1, 1, 10, 100)
	wantColumn(t, table, "count", 1, 2, 1, 1, 1)
}
