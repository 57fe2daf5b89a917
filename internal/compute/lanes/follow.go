package lanes

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/native"
)

// stepsBetweenChecks is how often the lanes are searched for trains that have fallen silent.
const stepsBetweenChecks = 1024

// A follower runs one group of cells for a watch. The Plan's warm-up plays no part.
type follower struct {
	plan   Plan
	cells  Cells
	watch  *native.Watch
	trains []native.Train
	// start is the group's step at which each lane's interval began, and before is the steps
	// of its earlier intervals. With Skip, a lane's own time runs ahead of the group's.
	start, before []int64
	// waking is a queue of the lanes that are held, which all wait equally long.
	waking     []waking
	now        int64
	unfinished int
}

type waking struct {
	lane int
	at   int64
}

// Follow runs the trains of a watch on groups of cells that start makes, each awake.
func (p Plan) Follow(ctx context.Context, w *native.Watch, start func(lanes int) Cells) error {
	for trains := range slices.Chunk(w.Trains, kernel.MaxLanes) {
		if p.neverFires() {
			for i := range trains {
				w.Leave(&trains[i])
			}
			continue
		}
		n := Count(len(trains))
		f := follower{plan: p, cells: start(n), watch: w, trains: trains, unfinished: len(trains),
			start: slices.Repeat([]int64{-p.Skip}, n), before: make([]int64, n)}
		if timed, ok := f.cells.(interface{ AheadMS(lane int) float64 }); ok {
			for i := range trains {
				trains[i].AheadMS = timed.AheadMS(i)
			}
		}
		for f.unfinished > 0 {
			if err := cmp.Or(ctx.Err(), f.advance(f.now+min(stepsBetweenChecks, p.Last))); err != nil {
				return err
			}
			f.leaveSilent()
		}
	}
	return nil
}

func (f *follower) advance(until int64) error {
	for f.now < until && f.unfinished > 0 {
		next := until
		if len(f.waking) > 0 {
			next = min(next, f.waking[0].at)
		}
		steps, fired, err := f.cells.Advance(next - f.now)
		if err != nil {
			return err
		}
		f.now += steps
		for len(f.waking) > 0 && f.waking[0].at == f.now {
			f.cells.Wake(f.waking[0].lane)
			f.waking = f.waking[1:]
		}
		for ; fired != 0; fired &= fired - 1 {
			f.fire(bits.TrailingZeros64(fired))
		}
	}
	return nil
}

func (f *follower) fire(lane int) {
	steps := f.now - f.start[lane]
	f.cells.Restart(lane, steps)
	f.start[lane] = f.now - f.plan.Skip
	f.before[lane] += steps
	if f.plan.Hold > 0 {
		f.waking = append(f.waking, waking{lane, f.now + f.plan.Hold})
	}
	if lane >= len(f.trains) || f.trains[lane].Done() {
		return
	}
	train := &f.trains[lane]
	f.watch.Spike(train, float64(float64(f.before[lane])*f.plan.StepMS), f.plan.At(steps))
	if train.Done() {
		f.unfinished--
	}
}

func (f *follower) leaveSilent() {
	for lane := range f.trains {
		train, steps := &f.trains[lane], f.now-f.start[lane]
		if !train.Done() && steps >= f.plan.Last && f.plan.At(f.before[lane]+steps) >= train.StartMS+f.watch.SpanMS {
			f.watch.Leave(train)
			f.unfinished--
		}
	}
}
