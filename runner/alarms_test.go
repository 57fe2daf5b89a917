package runner_test

import (
	"regexp"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

const withoutStepError = "measure.step_error=false"

func allOK(t *testing.T, rows []testkit.Row) {
	t.Helper()
	for _, r := range rows {
		if r.Value("status") != "ok" {
			t.Errorf("%v is %v: %v", r.Value("point"), r.Value("status"), r.Value("caveat"))
		}
	}
}

// With little noise, a train's count and its intervals on the grid take only two or three values.
func TestARateCurveWithLittleNoiseRaisesNoAlarm(t *testing.T) {
	const leaky = "state = { v = -75 }\ndrift = { v = '(-(v + 75) + I/10)/10' }\nnoise = { v = 'sig*sqrt(1000)/10/10' }\nspike = 'v >= -55'\nreset = { v = -75 }"
	text := system(leaky, "sig = [0, 0.1, 0.5]\nI = { from = 240, to = 780, step = 90 }\nrefractory_ms = 2\nmethod = 'euler'")
	allOK(t, testkit.Run(t, text, "intervals=5000", withoutStepError))
}

// Without a second look, about ten of these rows would fail a check.
func TestOrdinaryRowsRaiseNoAlarm_Long(t *testing.T) {
	long.Test(t)
	text := system("state = { v = 0 }\ndrift = { v = '(0.9 - v) / 10' }\nnoise = { v = 0.3 }"+firing, "dt_ms = 1\nwarmup_ms = 200")
	allOK(t, testkit.Run(t, text, "intervals=1000", "replicates=2000", withoutStepError))
}

func TestRearmIsAskedForOnlyIfTheResetStaysInTheCondition(t *testing.T) {
	// Nothing is held, so v is over its threshold again before the refractory time ends.
	const climbing = "state = { v = 0 }\ndrift = { v = '(3 - v) / 10' }\nnoise = { v = 0.1 }\nspike = 'v >= 1'\nhold = []\n"
	for reset, wanted := range map[string]bool{"reset = { v = 0 }": false, "reset = { v = 1.5 }": true} {
		for _, crossing := range []string{"crossing = 'grid'", continuous} {
			rows, said := warnings(t, system(climbing+reset, "refractory_ms = 5\n"+crossing)+"\n[measure]\nstep_error = false")
			caveat, _ := rows[0].Value("caveat").(string)
			if strings.Contains(said, "rearm") != wanted || strings.Contains(caveat, "rearm") != wanted {
				t.Errorf("%s, %s: it said %q, with the caveat %q", reset, crossing, said, caveat)
			}
		}
	}
}

func sweepOfTrials(equations, params, trials string) string {
	return "model = 'equations'\n[equations]\n" + equations + "\n[params]\n" + params + "\n[trials]\n" + trials
}

// slowTrials is trials of a step of current, in a cell whose w starts far from its steady value of 0.
func slowTrials(params string) string {
	const cell = "state = { v = 0, w = 1 }\ndrift = { v = '(mu + 0.6 * (t >= 0) - 0.3 * w - v) / 10', w = '-w / tau' }\nnoise = { v = 's' }"
	return sweepOfTrials(cell+firing, "dt_ms = 0.5\n"+params, "count = 500\nduration_ms = 200")
}

func TestTrialsThatHaveNotSettledAreFoundOutAndTheRemedyWorks(t *testing.T) {
	// The cell rests before the stimulus, or fires.
	for _, params := range []string{"mu = 0.6\ns = 0.05", "mu = 0.6\ns = 0", "mu = 1.5\ns = 0.05"} {
		text := slowTrials("tau = 2000\n" + params)
		r := testkit.Run(t, text)[0]
		r.Says("unsettled", "has not settled by t = 0")
		caveat, _ := r.Value("caveat").(string)
		if advice := regexp.MustCompile(`set warmup_ms to (\d+)`).FindStringSubmatch(caveat); advice != nil {
			allOK(t, testkit.Run(t, text, "params.warmup_ms="+advice[1]))
		} else {
			t.Errorf("%s: there is no remedy in %q", params, caveat)
		}
	}
}

// Here w changes the count by under 1%, which is dozens of error bars in a large row.
func TestASlowVariableShowsWhatTheSpikesOfAFewTrialsCannot(t *testing.T) {
	trials := func(initial, noise string) testkit.Row {
		cell := "state = { v = 0, w = " + initial + " }\ndrift = { v = '(1.3 + 0.6 * (t >= 0) - 0.02 * w - v) / 10', w = '-w / 2000' }\n" +
			"noise = { v = 0.05, w = '" + noise + "' }"
		return testkit.Run(t, sweepOfTrials(cell+firing, "dt_ms = 1\nwarmup_ms = 400", "count = 4000\nduration_ms = 50"), withoutStepError)[0]
	}
	const unitSpread = "sqrt(2 / 2000)"
	trials("1", "0").Says("unsettled", "the mean of w from 0.819")
	trials("0", unitSpread).Says("unsettled", "the spread of w")
	allOK(t, []testkit.Row{trials("0", "0"), trials("'normal()'", unitSpread)})
}

func TestTrialsThatStartFromTheStateAreNotChecked(t *testing.T) {
	allOK(t, testkit.Run(t, slowTrials("tau = 2000\nmu = 0.6\ns = 0.05\nwarmup_ms = [0, 20]")))
}

func TestTrialsAtRestOrInStepHaveSettled(t *testing.T) {
	allOK(t, testkit.Run(t, slowTrials("tau = 50\nmu = [0.6, 1.01, 1.2, 1.7]\ns = [0, 0.002, 0.05]")))
	const bursting = "state = { v = -65, u = -13 }\ndrift = { v = '0.04 * v^2 + 5 * v + 140 - u + base + 5 * (t >= 0)', u = '0.02 * (0.2 * v - u)' }\n" +
		"spike = 'v >= 30'\nreset = { v = -50, u = 'u + 2' }"
	allOK(t, testkit.Run(t, sweepOfTrials(bursting, "base = [5, 7, 10]", "count = 8\nduration_ms = 80")))
}
