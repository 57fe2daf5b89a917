package simulate

import (
	"context"
	"fmt"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/stats"
)

// stretches samples a cell with memory: as independent trains, each measured for a fixed time that
// begins at a random moment after its warm-up. A fixed number of intervals would weigh slow trains
// too much, and a common start would show every train the same part of a slow cycle or a burst.
type stretches struct {
	// schedule is nil until the pilot has found the rate.
	schedule *schedule
}

func (s *stretches) follow(ctx context.Context, w *Worker, p *Plan, rng *random.Stream, watch *native.Watch) error {
	switch {
	case p.trains < fullBatches && p.native.NewGroup != nil:
		group := p.native.NewGroup(ctx, rng, p.trains)
		defer group.Release()
		return group.Follow(ctx, watch)
	case p.native.Follow != nil:
		return p.native.Follow(ctx, rng, watch)
	}
	return w.replay(ctx, p, s.schedule, rng, watch)
}

// pilot finds the rate, from which the stretches are fixed beforehand.
func (s *stretches) pilot(ctx context.Context, w *Worker, p *Plan) error {
	scales := p.scales()
	seen, err := noted(w, "pilot"+string(p.identity)+string(p.point.Identity()), func() (pilotRate, error) { return s.findRate(ctx, w, p, scales) })
	if err != nil {
		return err
	}
	return s.plan(ctx, w, p, scales, seen)
}

// plan sets the schedule, or the plan's Early result, from what a pilot has seen.
func (s *stretches) plan(ctx context.Context, w *Worker, p *Plan, scales native.Scales, seen pilotRate) error {
	p.settings.TypicalMS = seen.MedianMS
	p.settings.Typical = seen.AtSpike
	if seen.Fired <= silentUpTo {
		return s.silence(ctx, w, p, scales, seen)
	}
	p.meanMS = min(seen.GapMS, p.point.MaxMS())
	if !(p.meanMS > 0) {
		return fmt.Errorf("the model gave intervals of %v ms", p.meanMS)
	}
	p.work = seen.WorkPerMS * p.meanMS
	s.schedule = p.layOut(scales)
	return nil
}

func (s *stretches) findRate(ctx context.Context, w *Worker, p *Plan, scales native.Scales) (pilotRate, error) {
	rng := w.stream(p.identity, "pilot", 0)
	defer rng.Release()
	watch := w.newPilotWatch(p, p.native.WarmMS, p.native.WarmMS/2, scales)
	watch.After = 2 * warmSpikes
	if p.native.Follow == nil {
		watch.SpanMS = p.cell.MemoryMS
	}
	atSpike := &lastSpike{names: stats.AtSpike.Of(p.point.Measure).List()}
	if len(atSpike.names) > 0 {
		atSpike.values = make([]float64, len(atSpike.names))
		watch.AtSpike = atSpike
	}
	if err := s.follow(ctx, w, p, rng, watch); err != nil {
		return pilotRate{}, err
	}
	seen, longestMS := readPilot(watch, 0)
	seen.AtSpike = typicalOf(atSpike.values)
	seen.WorkPerMS = float64(rng.Work()) / (pilotSize * (p.native.WarmMS + longestMS))
	return seen, nil
}

// silence gives a silent row what rate one short chunk shows, if the pilot had any spike.
func (*stretches) silence(ctx context.Context, w *Worker, p *Plan, scales native.Scales, seen pilotRate) error {
	const spansEach = 4 // of max_isi_ms, for each train
	var hz, se float64
	if seen.Spiked {
		short := *p
		short.point.Intervals = int64(spansEach * p.trains)
		short.point.Precision = 0
		short.settings.Bare = true
		short.meanMS = p.point.MaxMS()
		short.work = 0
		tally, err := (&stretches{short.layOut(scales)}).chunk(ctx, w, &short, 0)
		if err != nil {
			return err
		}
		hz, se = tally.RateAndError(short.settings)
	}
	p.silence(int64(seen.Fired), hz, se)
	if scales.SlowestMS > p.native.WarmMS && scales.SlowestMS > p.point.MaxMS()/leastSettling {
		p.Early.Doubt("%s changes over %g ms, so it may yet start to fire; %s",
			scales.Slowest, portmath.Round(scales.SlowestMS, 3), p.warmerAdvice(ampleSettling*scales.SlowestMS))
	}
	return nil
}

func (s *stretches) chunk(ctx context.Context, w *Worker, p *Plan, chunk int64) (*stats.Tally, error) {
	rng := w.stream(p.identity, "stretches", chunk)
	defer rng.Release()
	watch := s.schedule.newWatch(w, p, rng)
	meters := p.observe(watch)
	if err := s.follow(ctx, w, p, rng, watch); err != nil {
		return nil, err
	}
	waits, err := w.drawWaits(ctx, p, p.cell, rng, p.size(chunk))
	if err != nil {
		return nil, err
	}
	tally, err := w.measure(ctx, p, stats.Sample{Watch: watch, Index: p.Start(chunk), Rested: waits})
	if err != nil {
		return nil, err
	}
	for _, addTo := range meters {
		addTo(tally)
	}
	return tally, nil
}

func (s *stretches) doubt(r *stats.Result) {
	if s.schedule != nil && s.schedule.doubt != "" {
		r.Unsettle("%s", s.schedule.doubt)
	}
}

func (*stretches) since() int { return sinceStretches }
