package runner_test

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"

	"spikesweep/internal/testkit/plain"
	"spikesweep/runner"
	"spikesweep/sweep"
)

func TestAWholeTrainIsOfItsRowsCell(t *testing.T) {
	const text = `
intervals = 40_000
measure = { keep_intervals = 5000, step_error = false }
[[case]]
name = "adapting"
model = "equations"
equations = { state = { v = 0, w = 0 }, drift = { v = "mu - v / 20 - w", w = "-w / 100" }, noise = { v = 0.05 }, spike = "v >= 1", reset = { v = 0, w = "w + 0.02" } }
params = { dt_ms = 0.5 }
solve = { param = "mu", mean_isi_ms = 25 }
[[case]]
name = "renewal"
model = "gamma"
params = { order = 2, input_rate_hz = 100 }
`
	s, err := sweep.Parse("s", []byte(text), sweep.Options{})
	plain.Must(t, err)
	dir := t.TempDir()
	_, err = runner.Run(t.Context(), s, runner.Options{Dir: dir, NoDefaultPlots: true})
	plain.Must(t, err)
	rows, err := runner.Summary(dir)
	plain.Must(t, err)
	trains, err := runner.WholeTrains(t.Context(), dir)
	plain.Must(t, err)
	spikes := trains[rows[0]["point"].(string)]
	if len(trains) != 1 || len(spikes) != 5001 {
		t.Fatalf("got %d trains, the first of %d spikes", len(trains), len(spikes))
	}
	var x []float64
	for i := range spikes[1:] {
		x = append(x, spikes[i+1]-spikes[i])
	}
	// These errors are those of independent intervals, which a negative correlation only lessens.
	mean, sd := stat.MeanStdDev(x, nil)
	r1, n := stat.Correlation(x[1:], x[:len(x)-1], nil), float64(len(x))
	if math.Abs(mean-rows[0]["mean_isi_ms"].(float64)) > 4.5*sd/math.Sqrt(n) || math.Abs(r1-rows[0]["serial_corr_1"].(float64)) > 4.5/math.Sqrt(n) {
		t.Errorf("the train has a mean of %v and a correlation of %v, and the row is %v", mean, r1, rows[0])
	}
	if again, _ := runner.WholeTrains(t.Context(), dir); !reflect.DeepEqual(again, trains) {
		t.Error("a second call gives another train")
	}
}
