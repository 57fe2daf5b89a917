package simulate

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/compute/random"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

func TestChunksGiveEachIntervalOnceAndInOrder(t *testing.T) {
	const intervals = 1009 // a prime, so that the chunks cannot be equal
	var draws [][]float64
	p := pointOfCell(drawnCell(math.Inf(1), func(rng *random.Stream, train []float64) {
		rng.Charge(costlyWork * int64(len(train)))
		for i := range train {
			train[i] = 1000 * (1 + rng.Float64())
		}
		draws = append(draws, slices.Clone(train))
	}), intervals)
	p.Measure = stats.Options{stats.KeepIntervals.Name: int64(intervals)}
	plan := planOf(t, p)
	if plan.Chunks < 2 {
		t.Fatalf("a costly cell has %d chunks", plan.Chunks)
	}
	r := resultOf(t, plan)
	checkNear(t, "the number of intervals", r.Get(column.Intervals), intervals, 0)
	checkDistinct(t, "intervals of the pilot and the chunks", slices.Concat(draws...))
	chunks := draws[1:]
	slices.Reverse(chunks) // as resultOf ran them
	if !slices.Equal(keptIntervals(plan, r), slices.Concat(chunks...)) {
		t.Error("the intervals that are kept are not those of the chunks, in order")
	}
}

func TestALaterChunkKeepsNoneOfTheFirstIntervals(t *testing.T) {
	p := pointOfCell(drawnCell(math.Inf(1), func(rng *random.Stream, train []float64) {
		rng.Charge(costlyWork * int64(len(train)))
		poisson(1000)(rng, train)
	}), 1000)
	p.Measure = stats.Options{stats.KeepIntervals.Name: int64(leastChunk / 2)}
	plan := planOf(t, p)
	if kept := keptIntervals(plan, plan.Result(tallyOf(t, newTestWorker(), plan, 1))); len(kept) > 0 {
		t.Errorf("the second chunk kept %d intervals", len(kept))
	}
}

func TestAChunkIsLongEnoughForItsWindows(t *testing.T) {
	const intervals, meanMS, windowMS = 6400, 10, 2000
	p := pointOfCell(drawnCell(math.Inf(1), func(rng *random.Stream, train []float64) {
		rng.Charge(costlyWork / 10 * int64(len(train)))
		for i := range train {
			train[i] = meanMS
		}
	}), intervals)
	p.Measure = stats.Options{stats.CountWindowMS.Name: float64(windowMS)}
	// 16 windows are 3,200 intervals, though 1,000 would be a chunk's usual work.
	checkNear(t, "the number of chunks", float64(planOf(t, p).Chunks), 2, 0)
}

// A Poisson cell of mean max_isi_ms gives up on 1/e of its intervals.
func TestCensoringShortensTheMeanButLeavesTheRate(t *testing.T) {
	const intervals, meanMS = 20000, 10.0
	p := pointOfModel(func(v models.Values) models.Cell {
		return drawnCell(v.Float(point.MaxISI.Name), poisson(meanMS))
	}, intervals).WithParam(point.MaxISI.Name, meanMS)
	r := resultOf(t, planOf(t, p))
	checkNear(t, "the rate", r.Get(column.Rate), 1000/meanMS, standardErrors*r.Get(column.SE(column.Rate)))
	checkNear(t, "the mean", r.Get(column.Mean), meanMS*(1-1/(math.E-1)), standardErrors*r.Get(column.SE(column.Mean)))
}

func TestThePatientDrawFinishesTheSameTrain(t *testing.T) {
	const intervals, maxMS, longMS = 1000, 10.0, 250
	var first []float64
	p := pointOfModel(func(v models.Values) models.Cell {
		return drawnCell(v.Float(point.MaxISI.Name), func(rng *random.Stream, train []float64) {
			for i := range train {
				train[i] = maxMS * rng.Float64()
			}
			if len(train) <= pilotSize { // so the pilot sees nothing given up
				return
			}
			train[pilotSize] = longMS
			if first == nil {
				first = slices.Clone(train)
			}
		})
	}, intervals).WithParam(point.MaxISI.Name, maxMS)
	r := resultOf(t, planOf(t, p))
	checkNear(t, "the number censored", r.Get(column.Censored), 1, 0)
	checkNear(t, "the rate", r.Get(column.Rate), 1000*intervals/floats.Sum(first), rounding)
}

// The spikes of each window of 1000 ms are at 952, 957, ... 997 ms.
func TestARestedWaitMayOutlastMaxISI(t *testing.T) {
	const waitMS, intervalMS, maxMS = 952, 5, 10.0
	always := func(ms float64) func(*random.Stream, []float64) {
		return func(_ *random.Stream, train []float64) { copy(train, slices.Repeat([]float64{ms}, len(train))) }
	}
	p := pointOfModel(func(v models.Values) models.Cell {
		cell := drawnCell(v.Float(point.MaxISI.Name), always(intervalMS))
		cell.Rested = func(ctx context.Context, rng models.Rand, waits []float64) error {
			return drawnCell(v.Float(point.MaxISI.Name), always(waitMS)).Sample(ctx, rng, [][]float64{waits})
		}
		return cell
	}, 10000).WithParam(point.MaxISI.Name, maxMS)
	p.Measure = stats.Options{stats.CountStart.Name: "rested"}
	checkNear(t, "the mean count", resultOf(t, planOf(t, p)).Get(column.CountMean), 10, rounding)
}
