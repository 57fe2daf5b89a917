package runner_test

import (
	"math"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/sweep"
)

func TestAFormulaGivesTheRowOfItsValue(t *testing.T) {
	const cell = "model = 'dead_time'\nintervals = 2000\n[params]\ninput_rate_hz = 50\n"
	byFormula := testkit.Run(t, cell+"dead_time_ms = { formula = '2 * half_ms' }\nhalf_ms = { formula = '500 * dead_s' }\ndead_s = [0.0007, 0.0057]")
	byValue := testkit.Run(t, cell+"dead_time_ms = [0.7, 5.7]")
	for i, row := range byFormula {
		for _, name := range []string{"dead_time_ms", "mean_isi_ms", "sd_isi_ms"} {
			row.Is(name, byValue[i].Get(name))
		}
	}
	byFormula[1].Is("dead_s", 0.0057)
	byFormula[1].Is("half_ms", 2.85)
}

// A gamma cell's mean is its order over its rate, and its CV is one over the root of its order.
func TestFormulasFollowASolvedParameter(t *testing.T) {
	rows := testkit.Run(t, `model = 'gamma'
		intervals = 20000
		params = { order = { formula = 'k * x^2' }, input_rate_hz = { formula = '100 * x' }, k = [1, 2] }
		solve = { param = 'x', mean_isi_ms = 40 }`)
	for _, row := range rows {
		x := 4 / row.Get("k")
		row.Near("x", x, 0.002*x)
		row.Near("input_rate_hz", 100*row.Get("x"), 1e-9)
		row.Near("order", row.Get("k")*row.Get("x")*row.Get("x"), 1e-9)
		row.Agrees("cv", 1/math.Sqrt(row.Get("k")*x*x))
	}
}

// Poisson jumps of size 1/n at the rate r have the drift r/n and the noise sqrt(r)/n.
func TestFormulasFollowASearchBySimulation(t *testing.T) {
	row := testkit.Run(t, `model = 'equations'
		intervals = 20000
		equations = { state = { v = 0 }, drift = { v = 'mu' }, noise = { v = 'sigma' }, spike = 'v >= 1', reset = { v = 0 } }
		params = { mu = { formula = 'r / 16' }, sigma = { formula = 'sqrt(r) / 16' }, crossing = 'continuous', dt_ms = 0.5 }
		solve = { param = 'r', rate_hz = 50 }`)[0]
	row.Near("r", 0.8, 0.01)
	row.Near("sigma", math.Sqrt(row.Get("r"))/16, 1e-12)
	row.Agrees("cv", 0.25)
}

func TestRowsThatDifferOnlyInHelpersOrFormulas(t *testing.T) {
	s := testkit.Sweep(t, "model = 'gamma'\nparams = { input_rate_hz = 50, order = { formula = 'a * b' }, a = [1, 2], b = [1, 2] }").Grid()
	if one, other := s.Point(1), s.Point(2); one.ID() == other.ID() || one.Key() != other.Key() {
		t.Error("they should have two names, and one result")
	}
	solved := func(formula string) *sweep.Sweep {
		return testkit.Sweep(t, "model = 'gamma'\nsolve = { param = 'input_rate_hz', rate_hz = 5 }\nparams = { order = { formula = '"+formula+"' } }")
	}
	if solved("input_rate_hz^0.5").Grid().Point(0).Key() == solved("input_rate_hz^0.6").Grid().Point(0).Key() {
		t.Error("a changed formula would reuse the old row")
	}
}

func TestACaseOverridesAFormula(t *testing.T) {
	s := testkit.Sweep(t, `model = 'gamma'
		params = { input_rate_hz = 50, order = { formula = '2 * k' }, k = [1, 2] }
		case = [{ name = 'a' }, { name = 'b', params = { order = 7 } }, { name = 'c', params = { k = 5 } }]`)
	for row, want := range []float64{2, 4, 7, 10} {
		if got := s.Point(row).Params["order"]; got != want || s.Len() != 4 {
			t.Errorf("row %d of %d has the order %v", row, s.Len(), got)
		}
	}
}

func TestBadFormulas(t *testing.T) {
	for params, want := range map[string]string{
		"order = { formula = 'a' }\na = { formula = 'b + 1' }\nb = { formula = 'a' }": "t.toml:5: params.a: the formulas go in a circle, a uses b uses a;",
		"order = { formula = '2 * order' }":                                           "circle, order uses order;",
		"order = { formula = '2 * size' }\nsise = 1":                                  `unknown name "size"; give it a value under [params], or did you mean "sise"?`,
		"order = { formula = '1 - k' }\nk = [0.5, 2, 3]":                              "t.toml:4: params.order.formula: it gives -1 at k = 2, which is out of range; it must be above 0",
		"order = { formula = 'k / k' }\nk = 0":                                        "it gives NaN at k = 0",
		"order = { formula = '1 + t' }":                                               "cannot change in time",
		"order = { formula = 'uniform()' }":                                           "cannot draw random numbers",
		"order = { formula = '1 / cv^2' }\ncv = 1":                                    "is a column of the results",
		"order = { formula = '1 +' }":                                                 "t.toml:4: params.order.formula:",
		"order = { formula = 3 }":                                                     "must be text in quotes",
		"order = { formula = '3', to = 4 }":                                           "params.order.to: unknown key",
		"order = 2\nspare = { formula = 'order' }":                                    "params.spare: model \"gamma\" has no such parameter",
	} {
		_, err := sweep.Parse("t.toml", []byte("model = 'gamma'\n[params]\ninput_rate_hz = 50\n"+params), sweep.Options{})
		if err == nil || !strings.Contains(err.Error(), want) || strings.Count(err.Error(), "t.toml:") != 1 {
			t.Errorf("%s: got %v, want only %q", params, err, want)
		}
	}
	_, err := sweep.Parse("t.toml", []byte("model = 'integrate_fire'\nparams = { drive_per_ms = 0.1, noise_per_sqrt_ms = { formula = 'dt_ms' }, dt_ms = 'auto' }"), sweep.Options{})
	if err == nil || !strings.Contains(err.Error(), "it uses dt_ms, which must then be given as a number") {
		t.Errorf("a formula of an automatic step gives %v", err)
	}
}
