package configs_test

import (
	"math"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

func TestLevineFigs1To5(t *testing.T) {
	const n = 200_000
	rows := run(t, "levine1977_fig1-5", n)
	agreeWithTheory(rows, "mean_isi_ms", "sd_isi_ms")
	for i, modes := range []float64{1, 1, 2, 2, 3} {
		rows[i].FitsTheory("isi_histogram")
		rows[i].Is("modes", modes)
	}
	for _, r := range rows[:2] {
		alpha, beta := r.Get("alpha_per_ms"), r.Get("beta_per_ms")
		r.Near("first_mode_ms", (math.Sqrt(alpha*alpha+8*beta*beta)-alpha)/(4*beta*beta), 3) // a bin and a half
	}
	rows[2].Is("tallest_mode_ms", rows[2].Get("first_mode_ms"))
	claim(t, rows[3].Get("tallest_mode_ms") > rows[3].Get("first_mode_ms"), "Fig. 4's second peak is the taller")

	h, long := rows[1].Table("isi_histogram"), 1.0
	for i, high := range h["high_ms"] {
		if high <= 100 {
			long -= h["fraction"][i]
		}
	}
	claim(t, math.Abs(long-0.0875) < testkit.Errors*math.Sqrt(long/n), "8.75%% of Fig. 2 is over 100 ms, not %v", long)
	claim(t, math.Abs(79.0/(953+79)-long) < 2*math.Sqrt(long/(953+79)), "the paper's 79 of 1032 fit %v", long)
}

func TestLevineCVIsConstantInRate_Long(t *testing.T) {
	long.Test(t)
	rows := run(t, "levine1977_cv", 30_000)
	model := where(rows, "case", "hyperbolic normal")
	for _, r := range model {
		r.Agrees("cv", model[0].Get("theory_sd_isi_ms")/model[0].Get("theory_mean_isi_ms"))
	}
	for _, name := range []string{"short hold", "gamma", "random walk", "leaky, Stein", "recovering threshold"} {
		r := where(rows, "case", name)
		claim(t, exceeds(r[0], r[4], "cv") || exceeds(r[4], r[0], "cv"), "the CV of %s changes with rate", name)
	}
	long := where(rows, "case", "long hold")
	claim(t, exceeds(long[0], model[0], "serial_corr_1"), "a long hold correlates the intervals")
	claim(t, long[4].Get("serial_corr_1") > long[0].Get("serial_corr_1"), "and more so at a high rate")
}
