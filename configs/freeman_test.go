package configs_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

// between returns the values of y where x is in [low, high).
func between(table map[string][]float64, x, y string, low, high float64) []float64 {
	from, _ := slices.BinarySearch(table[x], low)
	to, _ := slices.BinarySearch(table[x], high)
	return table[y][from:to]
}

func TestFreemanFig9(t *testing.T) {
	rows := run(t, "freeman2008_fig9", 200_000)
	plain, steady, noisy := rows[0], rows[1], rows[2]
	plain.Is("modes", 1.0)
	claim(t, plain.Get("peak_height") < noisy.Get("peak_height")/10, "without the oscillation there is no tall peak")
	noisy.Near("rate_hz", 13, 0.5)
	claim(t, noisy.Get("modes") >= 5, "there are many modes")

	h := noisy.Table("isi_histogram")
	counts := func(low, high float64) []float64 { return between(h, "low_ms", "count", low, high) }
	for cycle := 1.0; cycle <= 4; cycle++ {
		low := math.Round(29*cycle - 14)
		mode := low + float64(floats.MaxIdx(counts(low, low+28)))
		claim(t, math.Abs(mode-1000.0/35*cycle) <= 3, "mode %v is at %v ms", cycle, mode)
	}
	claim(t, stat.Mean(counts(4, 12), nil) > 2*stat.Mean(counts(12, 20), nil), "a hump at 4 to 12 ms stands over a gap")

	for _, r := range rows[1:] {
		r.Near("peak_hz", 35, 1/5.12)
	}
	claim(t, noisy.Get("peak_width_hz") > steady.Get("peak_width_hz"), "phase noise widens the peak")
	claim(t, noisy.Get("peak_height") < steady.Get("peak_height"), "and lowers it")
	for _, r := range []row{plain, noisy} {
		r.Near("rate_hz", stat.Mean(between(r.Table("spectrum"), "frequency_hz", "power", 80, 100), nil), 0.02*r.Get("rate_hz"))
	}
}

func TestFreemanFig8GammaSpectrum(t *testing.T) {
	r := run(t, "freeman2008_fig8", 100_000)[0]
	r.Agrees("mean_isi_ms", 98.2)
	r.FitsTheory("isi_histogram")
	s, chiSquare := r.Table("spectrum"), 0.0
	for i, power := range s["power"] {
		z := (power - s["theory_power"][i]) / s["power_se"][i]
		chiSquare += z * z
	}
	n := float64(len(s["power"]))
	claim(t, n == 512 && math.Abs(chiSquare-n) < testkit.Errors*math.Sqrt(2*n), "the spectrum fits its theory: chi-square %v in %v", chiSquare, n)
}

func TestFreemanFigs2FAnd3_Long(t *testing.T) {
	long.Test(t)
	rows := run(t, "freeman2008_fig2f-3", 200_000)
	for i := 2; i < len(rows); i++ {
		slow, fast := rows[i-2], rows[i]
		claim(t, slow.Get("modes") > fast.Get("modes"), "there are more modes at the lower rate, at row %d", i)
		claim(t, exceeds(slow, fast, "cv") && exceeds(slow, fast, "fano"), "the slower cell is less regular at row %d", i)
	}
	r := stat.Correlation(values(rows, "mean_isi_ms"), values(rows, "sd_isi_ms"), nil)
	claim(t, r > 0.98, "mean and SD correlate at %v", r)
}

func TestHeatmapExample(t *testing.T) {
	rows := run(t, "heatmap", 1000)
	claim(t, len(rows) == 120 && exceeds(rows[9], rows[0], "cv"), "noise raises the CV")
}
