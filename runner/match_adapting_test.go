package runner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"spikesweep/internal/recordings/analysis"
	"spikesweep/internal/recordings/spikefile"
	"spikesweep/internal/stats"
	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

// An adaptingCell is that of the example match_cell: its mu, sigma and jump.
type adaptingCell [3]float64

const adaptingParams, adaptingColumns = "mu sigma jump", "rate_hz cv serial_corr_1"

var adaptingNames = [3]string{"mu", "sigma", "jump"}

func drawAdaptingCell(rng *rand.Rand) adaptingCell {
	return adaptingCell{0.08 * math.Pow(3, rng.Float64()), 0.03 * math.Pow(3, rng.Float64()), 0.005 * math.Pow(6, rng.Float64())}
}

// record simulates 5,000 intervals by a loop that shares nothing with the product.
func (c adaptingCell) record(rng *rand.Rand) (intervals []float64) {
	const stepMS, warmupMS = 0.05, 2000
	mu, sigma, jump := c[0], c[1], c[2]
	kick, decay := sigma*math.Sqrt(stepMS), math.Exp(-stepMS/100)
	var v, w, lastMS float64
	for step := 1.0; len(intervals) < 5000; step++ {
		next := v + stepMS*(mu-v/20-w) + kick*rng.NormFloat64()
		unlikely := 2 * (1 - v) * (1 - next) / (kick * kick) // that it crossed between the samples
		v, w = next, w*decay
		if unlikely > 20 || unlikely > rng.ExpFloat64() {
			continue
		}
		if lastMS > warmupMS {
			intervals = append(intervals, step*stepMS-lastMS)
		}
		w += jump
		v, lastMS = stepMS/2*(mu-w), step*stepMS // the spike came half a step ago
	}
	return intervals
}

// recordAdaptingCells returns some random cells, and the folder of their analysis.
func recordAdaptingCells(t testing.TB, n int) (cells []adaptingCell, dir string) {
	rng, dir := rand.New(rand.NewPCG(25, 2)), t.TempDir()
	var trains []spikefile.Train
	for i := range n {
		cells = append(cells, drawAdaptingCell(rng))
		intervals := cells[i].record(rng)
		trains = append(trains, spikefile.Train{File: "cells", Cell: fmt.Sprint(i + 1), Spikes: len(intervals) + 1, Intervals: intervals, Pieces: []stats.Piece{{}}})
	}
	_, err := analysis.Run(t.Context(), trains, analysis.Options{Dir: dir, Format: "parquet", Workers: 2})
	testkit.Must(t, err)
	return cells, dir
}

func adaptingSweep(t testing.TB) string { return testkit.Read(t, "../configs/match_cell.toml") }

// Where the jump starts ten times too small, it has no effect nearby.
func TestMatchFindsAnAdaptingCellFromAfar(t *testing.T) {
	cells, dir := recordAdaptingCells(t, 2)
	rows, _ := matchEach(t, adaptingSweep(t), dir, adaptingParams, adaptingColumns, "params.mu=0.04", "params.sigma=0.2", "params.jump=0.001")
	for i, row := range rows {
		row.Is("status", "ok")
		for j, name := range adaptingNames {
			row.Agrees(name, cells[i][j])
		}
	}
}

func TestMatchedErrorBarsCoverTheTruth_Long(t *testing.T) {
	long.Test(t)
	const leastCovered, mostCovered = 88, 99
	cells, dir := recordAdaptingCells(t, 100)
	rows, _ := matchEach(t, adaptingSweep(t), dir, adaptingParams, adaptingColumns)
	for j, name := range adaptingNames {
		covered := 0
		for i, row := range rows {
			if row.Value("status") == "ok" && math.Abs(row.Get(name)-cells[i][j]) <= stats.Z95*row.SE(name) {
				covered++
			}
		}
		t.Logf("the bars of %s cover the truth in %d cells", name, covered)
		if covered < leastCovered || covered > mostCovered {
			t.Errorf("they should in %d to %d", leastCovered, mostCovered)
		}
	}
}
