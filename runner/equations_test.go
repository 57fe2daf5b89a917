package runner_test

import (
	"math"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/sweep"
)

func work(t *testing.T, name string) string {
	return testkit.Read(t, "../scripts/peers/works/"+name+".toml")
}

func system(equations, params string) string {
	return "model = 'equations'\nintervals = 1000\n[equations]\n" + equations + "\n[params]\n" + params
}

// Read as Stratonovich, the mean would be log(2)/0.05.
func TestNoiseThatDependsOnTheStateIsIto(t *testing.T) {
	geometric := system("state = { v = 1 }\ndrift = { v = '0.05 * v' }\nnoise = { v = '0.2 * v' }\nspike = 'v >= 2'\nreset = { v = 1 }", "dt_ms = 0.02\nmethod = ['euler', 'rk2']")
	// The grid sees a crossing late by 0.5826 SD of a step.
	want := (math.Ln2 + 0.5826*0.2*math.Sqrt(0.02)) / (0.05 - 0.2*0.2/2)
	for _, r := range testkit.Run(t, geometric, "intervals=50000") {
		r.Agrees("mean_isi_ms", want)
	}
}

func TestASlowVariableAndTheTimeKeepTheirPrecision(t *testing.T) {
	// In float32 neither would move: w changes by 1e-11 of itself in a step, and t is 2e6 steps old.
	slow := system("state = { w = 1 }\ndrift = { w = '-w / 1e8' }\nspike = 'w <= exp(-9.9995e-8)'\nreset = { w = 1 }", "dt_ms = 0.001\nwarmup_ms = 0")
	testkit.Run(t, slow, "intervals=8")[0].Is("mean_isi_ms", 10.0)
	clock := system("state = { last = 0 }\nspike = 't - last >= 0.0499995'\nreset = { last = 't' }", "dt_ms = 0.001\nwarmup_ms = 2000")
	r := testkit.Run(t, clock, "intervals=100")[0]
	r.Is("mean_isi_ms", 0.05)
	r.Is("sd_isi_ms", 0.0)
}

func TestResetsHoldsAndTheClockOfASpike(t *testing.T) {
	// Both resets see the values before either, so a and b change places.
	swapping := testkit.Run(t, system("state = { a = 1, b = 3 }\nspike = 'since_spike >= a'\nreset = { a = 'b', b = 'a' }", ""))[0]
	swapping.Agrees("mean_isi_ms", 2)
	swapping.Is("q25_isi_ms", 1.0)
	swapping.Is("q75_isi_ms", 3.0)
	for equations, want := range map[string]float64{
		"state = { v = 0 }\nspike = 'since_spike > 0.7'":                                                   0.8,
		"state = { v = 0 }\nspike = 'since_spike > 0.7'\nhold = ['v']":                                     0.8,
		"state = { v = 0 }\nspike = 'v >= 0'":                                                              0.6,
		"state = { v = 0 }\ndrift = { v = 1 }\nspike = 'v > 0.95'\nreset = { v = 0 }":                      1.5,
		"state = { v = 0, w = 0 }\ndrift = { v = 1, w = 1 }\nspike = 'v > 0.95'\nreset = { v = 0, w = 0 }": 1.5,
		"state = { v = 0 }\ndrift = { v = 1 }\nspike = 'v > 0.95'\nreset = { v = 0 }\nhold = []":           1,
	} {
		testkit.Run(t, system(equations, "refractory_ms = 0.5"), "intervals=1024")[0].Near("mean_isi_ms", want, 1e-12)
	}
}

func TestARunawayPotentialDoesNotSpoilItsFollowers(t *testing.T) {
	adaptiveExponential := system(`state = { v = -70, w = 0 }
drift = { v = "(-70 - v + 2 * exp((v + 50) / 2) + 27 - w) / 9", w = "(0.13 * (v + 70) - w) / 144" }
noise = { v = 0.3 }
spike = "v > 0"
reset = { v = -70, w = "w + 2.7" }`, "method = ['euler', 'rk2']")
	rows := testkit.Run(t, adaptiveExponential, "intervals=5000")
	rows[1].Near("mean_isi_ms", rows[0].Get("mean_isi_ms"), 0.5) // a few steps
}

func TestDivergenceSparesTheOtherPoints(t *testing.T) {
	rows := testkit.Run(t, system("state = { v = 0, w = 1 }\ndrift = { v = 1, w = '-w / tau' }\nspike = 'v >= 1'\nreset = { v = 0 }", "tau = [0.01, 10]"))
	rows[0].Is("status", "diverged")
	rows[0].Is("mean_isi_ms", nil)
	rows[1].Is("status", "ok")
	testkit.Run(t, system("state = { v = 1 }\ndrift = { v = '-sqrt(v) - 1' }\nspike = 'v >= 2'", ""))[0].Is("status", "diverged")
	// A cell may run away to infinity, if it fires by doing so.
	testkit.Run(t, system("state = { v = 0 }\ndrift = { v = 'exp(v)' }\nspike = 'v >= 1e300'\nreset = { v = 0 }", ""))[0].Is("status", "ok")
}

func TestSolvingForAParameterOfEquations(t *testing.T) {
	text := strings.Replace(work(t, "leaky_equations"), "leak_tau_ms = 20\n", "", 1)
	testkit.Run(t, text, "intervals=50000", "solve.param=leak_tau_ms", "solve.mean_isi_ms=30")[0].Near("mean_isi_ms", 30, 0.005*30)
}

func TestEquationsArePartOfTheIdentity(t *testing.T) {
	id := func(old, edit string) string {
		return testkit.Sweep(t, strings.Replace(work(t, "adapting"), old, edit, 1)).Point(0).ID
	}
	same := id("", "")
	if id("mu - v / tau_ms", " mu-(v/tau_ms)") != same || id("v = 0, w = 0", "w = 0.0, v = 0") != same {
		t.Error("spaces, brackets or the order of keys change the point")
	}
	if id("- w", "+ w") == same || id("v >= 1", "v >= 1.1") == same || id("v = 0,", "v = 0.5,") == same || id(`v = "0"`, `v = "0.1"`) == same {
		t.Error("other equations give the same point")
	}
}

func TestMistakesInEquations(t *testing.T) {
	for _, c := range [][3]string{
		{`"sigma" }`, `"2 * sigm" }`, "6: equations.noise.v: unknown name \"sigm\"; give it a value under [params], or did you mean \"sigma\"?\n    2 * sigm\n        ^^^^"},
		{"jump = 0.01", "jump = 0.01\ngain = 2", "16: params.gain: no equation uses this parameter; remove it, or use it\n    gain = ...\n    ^^^^"},
		{"jump", "cv", "8: equations.reset.w: \"cv\" clashes with a column of the results; rename it\n    w + cv\n        ^^"},
		{"v >= 1", "v >= >", "7: equations.spike: syntax error"},
		{"v >= 1", "v", "7: equations.spike: must be a condition"},
		{`noise = { v`, `noise = { u`, `6: equations.noise.u: "u" is not in the state`},
		{"w = 0 }", "w = 0, t = 0 }", `4: equations.state.t: "t" cannot name a variable`},
		{"mu = 0.1", "mu = 0.1\nv = 1", "12: params.v: no equation uses this parameter; the name already stands for"},
		{"v >= 1\"", "v >= 1 + w\"\n#", ""},
		{`"equations"`, `"gamma"`, "3: equations: no case uses these"},
	} {
		text := strings.ReplaceAll(work(t, "adapting"), c[0], c[1])
		if c[2] == "" {
			text, c[2] = text+"refractory_ms = 1", "refractory_ms needs to know which variables it holds"
		}
		if _, err := sweep.Parse("f", []byte(text), sweep.Options{}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v", c[1], err)
		}
	}
}
