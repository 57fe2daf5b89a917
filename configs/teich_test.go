package configs_test

import (
	"math"
	"slices"
	"testing"

	"spikesweep/internal/testkit"
)

func TestTeichFigs2To4(t *testing.T) {
	rows := run(t, "teich1978_fig2-4", 500_000)
	for i, want := range map[int][2]float64{0: {25, 25}, 1: {15.46, 5.92}, 2: {25.17, 3.65}, 5: {3.00, 1.54}} {
		rows[i].Near("theory_count_mean", want[0], 0.005)
		rows[i].Near("theory_count_var", want[1], 0.005)
		rows[i].FitsTheory("count_histogram")
	}
	agreeWithTheory(rows[:6], "count_mean", "count_var")
	for _, r := range rows {
		r.FitsTheory("isi_histogram")
	}
	wide := where(rows, "case", "variance 50 ms²")[0]
	wide.Near("theory_count_var", 1.69346, 0.00001) // by scipy's quadrature; the caption has 1.70
	wide.Near("count_var", 1.51, 0.005+testkit.Errors*wide.SE("count_var"))
}

func TestTeichFig5MeanOverVariance(t *testing.T) {
	rows := run(t, "teich1978_fig5", 300_000)
	agreeWithTheory(rows, "count_mean", "count_var")
	for _, r := range rows {
		// Eq. 19 is the limit of long windows: it leaves out up to 1/6 of a spike squared.
		gain := 1 + r.Get("input_rate_hz")*0.020
		r.Near("theory_count_var", r.Get("theory_count_mean")/(gain*gain), 1.0/6)
	}
}

func TestTeichFigs7To19(t *testing.T) {
	rows := run(t, "teich1978_fig7-19", 300_000)
	agreeWithTheory(rows, "mean_isi_ms", "sd_isi_ms")
	for _, r := range rows {
		r.FitsTheory("isi_histogram")
		if r.Value("case") != "fig14" { // whose dead times are often cut at 0
			r.FitsTheory("count_histogram")
		}
	}
	for _, r := range where(rows, "dead_time_ms", 9.835) {
		const slowing = 1 + 0.089*9.835
		eq12 := 0.089 * r.Get("count_window_ms") / (slowing * slowing * slowing)
		r.Near("count_var", eq12, 1.0/6+testkit.Errors*r.SE("count_var"))
	}
}

func TestTeichTables(t *testing.T) {
	rows := run(t, "teich1978_tables", 300_000)
	agreeWithTheory(rows, "count_mean", "count_var")
	means := []float64{19, 21, 25, 32, 40, 48, 51, 53, 43, 40, 42, 46, 43, 39, 35, 31}
	ratios := []float64{1, 1, 1, 1.2, 1.5, 2.2, 3.2, 7.1, 2, 2.2, 1.9, 1.4, 1.8, 1.9, 2, 2.7}
	for i, r := range rows {
		perMS := means[i] * math.Sqrt(ratios[i]) / 1000 // Eqs. 13 and 19, inverted
		r.Near("input_rate_hz", 1000*perMS, 1)
		r.Near("dead_time_ms", (math.Sqrt(ratios[i])-1)/perMS, 0.15)
		r.Near("count_mean", means[i], 0.5+testkit.Errors*r.SE("count_mean"))
	}
}

func TestTeichCounters(t *testing.T) {
	rows := run(t, "teich1978_counters", 300_000)
	agreeWithTheory(rows, "mean_isi_ms", "sd_isi_ms", "count_mean", "count_var")
	var ratios []float64
	paralyzable := where(rows, "case", "paralyzable")
	for _, r := range paralyzable {
		ratios = append(ratios, r.Get("theory_count_mean")/r.Get("theory_count_var"))
	}
	peak := slices.Max(ratios)
	claim(t, math.Abs(peak-3.78) < 0.01, "a paralyzable counter peaks at 3.78, not %v", peak)
	paralyzable[slices.Index(ratios, peak)].Is("input_rate_hz", 100.0)
	claim(t, 1/where(rows, "case", "nonparalyzable")[9].Get("fano") > 7.1, "a nonparalyzable one passes 7.1")
}
