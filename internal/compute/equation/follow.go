package equation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
)

// newRow returns a row in the initial state, and what closes it. Two of one key do the same.
func (c *Cell) newRow(key []byte, kernels kernel.Set) (r *row, done func()) {
	l, rng := newLayout(c, c.StepMS), random.New(key, kernels)
	r = newRow(l, rng, newSupply(l, rng))
	start(r)
	return r, func() {
		r.close()
		r.rng.Release()
	}
}

// neverFires reports whether the refractory time alone outlasts max_isi_ms.
func (c *Cell) neverFires() bool { return c.skip+c.hold >= float64(c.clock.Last) }

// runTo is stepTo, and then looks at the state.
func (r *row) runTo(until int64, spiked func(lane int, intervalMS float64)) error {
	if r.glider != nil {
		r.glideTo(until, spiked)
	} else if err := r.stepTo(until, spiked); err != nil {
		return err
	}
	return r.look()
}

// stepTo steps as far as the row's step until, and tells of each spike.
func (r *row) stepTo(until int64, spiked func(lane int, intervalMS float64)) error {
	for r.taken < until {
		fired, err := r.advance(until)
		for ; fired != 0 && err == nil; fired &= fired - 1 {
			lane := bits.TrailingZeros64(fired)
			var ms float64
			if ms, err = r.fire(lane); err == nil {
				spiked(lane, ms)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// smallCost is that of a cell for which a look takes as long as several steps.
const smallCost = 2 * machine.Lanes

// stride is the steps from one look to the next.
func (c *Cell) stride() int64 { return min(stepsBetweenLooks, c.clock.Last) }

// follow is native.Cell's Follow.
func (c *Cell) follow(ctx context.Context, rng *random.Stream, w *native.Watch) error {
	if w.Trial {
		c = c.forTrials()
		for i := range w.Trains {
			w.Trains[i].StartMS = c.warmSteps() * c.StepMS
		}
	}
	key := rng.Key()
	r, done := c.newRow(key, rng.Kernels)
	defer done()
	r.startGliding()
	for at := 0; at < len(w.Trains); at += machine.Lanes {
		if at > 0 {
			key = rng.Key()
			r.again(key)
		}
		if err := r.follow(ctx, w, w.Trains[at:min(at+machine.Lanes, len(w.Trains))]); errors.Is(err, errLost) {
			return c.explain(key, rng.Kernels, r.looked, r.taken)
		} else if err != nil {
			return err
		}
		rng.Charge(r.rng.Work())
	}
	return nil
}

func (r *row) follow(ctx context.Context, w *native.Watch, trains []native.Train) error {
	c, hopeless := r.Cell, r.neverFires() && !w.Trial
	spiked := func(lane int, intervalMS float64) {
		if lane < len(trains) && !trains[lane].Done() {
			w.Spike(&trains[lane], float64(r.lanes[lane].spiked*c.StepMS), intervalMS)
		}
	}
	for unfinished := true; unfinished; {
		stride := c.stride()
		if w.Trial { // which may be far shorter
			stride = min(stride, max(int64(w.Deadline(&trains[0])/c.StepMS)+1-r.taken, 4))
		} else if r.cost <= smallCost && !hopeless && (r.now(0)+float64(64*stride))*c.StepMS < w.SpanMS {
			stride *= 8 // as no train is near its end
		}
		if err := cmp.Or(ctx.Err(), r.runTo(r.taken+stride, spiked)); err != nil {
			return err
		}
		unfinished = false
		for i := range trains {
			if train := &trains[i]; !train.Done() && (hopeless || r.now(i)*c.StepMS >= w.Deadline(train)) {
				w.Leave(train)
			}
			unfinished = unfinished || !trains[i].Done()
		}
	}
	if c.resetsLevel() {
		w.Refires += r.refires
	} else {
		w.UnresetRefires += r.refires
	}
	return nil
}

// Fill fills each train with consecutive intervals, after so many that are not kept. A
// lane gives up on an interval that outlasts max_isi_ms, and starts again from its reset.
// Every lane gives all of its train: taking the first intervals to end would favour short ones.
func (c *Cell) Fill(ctx context.Context, rng *random.Stream, trains [][]float64, warmSpikes int) error {
	if c.neverFires() {
		lanes.Censor(trains...)
		return nil
	}
	for part := range slices.Chunk(trains, machine.Lanes) {
		if err := c.fillRow(ctx, rng, slices.Clone(part), warmSpikes); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cell) fillRow(ctx context.Context, rng *random.Stream, left [][]float64, warmSpikes int) error {
	r, done := c.newRow(rng.Key(), rng.Kernels)
	defer done()
	for i := range r.lanes {
		r.lanes[i].skipped = c.skip
	}
	ended := func(lane int, intervalMS float64) {
		if lane < len(left) && len(left[lane]) > 0 && r.lanes[lane].spikes > int64(warmSpikes) {
			left[lane][0], left[lane] = intervalMS, left[lane][1:]
		}
	}
	for slices.ContainsFunc(left, func(train []float64) bool { return len(train) > 0 }) {
		if err := cmp.Or(ctx.Err(), r.runTo(r.taken+c.stride(), ended)); err != nil {
			return err
		}
		for i := range left {
			if steps := r.sinceSpike(i); len(left[i]) > 0 && steps*c.StepMS > c.MaxMS {
				r.restart(i, steps)
				ended(i, math.Inf(1))
			}
		}
	}
	rng.Charge(r.rng.Work())
	return nil
}
