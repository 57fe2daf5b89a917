package runner_test

import (
	"math"
	"regexp"
	"strconv"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
	"spikesweep/runner"
)

// Euler's step delays a hazard that rises in a straight line by half a step: the mean of 28.02 ms by 3.5% at 2 ms.
const risingHazard = "hazard_hz = '2 * since_spike'"

func TestAGivenStepIsJudgedByItsError(t *testing.T) {
	rows := testkit.Run(t, system(risingHazard, continuous+"method = 'euler'\ndt_ms = [2, 0.25, 0.01]"), "intervals=100000")
	rows[0].Says("unsettled", "too long, more than its error bar")
	rows[1].Says("ok", "too long, more than its error bar")
	rows[2].Is("caveat", nil)
	said := regexp.MustCompile(`mean_isi_ms about ([.0-9]+)%`).FindStringSubmatch(rows[0].Value("caveat").(string))
	if percent, _ := strconv.ParseFloat(said[1], 64); math.Abs(percent-3.5) > 0.3 {
		t.Errorf("the caveat is %v", rows[0].Value("caveat"))
	}
	testkit.Run(t, system(risingHazard, "method = 'euler'\ndt_ms = 2"), "intervals=100000")[0].Says("ok", "if the discrete-time model is the one you want")
}

func TestAGridThatMissesAFeatureIsUnsettled(t *testing.T) {
	const pulse = "state = { v = 0 }\ndrift = { v = '0.02 + 30 * (since_spike > 1.01 and since_spike < 1.04)' }\nspike = 'v >= 1'\nreset = { v = 0 }"
	testkit.Run(t, system(pulse, ""), "intervals=500")[0].Says("unsettled", "is unstable for v, or misses a brief change in it")
}

func TestTheStateAndLockingAreJudgedToo(t *testing.T) {
	for name, column := range map[string]string{"state_auto": "state_sd_x", "lock_to_phase_variable": "vector_strength"} {
		stepMS := map[string]string{"state_auto": "2", "lock_to_phase_variable": "0.25"}[name]
		testkit.Run(t, testkit.Read(t, "testdata/cases/"+name+".toml"), "params.dt_ms="+stepMS)[0].Says("unsettled", column)
	}
}

// A Poisson count has its mean as its variance, and its first event comes at 1/r - w/(e^rw - 1) into a pulse of rate r and width w.
func TestSpikesAreDatedWithinAPulseOfTheHazard(t *testing.T) {
	r := testkit.Run(t, testkit.Read(t, "testdata/cases/trial_short_pulse.toml"), "measure.step_error=false")[0]
	r.Agrees("count_mean", 1)
	r.Agrees("count_var", 1)
	r.Agrees("latency_ms", 5+0.025-0.025/math.Expm1(1))
}

func TestSayingThatTheStepIsMeantNeedsNoNewRun(t *testing.T) {
	text, meant := system(risingHazard, continuous+"method = 'euler'\ndt_ms = 4"), "measure.step_error=false"
	after := func(dir string, set ...string) testkit.Row {
		run(t, testkit.Sweep(t, text, append(set, "intervals=20000")...), runner.Options{Dir: dir})
		return testkit.Rows(t, dir)[0]
	}
	dir := t.TempDir()
	after(dir).Is("status", "unsettled")
	after(dir, meant).Is("caveat", nil)
	after(dir).Is("status", "unsettled")

	dir = t.TempDir()
	after(dir, meant).Is("caveat", nil)
	after(dir).Says("ok", "its step has not been checked")
}

func TestACellWithoutNoiseGetsTheBarOfItsStep(t *testing.T) {
	r := testkit.Run(t, system("state = { v = 0 }\ndrift = { v = '0.1 - v / 20' }\nspike = 'v >= 1'\nreset = { v = 0 }", automatic), "intervals=500")[0]
	r.Is("status", "ok")
	r.Agrees("mean_isi_ms", 20*math.Ln2)
	r.Agrees("rate_hz", 50/math.Ln2)
}

// Campbell's theorem gives the mean and the SD. The first input's counts are drawn ahead, and the second's events are timed.
func TestASpikeKeepsTheVarianceOfTheJumpsInItsStep(t *testing.T) {
	for _, rate := range []string{"16", "'16 + 0 * t'"} {
		cell := "state = { x = 2 }\ndrift = { x = '-x / 250' }\nhazard_hz = 200\ninput = [{ rate_hz = " + rate + ", jump = { x = 0.5 } }]"
		r := testkit.Run(t, system(cell, continuous+"dt_ms = 2\nwarmup_ms = 2500"), "intervals=1e6", "measure.state=['x']", "measure.step_error=false")[0]
		r.Agrees("state_sd_x", math.Sqrt(0.5))
	}
}

// The mean is Siegert's.
func TestAnAutomaticStepServesACellThatFiresOnceInMinutes_Long(t *testing.T) {
	long.Test(t)
	cell := "state = { v = 0 }\ndrift = { v = '(0.37 - v) / 20' }\nnoise = { v = '0.2 / sqrt(20)' }\nspike = 'v >= 1'\nreset = { v = 0 }"
	r := testkit.Run(t, system(cell, automatic+"max_isi_ms = 1e7"), "intervals=1000", "measure.isi_bin_ms=1e4")[0]
	r.Is("status", "ok")
	r.Agrees("mean_isi_ms", r.Get("theory_mean_isi_ms"))
	hz := 1000 / r.Get("theory_mean_isi_ms")
	if hz > 0.01 {
		t.Errorf("it fires at %v Hz", hz)
	}
	mostlyCensored := testkit.Run(t, system(cell, automatic+"max_isi_ms = 1e5"), "intervals=1000")[0]
	mostlyCensored.Is("status", "censored")
	mostlyCensored.Agrees("rate_hz", hz)
}

// Here the step and its half are wrong by about as much, so their difference alone says nothing.
func TestALongStepIsAlsoHeldAgainstItsQuarter(t *testing.T) {
	const limitMS = 14.63621
	r := testkit.Run(t, testkit.Read(t, "testdata/cases/exponential_method.toml"))[0]
	r.Says("ok", "too long, more than its error bar")
	said := regexp.MustCompile(`mean_isi_ms about ([.0-9]+)%`).FindStringSubmatch(r.Value("caveat").(string))
	percent, _ := strconv.ParseFloat(said[1], 64)
	if want := 100 * (r.Get("mean_isi_ms")/limitMS - 1); percent < want/2 || percent > 2*want {
		t.Errorf("the error is %v%%, and the caveat is %v", want, r.Value("caveat"))
	}
}
