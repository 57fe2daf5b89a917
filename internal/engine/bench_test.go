package engine_test

import (
	"flag"
	"testing"

	"spikesweep/internal/engine"
	"spikesweep/internal/spec"
	"spikesweep/internal/testkit"
)

var benchSweep = flag.String("sweep", "../../configs/geisler1966_fig3.toml", "the sweep file that BenchmarkWholeRun runs")

// BenchmarkWholeRun is for profiling: a run from its sweep file to its plots, on one worker.
func BenchmarkWholeRun(b *testing.B) {
	for b.Loop() {
		s, err := spec.Load(*benchSweep, nil, nil)
		testkit.Must(b, err)
		_, err = engine.Run(b.Context(), s, engine.Options{Dir: b.TempDir(), Workers: 1})
		testkit.Must(b, err)
	}
}
