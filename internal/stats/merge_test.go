package stats

import (
	"slices"
	"testing"

	"spikesweep/internal/output/column"
)

func TestChunksMergeIntoTheSampleThatHoldsThemAll(t *testing.T) {
	x := exponentials(1, 900, 30) // of which some are censored
	set := Settings{MaxMS: 100, TypicalMS: 25}
	var chunks []Sample
	for train := range slices.Chunk(x, 300) {
		chunks = append(chunks, oneTrain(4, train...))
	}
	merged := resultOf(t, set, chunks...)
	whole := resultOf(t, set, Sample{Intervals: x, Trains: 3, Batches: 12})
	for _, name := range []string{column.Intervals, column.Censored, "skewness", "kurtosis", "cv2", "lv", "median_isi_ms"} {
		wantValue(t, merged, name, whole.Get(name))
	}
	for _, name := range []string{column.Mean, column.SD, column.CV, column.Rate, column.Serial(2)} {
		wantValue(t, merged, name, whole.Get(name))
		wantValue(t, merged, column.SE(name), whole.Get(column.SE(name)))
	}
}

func TestAMergedRowIsAsOldAsItsOldestChunk(t *testing.T) {
	set := Settings{MaxMS: 100}
	for _, versions := range [][]int{{Version, Version - 1}, {Version - 1, Version}} {
		var total Tally
		for _, version := range versions {
			chunk := mergedTally(t, set, oneTrain(1, 10, 20))
			chunk.Version = version
			total.Merge(chunk)
		}
		total.Merge(&Tally{}) // which holds nothing, and so has no age
		if got := total.Result(set).Version; got != Version-1 {
			t.Errorf("the versions %v merge into %d", versions, got)
		}
	}
}
