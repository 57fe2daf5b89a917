package simulate

import (
	"context"
	"errors"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// A stateSampler looks at the state in trains of its own, with their own random numbers. So asking for
// the state changes no other number.
type stateSampler struct {
	schedule *schedule
	// gapMS is the mean time between two samples.
	gapMS float64
}

func newStateSampler(p *Plan) *stateSampler {
	const (
		// A silent cell is sampled as if an interval took so many steps, and for at most so many.
		silentInterval, mostSilentSteps = 100, 1e5
		leastIntervals                  = 4 // in a stretch
		// Samples come so many to an interval. But they are so many steps apart, since one costs about
		// that, unless a stretch would then have too few.
		perInterval, leastGapSteps, leastSamples = 8, 32, 32
	)
	silent, scratch := p.Early != nil, *p
	if silent {
		scratch.meanMS = min(silentInterval*p.StepMS(), p.point.MaxMS())
	}
	s := &stateSampler{schedule: scratch.layOut(p.scales())}
	spanMS := float64(p.point.Intervals) / float64(max(p.Chunks, 1)) / fullBatches * scratch.meanMS
	if silent {
		spanMS = min(spanMS, mostSilentSteps*p.StepMS())
	}
	s.schedule.spanMS = max(spanMS, leastIntervals*scratch.meanMS)
	s.gapMS = min(max(scratch.meanMS/perInterval, leastGapSteps*p.StepMS()), s.schedule.spanMS/leastSamples)
	return s
}

// prepareState fixes the bins of the state, if it is asked for. A silent row gets its state here and now.
func (w *Worker) prepareState(ctx context.Context, p *Plan) error {
	m := p.point.Measure
	if !m.Has(stats.State.Key) || m.Trials() || p.Early != nil && p.Early.Status != stats.Silent {
		return nil
	}
	p.state = newStateSampler(p)
	err := p.state.findRanges(ctx, w, p)
	if err == nil && p.Early != nil {
		err = p.state.addToSilent(ctx, w, p)
	}
	if errors.Is(err, models.ErrDiverged) {
		p.Early = p.Diverged(err)
		return nil
	}
	return err
}

func (s *stateSampler) findRanges(ctx context.Context, w *Worker, p *Plan) error {
	const (
		pilotChunk   = -1
		pilotSamples = 128 // of each train, which reach past three SDs
	)
	samples := make([][]float64, len(stats.State.Of(p.point.Measure).List()))
	err := s.sample(ctx, w, p, pilotChunk, min(s.schedule.spanMS, pilotSamples*s.gapMS), func(_ int, _ float64, values []float64) {
		for i, x := range values {
			samples[i] = append(samples[i], x)
		}
	})
	for _, sample := range samples {
		p.settings.Ranges = append(p.settings.Ranges, stats.RangeOf(sample))
	}
	return err
}

func (s *stateSampler) addToSilent(ctx context.Context, w *Worker, p *Plan) error {
	var tally stats.Tally
	if err := s.addTo(ctx, w, p, 0, &tally); err != nil {
		return err
	}
	tally.ReportState(p.Early, p.settings)
	if s.schedule.doubt != "" {
		p.Early.Doubt("its state may not have settled: %s", s.schedule.doubt)
	}
	return nil
}

// addTo adds the state to the tally of a chunk.
func (s *stateSampler) addTo(ctx context.Context, w *Worker, p *Plan, chunk int64, t *stats.Tally) error {
	meter := stats.NewStateMeter(p.settings, fullBatches)
	err := s.sample(ctx, w, p, chunk, s.schedule.spanMS, meter.Add)
	meter.AddTo(t)
	return err
}

func (s *stateSampler) sample(ctx context.Context, w *Worker, p *Plan, chunk int64, stretchMS float64, add func(int, float64, []float64)) error {
	rng := w.stream(p.identity, "state", chunk)
	defer rng.Release()
	want := native.Sampling{Names: stats.State.Of(p.point.Measure).List(), StretchMS: stretchMS, GapMS: s.gapMS, Add: add}
	for range fullBatches {
		want.StartsMS = append(want.StartsMS, s.schedule.drawStart(rng))
	}
	return p.native.Probe().Sample(ctx, rng, want)
}
