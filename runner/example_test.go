package runner_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"spikesweep/models"
	"spikesweep/runner"
	"spikesweep/sweep"
)

// jitter is a pacemaker whose intervals are uniform about its period.
var jitter = models.Model{
	Name: "jitter",
	Doc:  "A pacemaker with uniform jitter",
	Params: []models.Param{
		{Name: "period_ms", Unit: "ms", Domain: models.Positive, Doc: "mean interval"},
		{Name: "spread", Default: 0.5, Domain: models.Probability, Doc: "half-width, as a part of the period"},
	},
	New: func(v models.Values) (models.Cell, error) {
		period, spread := v.Float("period_ms"), v.Float("spread")
		return models.Cell{Sample: func(_ context.Context, rng models.Rand, trains [][]float64) error {
			for _, train := range trains {
				for i := range train {
					train[i] = period * (1 + spread*(2*rng.Float64()-1))
				}
			}
			return nil
		}}, nil
	},
}

// A sweep over a model of your own gets solving, error bars, checkpoints and plots.
func Example() {
	const file = `
model = "jitter"
intervals = 1_000_000

[solve]
param = "period_ms"
rate_hz = [20, 50]
`
	s, err := sweep.Parse("jitter.toml", []byte(file), sweep.Options{Models: []models.Model{jitter}})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "jitter")
	if err != nil {
		log.Fatal(err)
	}
	if _, err := runner.Run(context.Background(), s, runner.Options{Dir: dir}); err != nil {
		log.Fatal(err)
	}
	rows, err := runner.Summary(dir)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range rows {
		fmt.Printf("period %.0f ms: %.0f spikes/s, CV %.2f\n", row["period_ms"], row["rate_hz"], row["cv"])
	}
	_ = os.RemoveAll(dir)
	// Output:
	// period 50 ms: 20 spikes/s, CV 0.29
	// period 20 ms: 50 spikes/s, CV 0.29
}
