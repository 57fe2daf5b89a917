package equation

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/compute/random"
)

// Step is native.Cell's Step.
func (c *Cell) Step() native.Step {
	order := c.order()
	return native.Step{Order: order, MayBeFirstOrder: order == 2 && !c.isPlain(), Compare: c.compare}
}

// isPlain reports whether a cell has linear drifts and level, and no bounds: nothing that a step could fail to resolve.
func (c *Cell) isPlain() bool {
	l, b := newLayout(c, c.StepMS), new(compiler)
	names := l.scope(b)
	bends := func(v Variable) bool { return v.Low != nil || !l.isLinear(b, b.compile(v.Drift, names)) }
	return c.Spike != nil && l.isLinear(b, b.level(c.Spike, names)) && !slices.ContainsFunc(c.Variables, bends)
}

// order is the weak order of the whole scheme.
func (c *Cell) order() float64 {
	kicks, _ := c.kicks()
	multiplicative := slices.ContainsFunc(kicks, func(k kick) bool { return !c.isStatic(k.strength) })
	switch {
	case c.Crossing == Grid && c.noisyLevel():
		return native.GridOrder
	case c.Crossing != Continuous || !c.Heun || multiplicative || slices.ContainsFunc(c.Inputs, c.jumpsLevel):
		return 1
	}
	return 2
}

// A pair is a row of cells, and a row of the same cells at half the step. In each lane the one
// that fires first waits for the other, and then both go on together. So they meet the same noise
// at the same time since their spikes, while each alone runs just as it would by itself.
type pair struct {
	rows [2]*row
	// parked has the state of the lanes that wait, and waiting a bit for each.
	parked  [2][]machine.Row
	waiting [2]uint64
	// intervals are those that they have ended, and began is the first row's step at which each lane's pair did.
	intervals [2]machine.Row
	began     [machine.Lanes]int64

	spiked [2]bool
	// wanted is how many tries each lane is to give.
	wanted int64
	sums   [machine.Lanes]pairSums
	// shift is an interval, about which the sums are taken.
	shift float64
}

type pairSums struct {
	tried, pairs int64
	sum, square  [2]float64
}

func (c *Cell) compare(ctx context.Context, rng *random.Stream, enough func(native.Comparison) bool) (native.Comparison, error) {
	// The difference is this part of the error. A finer grid would be nearly as wrong, so it gives way to no grid.
	finer, part := c.Settings, 1-portmath.Pow(0.5, c.order())
	finer.StepMS /= 2
	if c.order() == native.GridOrder {
		finer.Crossing, part = Continuous, 1
	}
	fine, err := New(c.System, c.params, finer)
	if err != nil || c.neverFires() {
		return native.Comparison{}, err
	}
	var p pair
	layouts := [2]*layout{newLayout(c, fine.StepMS), newLayout(fine, fine.StepMS)}
	supply := newSupply(layouts[1], rng)
	for i, l := range layouts {
		p.rows[i], p.parked[i] = newRow(l, rng, supply), make([]machine.Row, l.lasting)
		defer p.rows[i].close()
	}
	start(p.rows[1], p.rows[0])
	for p.wanted = 16; ; p.wanted *= 2 {
		for slices.ContainsFunc(p.sums[:], func(s pairSums) bool { return s.tried < p.wanted }) {
			if err := cmp.Or(ctx.Err(), p.stride()); err != nil {
				return native.Comparison{}, err
			}
		}
		if seen := p.comparison(part); enough(seen) {
			return seen, nil
		}
	}
}

// stride takes some steps, and then lets go of the pairs that have lasted too long.
func (p *pair) stride() error {
	coarse := p.rows[0]
	for range coarse.stride() {
		draws, _ := coarse.supply.next()
		coarse.supply.used += 2
		if err := cmp.Or(p.step(0, draws), p.step(1, draws), p.step(1, draws[machine.Lanes:])); err != nil {
			return err
		}
		for both := p.waiting[0] & p.waiting[1]; both != 0; both &= both - 1 {
			p.release(bits.TrailingZeros64(both))
		}
	}
	for lane, began := range p.began {
		if coarse.taken-began > coarse.clock.Last {
			p.release(lane)
		}
	}
	return cmp.Or(coarse.look(), p.rows[1].look())
}

func (p *pair) step(which int, draws []float32) error {
	r := p.rows[which]
	_, fired, err := r.run(draws, 1)
	for ; fired != 0 && err == nil; fired &= fired - 1 {
		lane := bits.TrailingZeros64(fired)
		if p.waiting[which]>>lane&1 == 1 { // a lane that waits runs on to no purpose
			copyLane(r.bank(), p.parked[which], lane)
			continue
		}
		p.intervals[which][lane], err = r.fire(lane)
		copyLane(p.parked[which], r.bank()[:r.lasting], lane)
		p.waiting[which], p.spiked[which] = p.waiting[which]|1<<lane, true
	}
	return err
}

func copyLane(to, from []machine.Row, lane int) {
	for row := range from {
		to[row][lane] = from[row][lane]
	}
}

// release notes a lane's pair of intervals, and sets both cells going with the same random numbers.
func (p *pair) release(lane int) {
	const (
		warmSpikes = 4
		lapseWorth = 8 // tries, so that a silent cell is soon found out
	)
	coarse, s, seeds := p.rows[0], &p.sums[lane], p.rows[1].seeds()
	whole := (p.waiting[0]&p.waiting[1])>>lane&1 == 1 && max(p.intervals[0][lane], p.intervals[1][lane]) <= coarse.MaxMS
	warm := coarse.lanes[lane].spikes > warmSpikes && coarse.lanes[lane].spiked*coarse.StepMS-p.intervals[0][lane] >= coarse.WarmMS
	switch {
	case s.tried >= p.wanted:
	case !whole:
		s.tried += lapseWorth
	case warm:
		p.shift = cmp.Or(p.shift, p.intervals[0][lane])
		s.tried, s.pairs = s.tried+1, s.pairs+1
		for which := range p.rows {
			x := p.intervals[which][lane] - p.shift
			s.sum[which], s.square[which] = s.sum[which]+x, s.square[which]+float64(x*x)
		}
	}
	for which, r := range p.rows {
		if p.waiting[which]>>lane&1 == 1 {
			copyLane(r.bank(), p.parked[which], lane)
			r.lanes[lane].began = r.taken
			r.seed(lane, &seeds)
		}
		p.waiting[which] &^= 1 << lane
	}
	p.began[lane] = coarse.taken
}

// comparison takes its errors from the jackknife over the lanes. The difference of the two rows is part of the error.
func (p *pair) comparison(part float64) native.Comparison {
	var all pairSums
	for _, s := range p.sums {
		all = all.plus(1, s)
	}
	seen := native.Comparison{Pairs: all.pairs, Tried: all.tried, Spiked: p.spiked}
	whole := all.statistics()
	var spread [4]float64
	for _, s := range p.sums {
		for i, x := range all.plus(-1, s).statistics() {
			spread[i] += float64((x - whole[i]) * (x - whole[i]))
		}
	}
	for i := range seen.Moments {
		seen.Moments[i] = native.Estimate{Value: whole[i], SE: math.Sqrt(spread[i])}
		seen.Errors[i] = native.Estimate{Value: whole[2+i] / part, SE: math.Sqrt(spread[2+i]) / part}
	}
	seen.Moments[0].Value += p.shift
	return seen
}

func (s pairSums) plus(sign int64, other pairSums) pairSums {
	s.tried, s.pairs = s.tried+sign*other.tried, s.pairs+sign*other.pairs
	for i := range s.sum {
		s.sum[i] += float64(float64(sign) * other.sum[i])
		s.square[i] += float64(float64(sign) * other.square[i])
	}
	return s
}

// statistics returns the first row's mean and SD, and those less the second's.
func (s pairSums) statistics() [4]float64 {
	var mean, sd [2]float64
	for i := range mean {
		mean[i] = s.sum[i] / float64(s.pairs)
		sd[i] = math.Sqrt(max(s.square[i]/float64(s.pairs)-float64(mean[i]*mean[i]), 0))
	}
	return [4]float64{mean[0], sd[0], mean[0] - mean[1], sd[0] - sd[1]}
}
