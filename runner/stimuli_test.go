package runner_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"spikesweep/internal/message"
	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

// inTrials returns a sweep of trials whose step is not checked.
func inTrials(equations, params, trials string) string {
	return "model = 'equations'\n[equations]\n" + equations + "\n[params]\n" + params + "\n[trials]\n" + trials + "\n[measure]\nstep_error = false\n"
}

func holdNear(t interface{ Errorf(string, ...any) }, what string, got, want []float64, tolerance float64) {
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestGivenSamplesAreHeldOrJoinedAndThenEndOrRepeat(t *testing.T) {
	for keys, want := range map[string][]float64{
		"":                                       {0, 0, 0.7, 0.7, -2, -2, 5, 5, 0, 0, 0},
		", between = 'linear'":                   {0, 0, 0.7, -0.65, -2, 1.5, 5, 0, 0, 0, 0},
		", after = 'repeat'":                     {5, 5, 0.7, 0.7, -2, -2, 5, 5, 0.7, 0.7, -2},
		", between = 'linear', after = 'repeat'": {5, 2.85, 0.7, -0.65, -2, 1.5, 5, 2.85, 0.7, -0.65, -2},
	} {
		for _, unit := range []string{"1", "1000"} {
			equations := "time_unit_ms = " + unit + "\nstate = { v = 0 }\nsignals = { s = { values = [0.7, -2, 5], sample_ms = 0.2" + keys + " } }"
			r := testkit.Run(t, inTrials(equations, "warmup_ms = 1", "count = 1\nfrom_ms = -0.2\nduration_ms = 0.8\nbin_ms = 0.1"), "measure.state=['s']")[0]
			holdNear(t, keys+" in units of "+unit, r.Table("state_course")["mean"], want, 1e-12)
		}
	}
}

func TestHeldSamplesGiveTheirChargeAtAnyStepUpToTwoOfThem(t *testing.T) {
	outer := t
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-3, 3), 1, 12).Draw(t, "values")
		sampleMS, charge := float64(rapid.IntRange(5, 40).Draw(t, "sample"))/100, 0.0
		for _, x := range values {
			charge += x * sampleMS
		}
		params := fmt.Sprintf("warmup_ms = 9.37\ncrossing = 'continuous'\ndt_ms = %v\nmethod = %q", sampleMS*float64(rapid.IntRange(2, 19).Draw(t, "step"))/10,
			rapid.SampledFrom([]string{"euler", "rk2", "exponential"}).Draw(t, "method"))
		// Spikes in the warm-up leave the trials at all offsets from the samples.
		equations := fmt.Sprintf("state = { q = 0 }\ndrift = { q = 's' }\nhazard_hz = '900 * (t < -2)'\nsignals = { s = { values = %s, sample_ms = %v } }", spelt(values), sampleMS)
		r := testkit.Run(outer, inTrials(equations, params, "count = 64\nduration_ms = 7\nbin_ms = 7"), "measure.state=['q']")[0]
		holdNear(t, "the charge", r.Table("state_course")["mean"][1:], []float64{charge}, 1e-4)
	})
}

func spelt(values []float64) string {
	var parts []string
	for _, x := range values {
		parts = append(parts, message.TOML(x))
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// Each event fires the cell unless it is refractory, so the spikes are the events, at any step.
func TestEventsComeAtTheirTimes(t *testing.T) {
	outer := t
	rapid.Check(t, func(t *rapid.T) {
		var times, onGrid, want []float64
		refractoryMS, dt, last := rapid.SampledFrom([]float64{0, 0.705}).Draw(t, "refractory"), rapid.SampledFrom([]float64{0.1, 0.25, 3}).Draw(t, "step"), -1.0
		for _, hundredths := range slices.Sorted(slices.Values(rapid.SliceOfNDistinct(rapid.IntRange(1, 900), 1, 12, rapid.ID).Draw(t, "times"))) {
			ms := float64(hundredths) / 100
			times, onGrid = append(times, ms), append(onGrid, math.Ceil(ms/dt-1e-9)*dt)
			if ms-last > refractoryMS {
				want, last = append(want, ms), ms
			}
		}
		equations := "state = { v = 0 }\nspike = 'v >= 1'\nreset = { v = 0 }\ninput = [{ times_ms = " + spelt(times) + ", jump = { v = 1 } }]"
		text := inTrials(equations, fmt.Sprint("warmup_ms = 1.234\ndt_ms = ", dt), "count = 1\nduration_ms = 9")
		holdNear(t, "continuous", testkit.Run(outer, text, "params.crossing='continuous'", fmt.Sprint("params.refractory_ms=", refractoryMS))[0].Table("spikes")["time_ms"], want, 1e-9)
		holdNear(t, "on a grid", testkit.Run(outer, text)[0].Table("spikes")["time_ms"], slices.Compact(onGrid), 1e-9)
	})
}

func TestARegularTrainBeginsAtTheOnset(t *testing.T) {
	equations := "state = { n = 0 }\ninput = [{ every_ms = '1000 / f', jump = { n = 1 } }]"
	for _, warmUp := range []string{"0", "50"} {
		r := testkit.Run(t, inTrials(equations, "f = 400\ncrossing = 'continuous'\ndt_ms = 0.7\nwarmup_ms = "+warmUp, "count = 1\nduration_ms = 9\nbin_ms = 3"), "measure.state=['n']")[0]
		holdNear(t, "after a warm-up of "+warmUp, r.Table("state_course")["mean"], []float64{0, 2, 3, 4}, 0)
	}
}

const channels = `state = { shut = 6, open = 0, idle = 0 }
define = { all = "shut + open + idle" }
hazard_hz = "100 * open"
input = [{ rate_hz = "3000 * shut", jump = { shut = -1, open = 1 } }, { rate_hz = "2000 * open", jump = { open = -1, idle = 1 } },
	{ rate_hz = "1000 * idle", jump = { idle = -1, shut = 1 } }]`

// A channel that goes round three states spends in each a time that is the reciprocal of its rate out. The step is longer than those.
func TestChannelsKeepTheirNumberAndTheirLawAtALongStep(t *testing.T) {
	const isOpen = (1.0 / 2) / (1.0/3 + 1.0/2 + 1)
	for _, r := range testkit.Run(t, system(channels, "dt_ms = 2\nwarmup_ms = 20\ncrossing = ['grid', 'continuous']"), "intervals=5000", "measure={state=['open', 'all'], step_error=false}") {
		r.Agrees("state_mean_open", 6*isOpen)
		r.Agrees("state_sd_open", math.Sqrt(6*isOpen*(1-isOpen)))
		r.Is("state_mean_all", 6.0)
		r.Is("state_sd_all", 0.0)
	}
}

func TestAWrongRateOrDrawIsNamed(t *testing.T) {
	for input, want := range map[string]string{
		"{ rate_hz = '1000 * (n + 0.5)', jump = { n = -1 } }":    "rate_hz became -500 Hz at n = -1",
		"{ every_ms = 1, jump = { n = '-1 + 0 * poisson(n)' } }": "poisson(n) is out of range",
	} {
		testkit.Run(t, system("state = { n = 2 }\nhazard_hz = 50\ninput = ["+input+"]", ""))[0].Says("diverged", want)
	}
}

const sharing = "state = { v = 0 }\ndrift = { v = 'mu' }\nnoise = { v = { common = 'sqrt(c) * 0.2', own = 'sqrt(1 - c) * 0.2' } }\nspike = 'v >= 1'\nreset = { v = 0 }"

func TestFrozenNoiseIsSharedByTrialsAndRowsButNotReplicates(t *testing.T) {
	text := inTrials(sharing, "mu = 0.1\nc = 1\nwarmup_ms = 10", "count = 9000\nkeep = 9000\nduration_ms = 40\nfrozen = ['common']")
	spikes := func(r testkit.Row) []float64 {
		all := r.Table("spikes")["time_ms"]
		return all[len(all)-int(r.Get("count_mean")):]
	}
	rows := testkit.Run(t, text, "params.mu=[0.1, 0.10000001]", "replicates=2")
	holdNear(t, "another row", spikes(rows[2]), spikes(rows[0]), 0)
	if slices.Equal(spikes(rows[1]), spikes(rows[0])) {
		t.Error("two replicates share their draw")
	}
	for _, r := range append(rows, testkit.Run(t, text, "params.crossing='continuous'")...) {
		r.Is("count_var", 0.0)
		r.Near("latency_sd_ms", 0, 1e-6)
	}
}

// Over a long time a perfect integrator counts its input, so two of them are as correlated as that is. Each alone is inverse Gaussian.
func TestTrialsOfOneDrawShareTheirPartOfTheNoise(t *testing.T) {
	const mu, variance, durationMS = 0.1, 0.04, 500
	text := inTrials(sharing, "mu = 0.1\nc = [0.4, 1]\nwarmup_ms = 0\ncrossing = 'continuous'\ndt_ms = 0.1", "count = 4000\nduration_ms = 500\nfrozen = ['common']\nrepeats = 2")
	for _, r := range testkit.Run(t, text) {
		r.Near("count_corr", r.Get("c"), testkit.Errors*r.SE("count_corr")+0.02*r.Get("c")) // which rounding to whole spikes, and the step, leave unshared
		r.Agrees("count_mean", mu*durationMS+variance/mu/2-0.5)
		r.Agrees("latency_ms", 1/mu)
		r.Agrees("latency_sd_ms", math.Sqrt(variance/mu/mu/mu))
	}
}

// All the trials of a draw are the same, so the mean is no surer than that of the draws.
func TestErrorsAllowForTrialsThatShareADraw(t *testing.T) {
	r := testkit.Run(t, inTrials(sharing, "mu = 0.1\nc = 1\nwarmup_ms = 0", "count = 10000\nduration_ms = 50\nbin_ms = 50\nfrozen = ['common']\nrepeats = 25\nwindows_ms = { all = [0, 50] }"))[0]
	want := math.Sqrt(r.Get("count_var") / 400)
	r.Near("count_mean_se", want, 0.01*want)
	r.Near("rate_hz_all_se", 20*want, 0.2*want)
	r.Near("latency_ms_se", r.Get("latency_sd_ms")/20, 0.1*r.Get("latency_sd_ms")/20)
	holdNear(t, "the PSTH's error", r.Table("psth")["rate_hz_se"], []float64{20 * want}, 0.2*want)
}

func TestTrialsAreSeenFromBeforeTheOnset(t *testing.T) {
	clock := "state = { v = 0 }\ndrift = { v = 0.25 }\nspike = 'v >= 1'\nreset = { v = 0 }"
	r := testkit.Run(t, inTrials(clock, "warmup_ms = 13\ndt_ms = 0.5", "count = 8\nkeep = 1\nfrom_ms = -6\nduration_ms = 8\nbin_ms = 2\nwindows_ms = { early = [-10, -1] }"))[0]
	holdNear(t, "the spikes", r.Table("spikes")["time_ms"], []float64{-5, -1, 3, 7}, 0)
	holdNear(t, "the bins", r.Table("psth")["low_ms"], []float64{-6, -4, -2, 0, 2, 4, 6}, 0)
	holdNear(t, "the PSTH", r.Table("psth")["rate_hz"], []float64{500, 0, 500, 0, 500, 0, 500}, 0)
	r.Is("count_mean", 2.0)
	r.Is("latency_ms", 3.0)
	r.Near("rate_hz_early", 3/0.009, 1e-9)
}

func TestANoisyLevelIsAtItsThresholdAtEachSpike(t *testing.T) {
	text := system("state = { v = 0, w = 0 }\ndrift = { v = 0.1 }\nnoise = { v = 0.2, w = 1 }\nspike = 'v >= 1'\nreset = { v = 0, w = 0 }", "crossing = 'continuous'\ndt_ms = 4\nwarmup_ms = 10")
	r := testkit.Run(t, text, "intervals=20000", "measure={at_spike=['v', 'w'], step_error=false}")[0]
	r.Near("at_spike_mean_v", 1, 1e-9)
	r.Near("at_spike_sd_v", 0, 1e-9)
	r.Agrees("at_spike_sd_w", math.Sqrt(10)) // the root of the mean interval
}

// Held noise reaches far past the highest frequency of wide bins. Neither that nor the binning may bend the gain.
func TestAGainIsFlatUpToTheHighestFrequency(t *testing.T) {
	text := system("hazard_hz = '2000 * max(0, 1 + 0.25 * s)'\nsignals = { s = { random = 'held', sample_ms = 1 } }", "dt_ms = 0.25\ncrossing = 'continuous'\nwarmup_ms = 10")
	r := testkit.Run(t, text, "intervals=200000", "measure={against='s', spectrum_segment_ms=40, step_error=false}")[0]
	transfer := r.Table("transfer")
	holdNear(t, "the frequencies", transfer["frequency_hz"], []float64{25, 50, 75, 100}, 0)
	for i, gain := range transfer["gain"] {
		holdNear(t, "the gain", []float64{gain}, []float64{500}, testkit.Errors*transfer["gain_se"][i])
		holdNear(t, "the phase", transfer["phase_rad"][i:i+1], []float64{0}, testkit.Errors*transfer["phase_rad_se"][i])
	}
	sta := r.Table("sta")
	holdNear(t, "the lags", sta["lag_ms"], []float64{-5, 0, 5}, 0)
	holdNear(t, "the average", sta["mean"], []float64{0, 0.25 / 5, 0}, testkit.Errors*slices.Max(sta["mean_se"]))
}

func TestASystemWithoutSpikesHasAState(t *testing.T) {
	r := testkit.Run(t, system("state = { v = 0 }\ndrift = { v = '(2 - v) / 2' }\nnoise = { v = 1 }", "warmup_ms = 20\nmax_isi_ms = 100"), "measure.state=['v']")[0]
	r.Says("silent", "only its state")
	r.Agrees("state_mean_v", 2)
	r.Agrees("state_sd_v", 1)
}

// Events that add nothing still cut the steps of a noisy integrator, whose intervals must stay inverse Gaussian.
func TestCuttingStepsAtEventsChangesNoSpike(t *testing.T) {
	text := system("state = { v = 0 }\ndrift = { v = 0.1 }\nnoise = { v = 0.2 }\nspike = 'v >= 1'\nreset = { v = 0 }\ninput = [{ every_ms = 1.37, jump = { v = 0 } }]",
		"crossing = 'continuous'\ndt_ms = [0.5, 4]\nwarmup_ms = 10\nrefractory_ms = 1.2")
	for _, r := range testkit.Run(t, text, "intervals=200000", "measure.step_error=false") {
		r.Agrees("mean_isi_ms", 11.2)
		r.Agrees("sd_isi_ms", math.Sqrt(40))
	}
}

func TestARateThatOnlyRoundingMakesNegativeIsSound(t *testing.T) {
	equations := "state = { o = 0, i = 0 }\nhazard_hz = '45.93 * (3 - o - i)'\n" +
		"input = [{ rate_hz = '45.93 * (3 - o - i)', jump = { o = 1 } }, { rate_hz = '200 * o', jump = { o = -1, i = 1 } }]"
	testkit.Run(t, inTrials(equations, "warmup_ms = 0", "count = 500\nduration_ms = 40"))[0].Is("status", "ok")
}

func TestNoGainIsGivenOutsideTheBand(t *testing.T) {
	text := system("hazard_hz = '400 * max(0, 1 + 0.2 * s)'\nsignals = { s = { random = 'band', band_hz = [20, 60] } }", "dt_ms = 0.5\nwarmup_ms = 10")
	transfer := testkit.Run(t, text, "intervals=20000", "measure={against='s', spectrum_segment_ms=200, step_error=false}")[0].Table("transfer")
	for i, hz := range transfer["frequency_hz"] {
		if math.IsNaN(transfer["gain"][i]) != (hz < 20 || hz > 60) {
			t.Errorf("the gain at %v Hz is %v", hz, transfer["gain"][i])
		}
	}
}

// The times are those of Brian2 2.10.1, with a TimedArray and Euler's method. It dates a spike at the start of its step, so 0.1 ms is added.
func TestACellUnderASampledCurrentFiresAsInBrian(t *testing.T) {
	const equations = `state = { v = 0 }
drift = { v = "current - v / 20" }
spike = "v >= 1"
reset = { v = 0 }
[equations.signals.current]
values = [0.43, -0.26, 0.18, 0.03, 0.05, 0.09, -0.18, 0.09, -0.01, 0.62, 0.15, 0.07, 0.08, 0.02, -0.04, 0.06, 0.19, 0.08, 0.26, 0.09, 0.12, 0.35, 0.2, 0.04]
sample_ms = "gap"
after = "repeat"`
	rows := testkit.Run(t, inTrials(equations, "gap = [2.5, 0.25]\nmethod = 'euler'\nwarmup_ms = 0", "count = 1\nduration_ms = 60"))
	holdNear(t, "samples of 2.5 ms", rows[0].Table("spikes")["time_ms"], []float64{2.5, 24.2, 41.8, 50.2, 54.9}, 1e-9)
	holdNear(t, "samples of 0.25 ms", rows[1].Table("spikes")["time_ms"], []float64{11.5, 23.4, 35.3, 47.0, 58.8}, 1e-9)
}

func TestARowKeepsOnlyTheSpikesThatHaveRoom_Long(t *testing.T) {
	long.Test(t)
	clock := "state = { v = 0 }\ndrift = { v = 1 }\nspike = 'v >= 1'\nreset = { v = 0 }"
	r := testkit.Run(t, inTrials(clock, "dt_ms = 1\nwarmup_ms = 0", "count = 3000\nkeep = 3000\nduration_ms = 2000"))[0]
	r.Says("ok", "trials are kept")
	if spikes := len(r.Table("spikes")["time_ms"]); spikes < 3_900_000 || spikes > 4_000_000 || spikes%2000 != 0 {
		t.Errorf("%d spikes are kept", spikes)
	}
}

func TestBeforeJumpsTestsWhatAStepHasLeftOfAJump(t *testing.T) {
	// Each step leaves 0.9 of v, and a jump comes at every whole ms.
	for _, c := range []struct {
		crossing, jump  string
		first, interval float64
	}{
		{"grid", "1.05", 1, 1},
		{"before_jumps", "1.2", 1.1, 1},
		{"before_jumps", "1.05", 2.1, 2},
	} {
		equations := "state = { v = 0 }\ndrift = { v = '-v' }\nspike = 'v > 1'\ninput = [{ times_ms = [1, 2, 3, 4], jump = { v = " + c.jump + " } }]\nreset = { v = 0 }"
		r := testkit.Run(t, inTrials(equations, "warmup_ms = 0\nmethod = 'euler'\ncrossing = '"+c.crossing+"'", "count = 1\nduration_ms = 5\nbin_ms = 1"))[0]
		holdNear(t, fmt.Sprint(c), r.Table("spikes")["time_ms"][:2], []float64{c.first, c.first + c.interval}, 1e-9)
	}
}

func TestBeforeJumpsKeepsTheJumpsOfASpikesStepFromHeldVariables(t *testing.T) {
	// v passes 1 in the step that ends at 1.1 ms, and then needs to gain what the reset has left it short.
	for hold, second := range map[string]float64{"[]": 1.6, "['v']": 2.1} {
		equations := "state = { v = 0 }\ndrift = { v = 1 }\nspike = 'v > 1.05'\nreset = { v = 'v - 1' }\ninput = [{ times_ms = [1.1], jump = { v = 0.5 } }]\nhold = " + hold
		r := testkit.Run(t, inTrials(equations, "warmup_ms = 0\ncrossing = 'before_jumps'", "count = 1\nduration_ms = 2.5\nbin_ms = 0.5"))[0]
		holdNear(t, "hold = "+hold, r.Table("spikes")["time_ms"], []float64{1.1, second}, 1e-9)
	}
}
