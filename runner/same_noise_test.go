package runner_test

import (
	"fmt"
	"math"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/runner"
)

const (
	adaptingSystem = `model = 'equations'
		equations = { state = { v = 0, w = 0 }, drift = { v = 'mu - v / 20 - w', w = '-w / 100' }, noise = { v = 'sigma' }, spike = 'v >= 1', reset = { v = 0, w = 'w + jump' } }
		`
	jumpingSystem = `model = 'equations'
		equations = { state = { v = 0 }, drift = { v = '-v / 20' }, spike = 'v >= 1', reset = { v = 0 }, input = [{ rate_hz = 'r', jump = { v = 0.11 } }] }
		`
)

// noisyCells has one of each way to draw random numbers. %v stands for the values of one parameter.
var noisyCells = map[string]struct {
	text  string
	value float64
}{
	"gamma":          {"model = 'gamma'\nparams = { input_rate_hz = 100, order = %v }", 3},
	"dead time":      {"model = 'dead_time'\nmeasure.count_start = 'rested'\nparams = { input_rate_hz = 100, dead_time_sd_ms = 3, paralysis_prob = 0.5, dead_time_ms = %v }", 5},
	"stein":          {"model = 'stein'\nparams = { excitatory_rate_hz = 600, leak_tau_ms = 20, epsp = %v }", 0.11},
	"threshold":      {"model = 'threshold'\nparams = { drive_mv = -61, tau_ms = %v }", 15},
	"afterpotential": {"model = 'afterpotential'\nparams = { drive_mv = -58, phi_ms = %v }", 9},
	"held input":     {"model = 'hyperbolic_normal'\nparams = { alpha_per_ms = 0.04, hold_ms = 20, beta_per_ms = %v }", 0.008},
	"integrator":     {"model = 'integrate_fire'\nparams = { noise_per_sqrt_ms = 0.07, crossing = 'bridge', drive_per_ms = %v }", 0.05},
	"oscillation":    {"model = 'integrate_fire'\nparams = { noise_per_sqrt_ms = 0.07, osc_amplitude_per_ms = 0.05, drive_per_ms = %v }", 0.05},
	"grid":           {adaptingSystem + "params = { mu = 0.1, jump = 0.01, dt_ms = 1, sigma = %v }", 0.05},
	"continuous":     {adaptingSystem + "params = { mu = 0.1, jump = 0.01, dt_ms = 1, crossing = 'continuous', sigma = %v }", 0.05},
	"solved":         {adaptingSystem + "solve = { param = 'mu', rate_hz = 30 }\nparams = { jump = 0.01, dt_ms = 1, crossing = 'continuous', sigma = %v }", 0.05},
	"counted events": {jumpingSystem + "params = { dt_ms = 0.5, r = %v }", 600},
	"dated events":   {jumpingSystem + "params = { dt_ms = 1, crossing = 'continuous', r = %v }", 600},
}

// With fresh noise, two rows differ by 1.4 standard errors.
func TestSameNoiseMakesASmallChangeSmall(t *testing.T) {
	for name, cell := range noisyCells {
		t.Run(name, func(t *testing.T) {
			values := fmt.Sprintf("[%v, %v, %v]", cell.value, cell.value*(1+1e-9), cell.value*(1+1e-4))
			rows := testkit.Run(t, "same_noise = true\nintervals = 20000\nreplicates = 2\n"+fmt.Sprintf(cell.text, values), "measure.theory=false", "measure.step_error=false")
			for replicate := range 2 {
				for _, column := range []string{"mean_isi_ms", "cv"} {
					first := rows[replicate]
					rows[2+replicate].Near(column, first.Get(column), 0.01*first.SE(column))
					rows[4+replicate].Near(column, first.Get(column), 0.5*first.SE(column))
				}
			}
			if rows[0].Get("cv") == rows[1].Get("cv") {
				t.Error("its replicates are the same")
			}
			fresh := testkit.Run(t, "intervals = 20000\n"+fmt.Sprintf(cell.text, cell.value), "measure.theory=false", "measure.step_error=false")[0]
			rows[0].AgreesWith(fresh, "mean_isi_ms", "cv", "serial_corr_1", "fano")
		})
	}
}

// These are the cells that draw in another way when their noise is shared.
func TestSameNoiseAgreesWithTheory(t *testing.T) {
	for _, text := range []string{
		"model = 'threshold'\nparams = { drive_mv = [-61.5, -58], tau_ms = 15, cutoff_hz = [100, 500] }",
		"model = 'gamma'\nparams = { input_rate_hz = 100, order = [0.5, 3] }",
		"model = 'integrate_fire'\nparams = { drive_per_ms = 0.05, noise_per_sqrt_ms = 0.1, crossing = 'continuous', dt_ms = 4 }",
	} {
		for _, row := range testkit.Run(t, "same_noise = true\n"+text) {
			row.Agrees("mean_isi_ms", row.Get("theory_mean_isi_ms"))
			row.Agrees("sd_isi_ms", row.Get("theory_sd_isi_ms"))
			if !math.IsNaN(row.Table("isi_histogram")["theory_fraction"][0]) {
				row.FitsTheory("isi_histogram")
			}
		}
	}
}

func TestSameNoiseIsTheSameOnAnyKernelsAndIsNotReused(t *testing.T) {
	for _, name := range []string{"threshold", "continuous", "counted events"} {
		text := "intervals = 3000\n" + fmt.Sprintf(noisyCells[name].text, noisyCells[name].value)
		shared, dir := testkit.Sweep(t, text, "same_noise=true"), t.TempDir()
		if shared.Grid().Point(0).Key() == testkit.Sweep(t, text).Grid().Point(0).Key() {
			t.Error("a row without it would be reused")
		}
		_, err := runner.Run(t.Context(), shared, runner.Options{Dir: dir, Portable: true, Workers: 1})
		testkit.Must(t, err)
		testkit.Rows(t, dir)[0].Is("cv", testkit.Run(t, text, "same_noise=true")[0].Get("cv"))
	}
}
