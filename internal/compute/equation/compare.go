package equation

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/compute/random"
)

// A pair is an ensemble, and one of the same cell at half the step. In each lane the one that fires
// first waits for the other, and then both go on together. So they meet the same noise at the same time
// since their spikes, while each alone runs just as it would by itself.
type pair struct {
	coarse, fine side
	// began is the coarse step at which each lane's pair of intervals did.
	began [machine.Lanes]int64
	// wanted is how many tries each lane is to give.
	wanted int64
	sums   [machine.Lanes]pairSums
	// shift is an interval, about which the sums are taken.
	shift float64
}

// A side is one ensemble of a pair.
type side struct {
	ensemble *ensemble
	// waiting has a bit for each lane that waits, parked their state, and intervals those that they have ended.
	waiting   uint64
	parked    []machine.Row
	intervals machine.Row
	spiked    bool
}

func newSide(s *scheme, from *supply) side {
	e := s.newEnsemble(from)
	return side{ensemble: e, parked: make([]machine.Row, len(e.bank()))}
}

// compare is native.Step's Compare.
func (c *Cell) compare(ctx context.Context, rng *random.Stream, enough func(native.Comparison) bool) (native.Comparison, error) {
	const firstTries = 16 // of each lane, which is enough for a rough standard error
	coarse := newScheme(c, 2)
	finer := c.Settings
	finer.StepMS /= 2
	// The difference is this part of the error. A finer grid would be nearly as wrong, so it gives way to no grid.
	part := 1 - portmath.Pow(0.5, coarse.order())
	if coarse.order() == native.GridOrder {
		finer.Crossing = Continuous
		part = 1
	}
	fineCell, err := New(c.System, c.params, finer)
	if err != nil || c.neverFires() {
		return native.Comparison{}, err
	}
	fineCell.System = c.System
	fineCell.tablesRareEvents = c.tablesRareEvents
	fine := newScheme(fineCell, 1)
	shared := newSupply(&fine.layout, rng)
	p := &pair{coarse: newSide(coarse, shared), fine: newSide(fine, shared)}
	defer p.coarse.ensemble.close()
	defer p.fine.ensemble.close()
	start(p.fine.ensemble, p.coarse.ensemble)
	for p.wanted = firstTries; ; p.wanted *= 2 {
		for slices.ContainsFunc(p.sums[:], func(s pairSums) bool { return s.tried < p.wanted }) {
			if err := cmp.Or(ctx.Err(), p.stride()); err != nil {
				return native.Comparison{}, err
			}
		}
		seen := summarise(p.sums[:], p.shift, part)
		seen.Spiked = [2]bool{p.coarse.spiked, p.fine.spiked}
		if enough(seen) {
			return seen, nil
		}
	}
}

// stride takes some steps, and then lets go of the pairs that have lasted too long.
func (p *pair) stride() error {
	coarse := p.coarse.ensemble
	for range coarse.cell.stride() {
		draws, _ := coarse.supply.next()
		coarse.supply.used += 2
		if err := cmp.Or(p.coarse.step(draws), p.fine.step(draws), p.fine.step(draws[machine.Lanes:])); err != nil {
			return err
		}
		for both := p.coarse.waiting & p.fine.waiting; both != 0; both &= both - 1 {
			p.release(bits.TrailingZeros64(both))
		}
	}
	for lane, began := range p.began {
		if coarse.taken-began > coarse.cell.grid.Last {
			p.release(lane)
		}
	}
	return cmp.Or(coarse.checkFinite(), p.fine.ensemble.checkFinite())
}

func (s *side) waits(lane int) bool { return s.waiting>>lane&1 == 1 }

func (s *side) step(draws []float32) error {
	e := s.ensemble
	_, fired, err := e.run(draws, 1)
	for ; fired != 0 && err == nil; fired &= fired - 1 {
		lane := bits.TrailingZeros64(fired)
		if s.waits(lane) { // it runs on to no purpose
			e.copyLane(e.bank(), s.parked, lane)
			continue
		}
		s.intervals[lane], err = e.fire(lane)
		e.copyLane(s.parked, e.bank(), lane)
		s.waiting |= 1 << lane
		s.spiked = true
	}
	return err
}

// resume sets a lane going again, if it waits.
func (s *side) resume(lane int, from *seeds) {
	if !s.waits(lane) {
		return
	}
	e := s.ensemble
	e.copyLane(e.bank(), s.parked, lane)
	e.lanes[lane].resumed = e.taken
	e.seed(lane, from)
	s.waiting &^= 1 << lane
}

func (e *ensemble) copyLane(to, from []machine.Row, lane int) {
	for _, slot := range e.scheme.layout.state {
		to[slot][lane] = from[slot][lane]
	}
}

// release notes a lane's pair of intervals, and sets both cells going with the same random numbers.
func (p *pair) release(lane int) {
	const (
		warmSpikes    = 4 // since both cells start alike, a difference needs less warm-up than a mean
		censoredWorth = 8 // tries, so that a silent cell is soon found out
	)
	cell, history, sums := p.coarse.ensemble.cell, &p.coarse.ensemble.lanes[lane], &p.sums[lane]
	coarseMS, fineMS := p.coarse.intervals[lane], p.fine.intervals[lane]
	ended := p.coarse.waits(lane) && p.fine.waits(lane) && max(coarseMS, fineMS) <= cell.MaxMS
	warm := history.spikes > warmSpikes && float64(history.lastSpike*cell.StepMS)-coarseMS >= cell.WarmMS
	switch {
	case sums.tried >= p.wanted:
	case !ended:
		sums.tried += censoredWorth
	case warm:
		p.shift = cmp.Or(p.shift, coarseMS)
		sums.add(coarseMS-p.shift, fineMS-p.shift)
	}
	shared := p.fine.ensemble.drawSeeds()
	p.coarse.resume(lane, &shared)
	p.fine.resume(lane, &shared)
	p.began[lane] = p.coarse.ensemble.taken
}
