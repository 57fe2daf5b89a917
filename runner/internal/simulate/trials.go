package simulate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
)

// trials samples the response to a stimulus: as independent trains, which all meet it at the end of their warm-up.
type trials struct{}

// frozenOf returns the noise that a point's trials share. It is named by the seed and the replicate alone, so other rows share it too.
func frozenOf(p point.Point) native.Frozen {
	if !p.Measure.Has(stats.Frozen.Key) {
		return native.Frozen{}
	}
	return native.Frozen{Names: stats.Frozen.Of(p.Measure).List(), Key: fmt.Appendf(nil, "frozen %d %d ", p.Seed, p.Replicate), Repeats: p.Measure.TrialsInDraw()}
}

// follow runs n trials, from as long before t = 0 as anything is measured.
func (trials) follow(ctx context.Context, w *Worker, p *Plan, purpose string, chunk int64, n int, frozen native.Frozen) (*native.Watch, error) {
	rng := w.stream(p.identity, purpose, chunk)
	defer rng.Release()
	watch := w.newTrialWatch(p, n)
	watch.BeforeMS = p.point.Measure.BeforeOnsetMS()
	watch.SpanMS += watch.BeforeMS
	watch.Frozen = frozen
	return watch, p.native.Follow(ctx, rng, watch)
}

func (w *Worker) newTrialWatch(p *Plan, n int) *native.Watch {
	watch := w.newWatch(p, n, func() float64 { return 0 })
	watch.Trial = true
	watch.SpanMS = stats.TrialDurationMS.Of(p.point.Measure)
	watch.MaxMS = 0 // no trial is followed past its end
	return watch
}

// pilot finds a typical latency, and cuts the trials into chunks whose spikes have room.
func (t trials) pilot(ctx context.Context, w *Worker, p *Plan) error {
	const (
		mostTrials, mostSteps = 1 << 13, 1 << 28 // about a second's work
		spareRoom             = 8                // times the pilot's spikes, which may be too few
	)
	frozen := frozenOf(p.point)
	frozen.Repeats = min(frozen.Repeats, 1) // so that it sees many draws, if the row has them
	watch, err := t.follow(ctx, w, p, "pilot", 0, pilotSize, frozen)
	if err != nil {
		return err
	}
	p.settings.Deterministic = frozen.Repeats == 0 && p.repeatsExactly()
	p.settings.Spikeless = p.native.Spikeless
	durationMS := stats.TrialDurationMS.Of(p.point.Measure)
	for _, trial := range w.spikeTimes(watch) {
		if i := slices.IndexFunc(trial.SpikesMS, func(ms float64) bool { return ms >= 0 }); i >= 0 && trial.SpikesMS[i] < durationMS {
			p.settings.TypicalMS = trial.SpikesMS[i]
		}
	}
	spikes := float64(chunkRoom-watch.Room)/pilotSize + 1
	p.settings.MostKept = max(int64(stats.MostKeptSpikes/spikes), 1)
	steps := (p.native.WarmMS + durationMS) / p.StepMS()
	size := int64(max(min(mostTrials, chunkRoom/spareRoom/spikes, mostSteps/steps), leastChunk))
	batch := int64(p.point.Measure.TrialsInBatch())
	size = max(size/batch, 1) * batch
	p.Chunks = (p.point.Intervals + size - 1) / size
	if p.hasCourse() {
		return w.findTypicalCourse(ctx, p)
	}
	return nil
}

// repeatsExactly reports whether the trials of one draw are all the same.
func (p *Plan) repeatsExactly() bool {
	return p.native.Deterministic != nil && p.native.Deterministic(stats.Frozen.Of(p.point.Measure).List())
}

func (t trials) chunk(ctx context.Context, w *Worker, p *Plan, chunk int64) (*stats.Tally, error) {
	all, err := t.run(ctx, w, p, chunk)
	if err != nil {
		return nil, err
	}
	tally, err := w.measure(ctx, p, stats.Sample{Trials: all, Index: p.Start(chunk)})
	if err == nil && p.hasCourse() {
		err = w.addCourse(ctx, p, chunk, tally)
	}
	return tally, err
}

// run returns the trials of a chunk. If frozen noise is all that the cell has, one trial stands for all of
// its draw. They could otherwise differ by the chance of what happens between two samples.
func (t trials) run(ctx context.Context, w *Worker, p *Plan, chunk int64) ([]stats.Trial, error) {
	frozen, n, copies := frozenOf(p.point), p.size(chunk), 1
	frozen.First = p.Start(chunk)
	switch {
	case frozen.Names == nil || !p.repeatsExactly():
	case frozen.Repeats == 0:
		copies = n
		chunk = 0 // so that all chunks run the same one
	default:
		copies = int(frozen.Repeats)
		frozen.First /= frozen.Repeats
		frozen.Repeats = 1
	}
	watch, err := t.follow(ctx, w, p, "trials", chunk, n/copies, frozen)
	if err != nil || copies == 1 {
		return w.spikeTimes(watch), err
	}
	all := make([]stats.Trial, 0, n)
	for _, trial := range w.spikeTimes(watch) {
		all = append(all, slices.Repeat([]stats.Trial{trial}, copies)...)
	}
	return all, nil
}

// spikeTimes returns each train of a watch as a trial.
func (w *Worker) spikeTimes(watch *native.Watch) []stats.Trial {
	w.trials = slices.Grow(w.trials[:0], len(watch.Trains))[:len(watch.Trains)]
	for i := range w.trials {
		train, trial := &watch.Trains[i], &w.trials[i]
		trial.SpikesMS = trial.SpikesMS[:0]
		for ms := range train.Spikes(math.Inf(1)) {
			trial.SpikesMS = append(trial.SpikesMS, ms-watch.BeforeMS)
		}
		trial.Incomplete = train.Flooded
	}
	return w.trials
}

func (trials) doubt(*stats.Result) {}
func (trials) since() int          { return sinceBoxMuller }
