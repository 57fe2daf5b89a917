package runner_test

import (
	"math"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/runner"
)

// theoryDigits is the relative accuracy that is asked of a theory.
const theoryDigits = 1e-5

func TestARowOfNoIntervalsHasItsTheory(t *testing.T) {
	for _, r := range testkit.Run(t, sweepOf("gamma", "order = 4, input_rate_hz = [0.01, 100]"), "intervals=0", "replicates=2", "precision=0.01") {
		mean := 4000 / r.Get("input_rate_hz")
		r.Is("status", "theory")
		r.Is("caveat", nil)
		r.Is("mean_isi_ms", nil)
		r.Near("theory_mean_isi_ms", mean, theoryDigits*mean)
		r.Near("theory_sd_isi_ms", mean/2, theoryDigits*mean)
		r.Near("theory_count_mean", 1000/mean, theoryDigits*1000/mean)
	}
	testkit.Run(t, sweepOf("afterpotential", "drive_mv = -55"), "intervals=0")[0].Says("theory", "no theory")
	testkit.Run(t, sweepOf("hyperbolic_normal", "alpha_per_ms = 0.04, beta_per_ms = 0.01"), "intervals=0")[0].Says("theory", "up to max_isi_ms")
}

func TestARowOfNoIntervalsIsSolvedByTheory(t *testing.T) {
	text := sweepOf("integrate_fire", "noise_per_sqrt_ms = 0.1, dt_ms = ['auto', 1]")
	solve := []string{"intervals=0", "solve.param=drive_per_ms", "solve.rate_hz=[0.01, 50]"}
	for _, r := range testkit.Run(t, text, solve...) {
		drive := r.Get("target_rate_hz") / 1000
		r.Is("status", "theory")
		r.Near("drive_per_ms", drive, theoryDigits*drive)
	}
	if estimate, err := runner.Predict(t.Context(), testkit.Sweep(t, text, solve...)); err != nil || estimate.Intervals != 0 || math.IsNaN(estimate.Seconds) {
		t.Errorf("got %+v, %v", estimate, err)
	}
	testkit.Run(t, text, append(solve, "params.osc_amplitude_per_ms=0.1")...)[0].Says("unsolved", "intervals = 0")
}

func TestTheThresholdModelKnowsItsUncensoredMean(t *testing.T) {
	rows := testkit.Run(t, sweepOf("threshold", "tau_ms = 1, drive_mv = -63, max_isi_ms = [50, 100000]"), "intervals=0")
	for _, name := range []string{"theory_mean_isi_ms", "theory_sd_isi_ms"} {
		rows[0].Near(name, rows[1].Get(name), theoryDigits*rows[1].Get(name))
	}
}

func TestTheBarOfASilentRowCoversItsRate(t *testing.T) {
	for hz, text := range map[float64]string{
		1e-5: sweepOf("dead_time", "input_rate_hz = 1e-5, dead_time_ms = 0"),
		0.05: sweepOf("integrate_fire", "drive_per_ms = 5e-5, noise_per_sqrt_ms = 1e-4"), // regular, at twice max_isi_ms
	} {
		r := testkit.Run(t, text)[0]
		r.Is("status", "silent")
		r.Agrees("rate_hz", hz)
		r.Near("theory_mean_isi_ms", 1000/hz, theoryDigits*1000/hz)
	}
	for drift, exact := range map[string]bool{"(0.5 - v) / 10": true, "1e-5": false} {
		r := testkit.Run(t, system("state = { v = 0 }\ndrift = { v = '"+drift+"' }\nspike = 'v >= 1'\nreset = { v = 0 }", "dt_ms = 1"))[0]
		if se := r.SE("rate_hz"); (se == 0) != exact {
			t.Errorf("with a drift of %s and no noise, the rate's error is %v", drift, se)
		}
	}
	// No spike in 640 s has a chance of 2.5% at this rate.
	limit := -math.Log(0.025) / 640
	testkit.Run(t, sweepOf("stein", "excitatory_rate_hz = 0, epsp = 1"))[0].Near("rate_hz_se", limit/1.96, 0.01*limit)
}

// dying fires at 50 Hz until an event turns it off. With back_hz, another turns it on again.
const dying = `
model = "equations"
intervals = 5000
[equations]
state = { on = 1 }
drift = { on = 0 }
hazard_hz = "50 * on"
input = [{ rate_hz = "off_hz * on", jump = { on = "-on" } }, { rate_hz = "back_hz", jump = { on = "1 - on" } }]
[params]
dt_ms = 1
`

func TestTrainsThatFallSilentForGoodUnsettleARow(t *testing.T) {
	for _, r := range testkit.Run(t, dying, "params.off_hz=[0.05, 0.5]", "params.back_hz=0", "params.max_isi_ms=[100, 10000]") {
		r.Says("unsettled", "fell silent")
	}
	r := testkit.Run(t, dying, "params.off_hz=5", "params.back_hz=5", "params.max_isi_ms=100")[0]
	r.Is("status", "censored")
	r.Agrees("rate_hz", 25)
}

func TestTheoryIsAWitness(t *testing.T) {
	bistable := testkit.Read(t, "testdata/cases/bistable_quadratic.toml")
	for _, crossing := range []string{"continuous", "grid"} {
		set := []string{"params.dt_ms=0.25", "params.crossing=" + crossing, "equations.noise.v=0.15"}
		testkit.Run(t, bistable, set...)[0].Says("unsettled", "rare long silences")
		testkit.Run(t, bistable, append(set, "measure.step_error=false")...)[0].Is("status", "ok")
	}
	coarse := sweepOf("integrate_fire", "drive_per_ms = 0.07, noise_per_sqrt_ms = 0.01, leak_tau_ms = 20, dt_ms = 4, method = 'euler'")
	testkit.Run(t, coarse, "params.crossing=continuous")[0].Says("unsettled", "but its theory gives")
	testkit.Run(t, coarse, "params.crossing=grid")[0].Is("status", "ok")
}
