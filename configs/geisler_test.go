package configs_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"spikesweep/configs"
	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
	"spikesweep/runner"
	"spikesweep/sweep"
)

type row = testkit.Row

var where = testkit.Where

// run runs a shipped sweep file with fewer intervals.
func run(t *testing.T, name string, intervals int, set ...string) []row {
	t.Helper()
	t.Parallel()
	text, err := configs.Files.ReadFile(name + ".toml")
	testkit.Must(t, err)
	s, err := sweep.Parse(name, text, sweep.Options{Set: append(set, fmt.Sprint("intervals=", intervals))})
	testkit.Must(t, err)
	dir := t.TempDir()
	_, err = runner.Run(t.Context(), s, runner.Options{Dir: dir, Warn: func(message string) {
		if strings.Contains(message, "not drawn") || strings.Contains(message, "unsolved") || strings.Contains(message, "misses crossings") {
			t.Error(message)
		}
	}})
	testkit.Must(t, err)
	return testkit.Rows(t, dir)
}

func claim(t *testing.T, holds bool, format string, args ...any) {
	t.Helper()
	if !holds {
		t.Errorf("not so: "+format, args...)
	}
}

func values(rows []row, name string) (all []float64) {
	for _, r := range rows {
		all = append(all, r.Get(name))
	}
	return all
}

// exceeds reports whether a column is clearly larger in a than in b.
func exceeds(a, b row, name string) bool {
	return a.Get(name)-b.Get(name) > testkit.Errors*math.Hypot(a.SE(name), b.SE(name))
}

func agreeWithTheory(rows []row, names ...string) {
	for _, r := range rows {
		for _, name := range names {
			r.Agrees(name, r.Get("theory_"+name))
		}
	}
}

func TestGeislerFig2Histograms(t *testing.T) {
	for _, r := range run(t, "geisler1966_fig2", 30_000) {
		r.FitsTheory("isi_histogram")
		r.Is("modes", 1.0)
	}
}

func TestGeislerFig3SlowRecoveryIsRegular(t *testing.T) {
	rows := run(t, "geisler1966_fig3", 10_000)
	claim(t, len(rows) == 36, "there are 36 rows")
	agreeWithTheory(rows, "mean_isi_ms", "sd_isi_ms")
	for i, r := range rows {
		r.Near("theory_mean_isi_ms", r.Get("target_mean_isi_ms"), 0.005*r.Get("target_mean_isi_ms"))
		claim(t, i%12 == 0 || exceeds(r, rows[i-1], "sd_isi_ms"), "the SD grows with the mean at row %d", i)
		claim(t, i < 12 || exceeds(rows[i-12], r, "sd_isi_ms"), "the SD falls with tau at row %d", i)
	}
}

func TestGeislerFig4SDIsMeanLessAConstant_Long(t *testing.T) {
	long.Test(t)
	rows := run(t, "geisler1966_fig4", 10_000)
	agreeWithTheory(rows[:10], "mean_isi_ms", "sd_isi_ms")
	spindle, carotid := where(rows, "tau_ms", 81.0), where(rows, "tau_ms", 8.5)
	for i := range spindle {
		claim(t, exceeds(carotid[i], spindle[i], "sd_isi_ms"), "the spindle is more regular at row %d", i)
	}
	slow := carotid[8:]
	agreeWithTheory(slow, "sd_isi_ms")
	_, slope := stat.LinearRegression(values(slow, "theory_mean_isi_ms"), values(slow, "theory_sd_isi_ms"), nil, false)
	claim(t, math.Abs(slope-1) < 0.01, "the slope at slow rates, %v, is 1", slope)
}

func TestGeislerFig5RateIsNearlyLinear(t *testing.T) {
	rows := where(run(t, "geisler1966_fig5", 5_000), "tau_ms", 81.0)
	r := stat.Correlation(values(rows, "drive_mv"), values(rows, "rate_hz"), nil)
	claim(t, r > 0.995, "rate and drive correlate at %v", r)
}

func TestGeislerFig6CutoffMattersLittle(t *testing.T) {
	rows := run(t, "geisler1966_fig6", 10_000)
	fast, slow := where(rows, "cutoff_hz", 500.0), where(rows, "cutoff_hz", 31.25)
	for i := range fast {
		// Sixteen times less cutoff does less than a factor of 2, where 15 times less tau does up to 6.
		ratio := slow[i].Get("sd_isi_ms") / fast[i].Get("sd_isi_ms")
		claim(t, ratio < 2 && !exceeds(fast[i], slow[i], "cv"), "the SD is %v times larger at row %d", ratio, i)
		claim(t, i < 8 || exceeds(fast[i-8], slow[i], "sd_isi_ms"), "the curves of two taus stay apart at row %d", i)
	}
}

func TestGeislerFig7NoiseActsLikeAShorterTau(t *testing.T) {
	rows := run(t, "geisler1966_fig7", 60_000)
	for i := 10; i < len(rows); i++ {
		claim(t, exceeds(rows[i], rows[i-10], "sd_isi_ms"), "more noise raises the SD at row %d", i)
	}
}

func TestGeislerStepShiftsTheRateButNotTheCurve_Long(t *testing.T) {
	long.Test(t)
	rows := run(t, "geisler1966_dt", 20_000)
	coarse, fine := where(rows, "dt_ms", 0.1), where(rows, "dt_ms", 0.00625)
	for i, f := range fine {
		claim(t, exceeds(f, coarse[i], "rate_hz"), "a finer step raises the rate at row %d", i)
		for j := 1; j < len(coarse); j++ {
			log := func(r row, name string) float64 { return math.Log(r.Get(name)) }
			a, b := coarse[j-1], coarse[j]
			if part := (log(f, "mean_isi_ms") - log(a, "mean_isi_ms")) / (log(b, "mean_isi_ms") - log(a, "mean_isi_ms")); part >= 0 && part <= 1 {
				onCurve := math.Exp(log(a, "sd_isi_ms") + part*(log(b, "sd_isi_ms")-log(a, "sd_isi_ms")))
				f.Near("sd_isi_ms", onCurve, 0.05*onCurve+testkit.Errors*f.SE("sd_isi_ms"))
			}
		}
	}
}

func TestGeislerFig9NegativeCorrelation_Long(t *testing.T) {
	long.Test(t)
	rows := run(t, "geisler1966_fig9", 40_000)
	for i, r := range rows {
		mean := r.Get("target_mean_isi_ms")
		if mean < 30 {
			claim(t, r.Get("serial_corr_1") < -testkit.Errors*r.SE("serial_corr_1"), "r1 is negative at row %d", i)
			claim(t, rows[i+1].Get("serial_corr_1") > r.Get("serial_corr_1"), "r1 shrinks as the mean grows at row %d", i)
		} else {
			r.Near("serial_corr_1", 0, 2/math.Sqrt(1000)) // what the paper's 1000 intervals could not see
		}
		r.Near("serial_corr_2", 0, 2/math.Sqrt(1000))
		r.Near("serial_corr_1", rows[i%8].Get("serial_corr_1"), 0.02+testkit.Errors*r.SE("serial_corr_1"))
	}
}
