package runner_test

// A twin is a built-in model written as equations.

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"spikesweep/internal/testkit"
)

func TestEquationsAgreeWithTheBuiltInCell(t *testing.T) {
	compare := func(equations, model string, set ...string) {
		twin, builtIn := testkit.Run(t, equations, set...)[0], testkit.Run(t, model, set...)[0]
		twin.FiresLike(builtIn)
		twin.AgreesWith(builtIn, "serial_corr_1")
	}
	for _, method := range []string{"euler", "rk2"} {
		// The step is long, so that the two methods differ clearly.
		compare(work(t, "leaky_equations"), work(t, "leaky"), "intervals=200000", "params.dt_ms=2", "params.refractory_ms=3", "params.method="+method)
	}
	oscillating := system(`state = { v = 0, phase = 0 }
drift = { v = "0.014 + 0.11 * sin(2 * pi * 0.035 * t + phase)", phase = "-2 * pi * 0.001 * phase" }
noise = { v = 0.07, phase = "1.5 * sqrt(4 * pi * 0.001)" }
spike = "v >= 1"
reset = { v = 0 }`, "dt_ms = 1")
	compare(oscillating, work(t, "oscillating"), "intervals=200000", "params.refractory_ms=9")
}

func TestAGridLocksAsItsEquationsDo(t *testing.T) {
	equations := system("state = { v = 0 }\ndrift = { v = '0.014 + 0.11 * sin(2 * pi * 0.035 * t)' }\nnoise = { v = 0.07 }"+firing, "dt_ms = 1")
	set := []string{"intervals=50000", "measure.lock_hz=35"}
	twin := testkit.Run(t, equations, set...)[0]
	builtIn := testkit.Run(t, work(t, "oscillating"), append(set, "params.phase_sd_rad=0")...)[0]
	twin.FiresLike(builtIn)
	twin.AgreesWith(builtIn, "vector_strength", "response_hz", "response_phase_rad")
}

func TestAHazardFiresLikeACounterWithADeadTime(t *testing.T) {
	twin := testkit.Run(t, system("hazard_hz = 100", continuous+"refractory_ms = 10\ndt_ms = 0.5"), "intervals=100000")[0]
	twin.FiresLike(testkit.Run(t, work(t, "dead_time"))[0])
}

func TestPoissonInputsFireLikeSteinsCell(t *testing.T) {
	const stein = "model = 'stein'\n[params]\nexcitatory_rate_hz = 900\nepsp = 0.3\ninhibitory_rate_hz = 200\nipsp = 0.2\nleak_tau_ms = 10\nrefractory_ms = 1"
	equations := system("state = { v = 0 }\ndrift = { v = '-v / 10' }\ninput = [{ rate_hz = 900, jump = { v = 0.3 } }, { rate_hz = 200, jump = { v = -0.2 } }]"+firing,
		"refractory_ms = 1\ndt_ms = 0.01")
	testkit.Run(t, equations, "intervals=50000")[0].FiresLike(testkit.Run(t, stein)[0])
}

// tracedIntervals returns the intervals between the spikes of a trace's first variable.
func tracedIntervals(trace map[string][]float64) (intervals []float64) {
	last := math.NaN()
	for i, time := range trace["time_ms"] {
		if i > 0 && time < trace["time_ms"][i-1] {
			break // the next variable starts
		}
		if trace["spike"][i] != 1 {
			continue
		}
		if !math.IsNaN(last) {
			intervals = append(intervals, time-last)
		}
		last = time
	}
	return intervals
}

// The traces of these models come from their twins, which must fire as the kernels do.
func TestTracesOfTheBuiltInModelsAreOfTheSameCell(t *testing.T) {
	const traceMS = 60000
	for name, state := range map[string]string{"threshold": "['v', 'threshold']", "afterpotential": "['v', 'threshold']", "leaky": "['v']", "oscillating": "['v']"} {
		t.Run(name, func(t *testing.T) {
			r := testkit.Run(t, work(t, name), fmt.Sprint("measure.trace_ms=", traceMS), "measure.state="+state)[0]
			intervals := tracedIntervals(r.Table("traces"))
			n, want := float64(len(intervals)), traceMS/r.Get("mean_isi_ms")
			if spikes := n + 1; math.Abs(spikes-want) > testkit.Errors*r.Get("cv")*math.Sqrt(want)+1 {
				t.Errorf("the trace has %v spikes, and should have about %.0f", spikes, want)
			}
			mean, sd := stat.MeanStdDev(intervals, nil)
			meanSE := sd / math.Sqrt(n)
			sdSE := sd * math.Sqrt((stat.ExKurtosis(intervals, nil)+2)/(4*n))
			r.Near("mean_isi_ms", mean, testkit.Errors*math.Hypot(meanSE, r.SE("mean_isi_ms")))
			r.Near("sd_isi_ms", sd, testkit.Errors*math.Hypot(sdSE, r.SE("sd_isi_ms")))
		})
	}
}
