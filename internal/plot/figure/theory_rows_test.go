package figure_test

import (
	"bytes"
	"testing"

	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/testkit"
	"spikesweep/runner"
)

func TestRowsThatWereNotSimulatedShowTheirTheory(t *testing.T) {
	path := t.TempDir()
	s := testkit.Sweep(t, "model = 'gamma'\nintervals = 0\nparams = { order = [1, 4], input_rate_hz = [10, 20] }")
	_, err := runner.Run(t.Context(), s, runner.Options{Dir: path})
	testkit.Must(t, err)
	dir, err := results.Open(path)
	testkit.Must(t, err)
	for _, spec := range []plotspec.Spec{{}, {X: "order", Y: "rate_hz"}, {Kind: "heatmap", X: "order", Y: "input_rate_hz", Z: "cv"}} {
		spec.Format = "svg"
		spec.Complete(figure.Kinds(), dir.Columns, func(key, message string) { t.Errorf("%s: %s", key, message) })
		if picture, err := figure.Draw(dir, spec); err != nil || !bytes.Contains(picture, []byte("4 of 4 rows were not simulated")) {
			t.Errorf("%s: got %d bytes, %v", spec.Name, len(picture), err)
		}
	}
}
