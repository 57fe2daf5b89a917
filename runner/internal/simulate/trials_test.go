package simulate

import (
	"strings"
	"testing"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

const trialMS = 50.0

func pointOfTrials(cell models.Cell, count int64) point.Point {
	p := pointOfCell(cell, count)
	p.Measure = stats.Options{stats.TrialCount.Name: count, stats.TrialDurationMS.Name: trialMS, stats.TrialKeep.Name: count}
	return p
}

func TestTrialsStartWithTheStimulusAndLastTheirDuration(t *testing.T) {
	cell := followedCell(1000, every(15))
	beforeFollowing(cell, func(watch *native.Watch) {
		if !watch.Trial {
			t.Error("the cell is not told that its trains are trials")
		}
	})
	r := resultOf(t, planOf(t, pointOfTrials(cell, 100)))
	checkNear(t, "the latency", r.Get(stats.Latency), 15, rounding)
	checkNear(t, "the mean count", r.Get(column.CountMean), 3, rounding)
}

func TestChunksGiveEachTrialOnce(t *testing.T) {
	const count = 211 // a prime, so that the chunks cannot be equal
	// One spike falls in each trial, and a long warm-up makes the chunks small.
	cell := followedCell(1e9, func(rng *random.Stream, _ int, _ float64) float64 { return trialMS * (1 + rng.Float64()) / 2 })
	plan := planOf(t, pointOfTrials(cell, count))
	if plan.Chunks < 2 {
		t.Fatalf("a costly cell has %d chunks", plan.Chunks)
	}
	r := resultOf(t, plan)
	checkNear(t, "the number of trials", r.Get("trials"), count, 0)
	checkNear(t, "the mean count", r.Get(column.CountMean), 1, rounding)
	checkDistinct(t, "trial numbers", tableColumn(plan, r, stats.Raster.Name, 0))
	checkDistinct(t, "spike times", tableColumn(plan, r, stats.Raster.Name, 1))
}

func TestATrialThatRanOutOfRoomUnsettlesTheRow(t *testing.T) {
	cell := followedCell(0, func(_ *random.Stream, train int, _ float64) float64 {
		if train == 0 {
			return 1
		}
		return 15
	})
	beforeFollowing(cell, func(watch *native.Watch) { watch.Most = 10 })
	r := resultOf(t, planOf(t, pointOfTrials(cell, 100)))
	if r.Status != stats.Unsettled || !strings.Contains(strings.Join(r.Caveats, "\n"), "1 trials had too many spikes") {
		t.Errorf("the row is %s, with %q", r.Status, r.Caveats)
	}
}
