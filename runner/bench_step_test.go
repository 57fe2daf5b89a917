package runner_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"spikesweep/internal/testkit"
	"spikesweep/runner"
)

// steppedWorks are the cells of the race that have a step to judge.
var steppedWorks = []string{"leaky", "adapting", "exponential", "conductance", "hodgkin_huxley"}

// A stopwatch keeps the best time of some ways to run a cell, which take turns.
type stopwatch map[string]float64

// run times a whole job on one worker, and returns its first row.
func (best stopwatch) run(b *testing.B, way, text string, set ...string) testkit.Row {
	dir, start := b.TempDir(), time.Now()
	_, err := runner.Run(b.Context(), testkit.Sweep(b, text, set...), runner.Options{Dir: dir, Workers: 1})
	testkit.Must(b, err)
	if spent := time.Since(start).Seconds(); best[way] == 0 || spent < best[way] {
		best[way] = spent
	}
	return testkit.Rows(b, dir)[0]
}

// BenchmarkStepCheck gives the time of rows of 100,000 intervals whose step is checked, on a grid and
// continuous, or is chosen, over that of the same rows with the step taken as meant.
func BenchmarkStepCheck(b *testing.B) {
	for _, name := range steppedWorks {
		b.Run(name, func(b *testing.B) {
			text, best := testkit.Read(b, "../scripts/peers/works/"+name+".toml"), stopwatch{}
			grid := []string{"intervals=1e5"}
			continuous := []string{"intervals=1e5", "params.crossing=continuous", "params.method=rk2"}
			const meant = "measure.step_error=false"
			for b.Loop() {
				best.run(b, "grid", text, grid...)
				best.run(b, "grid, meant", text, append(grid, meant)...)
				chosen := best.run(b, "auto", text, append(continuous, "params.dt_ms=auto")...).Get("dt_ms")
				given := slices.Concat(continuous, []string{fmt.Sprint("params.dt_ms=", chosen)})
				best.run(b, "continuous", text, given...)
				best.run(b, "continuous, meant", text, append(given, meant)...)
			}
			b.ReportMetric(1000*best["continuous, meant"], "ms/row")
			b.ReportMetric(best["grid"]/best["grid, meant"], "grid")
			b.ReportMetric(best["continuous"]/best["continuous, meant"], "continuous")
			b.ReportMetric(best["auto"]/best["continuous, meant"], "auto")
		})
	}
}

// BenchmarkExponentialMethod gives how many times sooner it is than Heun's, each at the longest step
// up to which the mean interval stays within 0.3% of that at a fine one.
func BenchmarkExponentialMethod(b *testing.B) {
	const tolerance, fineMS, firstMS, longer = 0.003, 0.01, 0.04, 1.05
	for name, path := range map[string]string{"HodgkinHuxley": "../scripts/peers/works/hodgkin_huxley.toml", "Traub": "testdata/cases/regular_cell.toml"} {
		b.Run(name, func(b *testing.B) {
			text, best := testkit.Read(b, path), stopwatch{}
			at := func(method string, stepMS float64) []string {
				return []string{"intervals=4e5", "measure.step_error=false", "params.crossing=continuous", "params.method=" + method, fmt.Sprint("params.dt_ms=", stepMS)}
			}
			limit := best.run(b, "search", text, at("rk2", fineMS)...).Get("mean_isi_ms")
			steps := map[string]float64{"rk2": firstMS, "exponential": firstMS}
			for method := range steps {
				for math.Abs(best.run(b, "search", text, at(method, longer*steps[method])...).Get("mean_isi_ms")/limit-1) < tolerance {
					steps[method] *= longer
				}
			}
			for b.Loop() {
				for method, stepMS := range steps {
					best.run(b, method, text, at(method, stepMS)...)
				}
			}
			b.ReportMetric(steps["rk2"], "Heun-ms")
			b.ReportMetric(steps["exponential"], "exponential-ms")
			b.ReportMetric(best["rk2"]/best["exponential"], "sooner")
		})
	}
}
