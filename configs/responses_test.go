package configs_test

import (
	"math"
	"slices"
	"testing"

	"spikesweep/configs"
	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

func TestAQuietCellResonatesAndThenLags(t *testing.T) {
	rows := run(t, "response_gain", 50_000, "params.osc_hz=[5, 40, 320]")
	falls(t, "response_hz", rows[1], rows[0])
	falls(t, "response_hz", rows[1], rows[2])
	claim(t, rows[2].Get("response_phase_rad") < -0.3, "it lags: %v", values(rows, "response_phase_rad"))
}

func TestStochasticResonance_Long(t *testing.T) {
	long.Test(t)
	rows := run(t, "response_resonance", 30_000, "params.noise_per_sqrt_ms=[0.02, 0.08, 1.28]")
	falls(t, "response_hz", rows[1], rows[0])
	falls(t, "response_hz", rows[1], rows[2])
}

func TestAnAdaptingCellAnswersAnOnsetMost(t *testing.T) {
	text, err := configs.Files.ReadFile("response_onset.toml")
	testkit.Must(t, err)
	rate := testkit.Run(t, string(text), "trials.count=4000", "trials.bin_ms=25")[1].Table("psth")["rate_hz"]
	before, onset, settled, after := rate[1], rate[2], rate[11], rate[13]
	claim(t, onset > 1.5*settled && settled > 3*before && after < before/2, "it bursts, settles and then pauses: %v", rate)
}

func TestSlowNoiseMakesFanoRiseAgain(t *testing.T) {
	rows := run(t, "response_fano", 200_000, "measure.fano_windows_ms=[3, 100, 10000]")
	plain, slow := rows[0].Table("fano"), rows[1].Table("fano")
	// In long windows it is CV², and the slow input adds 2·rate·variance·τ.
	for _, c := range []struct {
		table map[string][]float64
		want  float64
	}{{plain, 0.018 + 1.0/6/500}, {slow, 0.018 + 2*0.05*0.15*0.15*500*(1-0.05)}} {
		claim(t, math.Abs(c.table["fano"][2]-c.want) < testkit.Errors*c.table["fano_se"][2], "Fano is %v: %v", c.want, c.table["fano"])
	}
	claim(t, slow["fano"][1] < slow["fano"][0]/3 && slow["fano"][1] < slow["fano"][2]/3, "it has a trough: %v", slow["fano"])
}

func TestFreemansCellFiresOnTheCrests(t *testing.T) {
	r := run(t, "freeman2008_trace", 20_000)[0]
	claim(t, r.Get("vector_strength") > 0.7 && r.Get("modes") > 2, "it locks, and skips cycles")
	trace := r.Table("traces")
	for i, spike := range trace["spike"] {
		claim(t, trace["value"][i] >= 1 == (spike == 1), "v = %v is at threshold only at a spike", trace["value"][i])
	}
	claim(t, slices.Contains(trace["spike"], 1), "the trace has spikes")
}
