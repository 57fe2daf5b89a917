package simulate

import (
	"context"
	"math"

	"spikesweep/internal/point"
)

// WholeTrain follows one train of a cell with memory for so many intervals, and returns its spikes, from one at 0.
// The point has its solved value and its step, and meanMS is its row's mean interval. A very long silence ends the train early.
func (w *Worker) WholeTrain(ctx context.Context, p point.Point, meanMS float64, intervals int) (spikesMS []float64, _ error) {
	plan, err := w.newPlan(ctx, p, nil)
	if err != nil {
		return nil, err
	}
	plan.meanMS, plan.trains = meanMS, fullBatches
	rng := w.stream(plan.identity, "whole train", 0)
	defer rng.Release()
	const patience = 16 // times max_isi_ms
	watch := w.newWatch(plan, 1, func() float64 { return plan.warmUpMS() * (1 + rng.Float64()) })
	watch.MaxMS *= patience
	watch.SpanMS = meanMS
	watch.Fewest, watch.Most, watch.Room = intervals, intervals, intervals
	if err := new(stretches).follow(ctx, w, plan, rng, watch); err != nil {
		return nil, err
	}
	train := watch.Trains[0]
	if math.IsInf(train.LeadMS, 1) {
		return nil, nil
	}
	spikesMS = []float64{0}
	for _, ms := range train.Intervals {
		if !math.IsInf(ms, 1) {
			spikesMS = append(spikesMS, spikesMS[len(spikesMS)-1]+ms)
		}
	}
	return spikesMS, nil
}
