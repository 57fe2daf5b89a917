package equation

import (
	"context"
	"math/bits"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// An ensemble is up to 64 copies of one cell, stepped side by side. Their state is float64, in which a variable
// still moves when a step changes it by a part in 1e12, and time is a count of steps.
type ensemble struct {
	scheme *scheme
	cell   *Cell

	// interrupted is asked within a step that has very many events.
	interrupted func() error

	rng    *random.Stream
	supply *supply
	// generators has each lane's own, as the layout numbers them.
	generators [][machine.Lanes]random.Small
	seeds      seeds
	// ofLanes is nil unless the stream is shared.
	ofLanes []laneSource

	// Each step loads from one bank and stores to the other.
	banks   [2][]machine.Row
	program machine.Program
	stepper *machine.Machine
	// stepWork is the cost of a step, as random.Stream counts work.
	stepWork int64
	// logger, if not nil, takes the steps of runTo, and may have a lockstep.
	logger     *machine.Logger
	lockstep   *lockstep
	deliveries []eventDelivery
	spikes     spikePrograms
	// drawArgs works out the arguments of each draw that has any.
	drawArgs map[*expression.Expr]*reader
	// atSpike, if not nil, sees a lane as it fires, after so much of its last step. atCut likewise sees one whose step
	// ends early, before the reset or the jump that ends it.
	atSpike, atCut func(lane int, length float64)
	cuts           cuts

	// taken is the steps so far, and checked the one at which the state was last seen to be finite.
	taken, checked int64
	// fedUntil is the step up to which its rings have their pages, and firstTrial the number of its first lane's trial.
	fedUntil, firstTrial int64
	lanes                []lane
	// refires counts the spikes that came at the first chance, with the condition still holding from the last.
	refires int64
}

// A lane keeps its own time, in steps. That runs ahead of the ensemble's by the steps that it skips,
// and behind by those that its spikes cut short.
type lane struct {
	// Its interval began at its time lastSpike. It took up stepping skipped steps later, at the ensemble's step resumed.
	lastSpike, skipped float64
	resumed            int64
	spikes             int64
}

// age returns the steps of a lane's interval at one of the ensemble's.
func (l *lane) age(now int64) float64 { return l.skipped + float64(now-l.resumed) }

// renew ends the interval after so many steps.
func (l *lane) renew(steps, skip float64, now int64) {
	l.lastSpike += steps
	l.skipped = skip
	l.resumed = now
	l.spikes++
}

// newEnsemble returns one in the initial state, and what releases its stream. Two of one key do the same.
func (c *Cell) newEnsemble(ctx context.Context, key []byte, kernels kernel.Set) (e *ensemble, done func()) {
	s := newScheme(c, 1)
	e = s.newEnsemble(ctx, newSupply(s, random.New(key, kernels)))
	start(e)
	return e, func() { e.rng.Release() }
}

// newEnsemble returns one that is yet to be started.
func (s *scheme) newEnsemble(ctx context.Context, from *supply) *ensemble {
	const instructionsPerWork = 16 // which take about as long as drawing a normal
	// The rings come first, since programs that are compiled before that cannot read them.
	for _, r := range s.signals.rings {
		r.open(from.rng.Kernels, s.cell.lanes)
	}
	e := &ensemble{scheme: s, cell: s.cell, interrupted: ctx.Err, rng: from.rng, supply: from, spikes: newSpikePrograms(s), lanes: make([]lane, s.cell.lanes)}
	e.generators = make([][machine.Lanes]random.Small, max(s.layout.generators, 1))
	for i := range e.banks {
		e.banks[i] = machine.NewBank(max(s.layout.slots, 1))
	}
	e.firstTrial = s.cell.frozen.First
	e.program = s.compileStep(from.pitch())
	e.stepper = machine.New(e.program, e.rng.Kernels, e.banks, s.shape())
	e.stepWork = int64(len(e.lanes) * (1 + e.program.Cost()/instructionsPerWork))
	for _, in := range s.inputs {
		e.deliveries = append(e.deliveries, in.newDeliveries(e)...)
	}
	e.drawArgs = s.newArgReaders()
	s.timing.prepare(e)
	return e
}

// startAgain makes an ensemble as a new one of that key would be, for the next trials, without compiling anything.
func (e *ensemble) startAgain(key []byte) {
	e.firstTrial += int64(len(e.lanes))
	old := e.rng
	e.rng = random.New(key, old.Kernels)
	old.Release()
	e.supply.restart(e.rng)
	e.clear()
	start(e)
}

// clear forgets the state and the time.
func (e *ensemble) clear() {
	e.taken, e.checked, e.fedUntil, e.refires = 0, 0, 0, 0
	clear(e.lanes)
	clear(e.ofLanes)
	clear(e.banks[0])
	clear(e.banks[1])
}

// bank returns the state as it stands between two steps, and earlier as it stood before the last.
func (e *ensemble) bank() []machine.Row    { return e.banks[e.taken&1] }
func (e *ensemble) earlier() []machine.Row { return e.banks[1-e.taken&1] }

// now returns a lane's own time, in steps.
func (e *ensemble) now(lane int) float64 { return e.lanes[lane].lastSpike + e.sinceSpike(lane) }

func (e *ensemble) sinceSpike(lane int) float64 { return e.lanes[lane].age(e.taken) }

// seeds has a word for each generator of a lane.
type seeds []random.Small

// drawSeeds returns some that last until its next call.
func (e *ensemble) drawSeeds() seeds {
	e.seeds = e.seeds[:0]
	for range e.scheme.layout.generators {
		e.seeds = append(e.seeds, random.Small(e.rng.Uint64()))
	}
	return e.seeds
}

// seed starts a lane's generators anew, and has its parts draw from them.
func (e *ensemble) seed(lane int, from seeds) {
	for i, word := range from {
		e.generators[i][lane] = word
	}
	e.renew(lane)
	for _, d := range e.deliveries {
		d.seed(lane)
	}
	e.feedLane(lane)
}

// renew has the rule and the gates draw what they need for a lane's next interval.
func (e *ensemble) renew(lane int) {
	bank, g := e.bank(), &e.generators[spikeGenerator][lane]
	e.scheme.rule.renew(bank, lane, g)
	for _, gate := range e.scheme.gates {
		gate.renew(bank, lane, g)
	}
	if e.scheme.noise.frozen != nil {
		for _, f := range e.scheme.noise.frozen {
			f.renew(bank, lane)
		}
	}
}

// draw gives a lane fresh values of some random functions.
func (e *ensemble) draw(draws []*expression.Expr, generator, lane int) {
	for _, draw := range draws {
		var args []float64
		if len(draw.Args()) > 0 {
			args = e.drawArgs[draw].read(e.bank(), lane)
		}
		e.bank()[e.scheme.drawSlots[draw]][lane] = draw.Draw(&e.generators[generator][lane], args)
	}
}

// start puts every lane of some ensembles in the initial state, with the same random numbers in each ensemble.
func start(all ...*ensemble) {
	all[0].rng.NextPart()
	for lane := range all[0].lanes {
		shared := all[0].drawSeeds()
		var ofSignals random.Key
		if all[0].scheme.signals.rings != nil {
			ofSignals = random.Key(all[0].rng.Uint64())
		}
		for _, e := range all {
			e.startLane(lane, shared, ofSignals)
		}
	}
}

func (e *ensemble) startLane(lane int, from seeds, ofSignals random.Key) {
	bank := e.bank()
	for _, clock := range e.scheme.clocks {
		bank[clock.slot][lane] = clock.first()
	}
	if e.scheme.signals.rings != nil {
		e.nameSignals(lane, ofSignals)
		for _, f := range e.scheme.noise.frozen {
			f.begin(bank, lane)
		}
	}
	e.seed(lane, from)
	e.draw(e.spikes.initialDraws, spikeGenerator, lane)
	e.spikes.initial.Run(bank, bank, lane)
}

// run takes up to so many steps on some random numbers, and stops after any in which a lane fires or has an event.
func (e *ensemble) run(draws []float32, most int) (steps int, fired uint64, err error) {
	steps, fired = e.stepper.Run(int(e.taken&1), draws, e.stepsFed(most))
	e.taken += int64(steps)
	e.rng.Charge(int64(steps) * e.stepWork)
	flagged := fired
	e.cuts.lanes = 0
	for i := 0; i < len(e.deliveries) && flagged != 0 && err == nil; i++ {
		fired, err = e.deliveries[i].deliver(flagged, fired)
	}
	return steps, fired, err
}

// advance steps as far as the step until, and returns after any in which a lane fires.
// What the lanes do does not depend on where it is stopped.
func (e *ensemble) advance(until int64) (fired uint64, err error) {
	for e.taken < until && fired == 0 && err == nil {
		draws, left := e.supply.next()
		var steps int
		steps, fired, err = e.run(draws, int(min(until-e.taken, int64(left))))
		e.supply.used += steps
	}
	return fired, err
}

// A spikeListener is told of each interval, once its lane has been reset.
type spikeListener func(lane int, intervalMS float64)

func ignoreSpike(int, float64) {}

// stepTo steps as far as the step until, and deals with each spike.
func (e *ensemble) stepTo(until int64, spiked spikeListener) error {
	for e.taken < until {
		fired, err := e.advance(until)
		if err != nil {
			return err
		}
		for ; fired != 0; fired &= fired - 1 {
			lane := bits.TrailingZeros64(fired)
			intervalMS, err := e.fire(lane)
			if err != nil {
				return err
			}
			spiked(lane, intervalMS)
		}
	}
	return nil
}

// runTo is stepTo by the quickest way, and then checkFinite.
func (e *ensemble) runTo(until int64, spiked spikeListener) error {
	if e.logger != nil {
		e.logTo(until, spiked)
	} else if err := e.stepTo(until, spiked); err != nil {
		return err
	}
	return e.checkFinite()
}

// stepsBetweenChecks is how often the state is searched for NaN and infinity. A check costs about as much as a step.
const stepsBetweenChecks = 256

// errNotFinite is a failure that has yet to be explained.
var errNotFinite = failure("the state became NaN or infinite; %s", stepRemedy)

// checkFinite fails if the state of any lane is no longer finite.
func (e *ensemble) checkFinite() error {
	if _, _, found := e.findNotFinite(0); found {
		return errNotFinite
	}
	e.checked = e.taken
	return nil
}

// findNotFinite returns the first lane and slot that is NaN, or is infinite in a lane that has not just fired.
func (e *ensemble) findNotFinite(fired uint64) (lane, slot int, found bool) {
	bank := e.bank()
	for _, slot := range e.scheme.layout.state {
		for lane, x := range bank[slot][:len(e.lanes)] {
			if !finite(x) && (x != x || fired>>lane&1 == 0) {
				return lane, slot, true
			}
		}
	}
	return 0, 0, false
}
