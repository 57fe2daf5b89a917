package simulate

import (
	"context"
	"math"
	"slices"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/stats"
)

// fewTrains samples a small row of a cell with memory. It takes stretches as a large row does, but
// nearly all its work would be warm-up. So it has fewer trains, and their warm-up is also its pilot.
//
// Few trains are poor at showing a slow drift, or at sampling a slow state. The late part of their warm-up
// shows both at no cost, and such a row is then left to all 64.
type fewTrains struct {
	stretches
	// first is the tally of the first chunk, which the pilot's trains go on to give.
	first *stats.Tally
}

// trainsFor returns how many a row of so many intervals has. Fewer than 16 would be no quicker,
// and the error bars would be wide and erratic.
func trainsFor(intervals int64) int {
	const fewest, leastInTrain = 16, 32
	trains := fullBatches
	for trains > fewest && intervals < int64(trains*leastInTrain) {
		trains /= 2
	}
	return trains
}

const (
	// mostScatter is of the trains, over that of independent intervals. Chance passes it once in 10,000 rows.
	mostScatter = 3
	// mostDrift is in standard errors. Chance passes it in about one row of 100, which only costs that row time.
	mostDrift = 3
)

func (s *fewTrains) pilot(ctx context.Context, w *Worker, p *Plan) error {
	rng := w.stream(p.identity, "few trains", 0)
	defer rng.Release()
	group := p.native.NewGroup(ctx, rng, p.trains)
	defer group.Release()
	scales := p.scales()
	warming, seen, err := warmUp(ctx, w, p, group, scales)
	if err != nil {
		return err
	}
	if err := s.plan(ctx, w, p, scales, seen); err != nil || p.Early != nil {
		return err
	}
	early := lateWarmUp(p, warming, scales)
	if early.Scatter() > mostScatter && !p.settings.Bare {
		return takeAllTrains(ctx, w, p)
	}
	goingOn := *s.schedule
	goingOn.warmMS = max(goingOn.warmMS, group.NowMS())
	watch := goingOn.newWatch(w, p, rng)
	if err := group.Follow(ctx, watch); err != nil {
		return err
	}
	if stats.NewExcerpt(watch, 0, watch.SpanMS, p.settings).ErrorsFrom(early) > mostDrift && !p.settings.Bare {
		return takeAllTrains(ctx, w, p)
	}
	s.first, err = w.measure(ctx, p, stats.Sample{Watch: watch})
	return err
}

func takeAllTrains(ctx context.Context, w *Worker, p *Plan) error {
	p.trains = fullBatches
	p.sampler = new(stretches)
	return p.sampler.pilot(ctx, w, p)
}

// lateWarmUp returns the second half of the time that all the trains have warmed up for: if it can, in whole periods of an input.
func lateWarmUp(p *Plan, warming *native.Watch, scales native.Scales) stats.Excerpt {
	toMS := math.Inf(1)
	for _, train := range warming.Trains {
		toMS = min(toMS, train.SeenMS)
	}
	lengthMS := min((warming.Trains[0].StartMS+toMS)/2, toMS)
	if period := slices.Max(append(scales.PeriodsMS, 0)); period > 0 && period <= toMS {
		lengthMS = period * max(math.Floor(lengthMS/period), 1)
	}
	return stats.NewExcerpt(warming, toMS-lengthMS, toMS, p.settings)
}

// warmUp follows a group through its warm-up, and further if that shows too little of its rate.
func warmUp(ctx context.Context, w *Worker, p *Plan, group native.Group, scales native.Scales) (*native.Watch, pilotRate, error) {
	const (
		unseen = 0.25 // of the warm-up, in which the rate may be far from its last
		// So many intervals of each train see past a burst. Fewer will do if the warm-up is long enough for that.
		pastBurst, afterLongWarmUp = 2 * warmSpikes, warmSpikes
	)
	startMS := unseen * p.native.WarmMS
	watch := w.newPilotWatch(p, startMS, p.native.WarmMS-startMS, scales)
	watch.Fewest = pastBurst
	if p.native.WarmMS >= usualWarmMS {
		watch.Fewest = afterLongWarmUp
	}
	if err := group.Follow(ctx, watch); err != nil {
		return nil, pilotRate{}, err
	}
	seen, _ := readPilot(watch, p.native.WarmMS-startMS)
	seen.WorkPerMS = float64(group.Work()) / (float64(p.trains) * group.NowMS())
	return watch, seen, nil
}

func (s *fewTrains) chunk(ctx context.Context, w *Worker, p *Plan, chunk int64) (*stats.Tally, error) {
	if chunk > 0 || p.isReview {
		return s.stretches.chunk(ctx, w, p, chunk)
	}
	return s.first, nil
}

func (*fewTrains) since() int { return sinceAudit }
