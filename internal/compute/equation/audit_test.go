package equation

import (
	"testing"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
)

func auditOf(t *testing.T, system System, stepMS float64, kernels kernel.Set) native.Audit {
	c, err := New(&system, nil, Settings{StepMS: stepMS, MaxMS: 1000, Method: Heun, Crossing: Continuous})
	if err != nil {
		t.Fatal(err)
	}
	found, err := c.Step().Audit(t.Context(), random.New(nil, kernels), native.Question{Size: 1000})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func integrator(drift, noise, spike string, inputs ...Input) System {
	v := Variable{Name: "v", Drift: expr(drift), Reset: expr("0"), Noise: map[string]*expression.Expr{"": expr(noise)}}
	return System{Variables: []Variable{v}, Spike: expr(spike), Inputs: inputs}
}

// Each of these lies between the samples of a step of 1 ms, and of its half.
func TestAnAuditFindsWhatAStepAndItsHalfBothMiss(t *testing.T) {
	const hump = "exp(-((since_spike - 3.25) / 0.04)^2)"
	gate := Variable{Name: "m", Drift: expr("(0.3 - m) / 0.05"), Reset: expr("0"), Low: expr("0"), High: expr("1")}
	for name, system := range map[string]System{
		"a current":              integrator("0.05 - 3 * "+hump, "0.02", "v >= 1"),
		"a burst of noise":       integrator("0.05", "0.02 + "+hump, "v >= 1"),
		"a dip in the threshold": integrator("0.05", "0.02", "v >= 1 - 0.5 * "+hump),
		"a volley of events":     integrator("0.05", "0.02", "v >= 1", Input{RateHz: expr("1 + 1e4 * " + hump), Jumps: map[string]*expression.Expr{"v": expr("-0.1")}}),
		"a hump in the hazard":   {HazardHz: expr("50 + 5000 * " + hump)},
		"a gate behind bounds":   {Variables: []Variable{gate}, HazardHz: expr("50 + 100 * m")},
	} {
		coarse, fine := auditOf(t, system, 1, kernel.Choose(false)), auditOf(t, system, 1.0/256, kernel.Choose(false))
		if coarse.Missed < 0.1 || fine.Missed > 1e-3 {
			t.Errorf("%s: the audits found %+v, and at a fine step %+v", name, coarse, fine)
		}
	}
}

func TestAnAuditPassesAnErrorThatHalvingMends(t *testing.T) {
	for _, drift := range []string{"0.08 - v / 20", "0.05 - v / 20 + 0.01 * exp((v - 0.6) / 0.03)", "0.08 - v / 20 + 0.05 * sin(t / 3)"} {
		system := integrator(drift, "0.05", "v >= 1")
		found := auditOf(t, system, 0.5, kernel.Choose(false))
		if found.Missed > 1e-3 || !(found.Error > 0 && found.Error < 0.1) {
			t.Errorf("%s: the audit found %+v", drift, found)
		}
		if portable := auditOf(t, system, 0.5, kernel.Choose(true)); portable != found {
			t.Errorf("%s: the kernels found %+v and %+v", drift, found, portable)
		}
	}
}

func TestAnAuditPassesTheLongStepsOfTheExponentialMethod(t *testing.T) {
	fine := hodgkinHuxley(t, Exponential)
	set := fine.Settings
	set.StepMS = 0.25
	c, err := New(fine.System, nil, set)
	if err != nil {
		t.Fatal(err)
	}
	found, err := c.Step().Audit(t.Context(), random.New(nil, kernel.Choose(false)), native.Question{Size: 1000})
	if err != nil || found.Missed > 0.005 {
		t.Errorf("the audit found %+v, with the error %v", found, err)
	}
}
