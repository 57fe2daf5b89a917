package runner_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
	"spikesweep/runner"
)

const (
	leakyCell = "state = { v = 0 }\ndrift = { v = '0.04 - v / 20' }\nnoise = { v = 0.08 }\nspike = 'v >= 1'\nreset = { v = 0 }"
	// These are Siegert's, with a refractory time of 1.3 ms.
	leakyMean, leakySD = 66.9624, 42.52517
	continuous         = "crossing = 'continuous'\n"
	automatic          = continuous + "dt_ms = 'auto'\n"
)

// warnings runs a sweep, and returns its rows and all that it warned of.
func warnings(t *testing.T, text string, set ...string) ([]testkit.Row, string) {
	s, dir := testkit.Sweep(t, text, set...), t.TempDir()
	said := s.Warnings()
	_, err := runner.Run(t.Context(), s, runner.Options{Dir: dir, Warn: func(message string) { said = append(said, message) }})
	testkit.Must(t, err)
	return testkit.Rows(t, dir), strings.Join(said, "\n")
}

func TestTheErrorFallsFourfoldWithHalfTheStep_Long(t *testing.T) {
	long.Test(t)
	adapting := "state = { v = 0, w = 0 }\ndrift = { v = '0.08 - v / 20 - w', w = '-w / 40' }\nnoise = { v = 0.03 }\nspike = 'v >= 1'\nreset = { v = 0, w = 'w + 0.02' }"
	for _, cell := range []string{leakyCell, adapting} {
		rows := testkit.Run(t, system(cell, continuous+"refractory_ms = 1.3\ndt_ms = [4, 2, 0.25]"), "intervals=4e6", "measure.step_error=true", "measure.theory=false")
		limit := rows[2].Get("mean_isi_ms")
		for _, r := range rows[:2] {
			r.Near("mean_isi_ms_step_error", r.Get("mean_isi_ms")-limit, testkit.Errors*math.Hypot(math.Sqrt2*r.SE("mean_isi_ms"), r.SE("mean_isi_ms_step_error")))
		}
		fall := rows[0].Get("mean_isi_ms_step_error") / rows[1].Get("mean_isi_ms_step_error")
		t.Logf("the error falls %.2f times; against the finest step, %.2f", fall, (rows[0].Get("mean_isi_ms")-limit)/(rows[1].Get("mean_isi_ms")-limit))
		if !(fall > 3 && fall < 5.5) {
			t.Errorf("the error falls %.2f times", fall)
		}
	}
}

// The upswing is too steep for any step, so the error only halves with the step.
func TestTheStepErrorOfACellThatRunsAway(t *testing.T) {
	const limit = 28.36277
	text := testkit.Read(t, "testdata/cases/exponential_cell.toml")
	for _, r := range testkit.Run(t, text, "params.dt_ms=[1, 0.5]", "intervals=1e6", "measure.step_error=true", "measure.theory=false") {
		r.Near("mean_isi_ms_step_error", r.Get("mean_isi_ms")-limit, testkit.Errors*math.Hypot(r.SE("mean_isi_ms"), r.SE("mean_isi_ms_step_error")))
	}
	for seed := range 12 { // at 0.25 ms the error is as large as the bar
		if r := testkit.Run(t, text, fmt.Sprint("seed=", seed), "intervals=10000", "measure.theory=false")[0]; r.Get("dt_ms") > 0.125 {
			t.Errorf("seed %d takes a step of %v", seed, r.Get("dt_ms"))
		}
	}
}

func TestAnAutomaticStepCoversTheLimit_Long(t *testing.T) {
	long.Test(t)
	for _, c := range []struct {
		text     string
		mean, sd float64
	}{
		{system(leakyCell, automatic+"refractory_ms = 1.3"), leakyMean, leakySD},
		{testkit.Read(t, "testdata/cases/exponential_cell.toml"), 28.36277, 10.31965},
		{system("hazard_hz = '2 * since_spike'", automatic), 28.02496, 14.64930},
	} {
		rows := testkit.Run(t, c.text, "replicates=200", "intervals=10000", "measure.theory=false")
		for name, truth := range map[string]float64{"mean_isi_ms": c.mean, "sd_isi_ms": c.sd} {
			covered := 0
			for _, r := range rows {
				if math.Abs(r.Get(name)-truth) <= 1.96*r.SE(name) {
					covered++
				}
			}
			t.Logf("%s = %v is covered %d times, at a step of %v", name, truth, covered, rows[0].Get("dt_ms"))
			if covered < 180 {
				t.Errorf("%s = %v is covered %d times in 200", name, truth, covered)
			}
		}
	}
}

const builtInLeaky = "model = 'integrate_fire'\nintervals = 200_000\n[params]\nleak_tau_ms = 20\nnoise_per_sqrt_ms = 0.08\nrefractory_ms = 1.3\n"

func TestAnAutomaticStepWorksWithSolvingPrecisionShardsAndResuming(t *testing.T) {
	text := builtInLeaky + automatic + fmt.Sprintf("[solve]\nparam = 'drive_per_ms'\nmean_isi_ms = [%v, 20]", leakyMean)
	for _, precision := range []string{"seed=0", "precision=0.01"} {
		r := testkit.Run(t, text, precision)[0]
		r.Near("drive_per_ms", 0.04, 1e-5)
		r.Agrees("mean_isi_ms", leakyMean)
		r.Agrees("sd_isi_ms", leakySD)
		r.Near("mean_isi_ms_step_error", 0, r.SE("mean_isi_ms"))
	}
	s, dir := testkit.Sweep(t, text, "intervals=400000"), t.TempDir()
	testkit.Must(t, interrupt(s, runner.Options{Dir: dir, Shard: 1, Shards: 3}, 1))
	for shard := range 3 {
		run(t, s, runner.Options{Dir: dir, Shard: shard, Shards: 3})
	}
	run(t, s, runner.Options{Dir: dir})
	sameTables(t, dir, unbroken(t, s))
}

func TestWhenNoStepWillDo(t *testing.T) {
	testkit.Run(t, system(leakyCell, "dt_ms = 'auto'"), "intervals=20000")[0].Says("unsettled", `no affordable step is known`)
}

func TestAContinuousOscillationAgreesWithAFineBridge(t *testing.T) {
	text := builtInLeaky + "drive_per_ms = 0.06\nosc_amplitude_per_ms = 0.1\nphase_sd_rad = 1\n"
	fine := testkit.Run(t, text+"crossing = 'bridge'\ndt_ms = 0.02", "intervals=50000")[0]
	coarse := testkit.Run(t, text+automatic)[0]
	coarse.FiresLike(fine)
	coarse.AgreesWith(fine, "serial_corr_1")
}

func TestABiasedGridIsWarnedOfOnce(t *testing.T) {
	const words = "misses crossings between samples"
	for _, text := range []string{system(leakyCell, "refractory_ms = [1.3, 2, 3]"), builtInLeaky + "drive_per_ms = [0.04, 0.05]\ndt_ms = 0.1"} {
		if _, said := warnings(t, text, "intervals=100000"); strings.Count(said, words) != 1 || !regexp.MustCompile(`about [3-6][.0-9]*% too long.*"continuous"`).MatchString(said) {
			t.Errorf("it said: %s", said)
		}
		for _, quiet := range []string{"measure.step_error=false", "params.crossing=continuous", "params.dt_ms=0.001"} {
			if _, said := warnings(t, text, "intervals=300", quiet); strings.Contains(said, words) {
				t.Errorf("with %s it said: %s", quiet, said)
			}
		}
	}
}
