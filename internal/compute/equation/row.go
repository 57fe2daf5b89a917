package equation

import (
	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// A supply has the normals and the tabled counts of some steps, a block for each source.
type supply struct {
	rng     *random.Stream
	sources int
	tables  []*random.PoissonTable
	numbers []float32
	// steps is how many the blocks hold, and used how many of them are past.
	steps, used int
}

func newSupply(l *layout, rng *random.Stream) *supply {
	s := &supply{rng: rng, sources: l.sources, steps: random.Block / machine.Lanes}
	for _, in := range l.tabled {
		s.tables = append(s.tables, random.NewPoissonTable(in.mean))
	}
	blocks := s.sources + len(s.tables)
	for s.steps > 2 && s.steps*blocks > 64 { // so that all stay in the first-level cache
		s.steps /= 2
	}
	s.numbers, s.used = kernel.Aligned[float32](max(blocks, 1)*s.pitch()), s.steps
	return s
}

func (s *supply) pitch() int { return s.steps * machine.Lanes }

// next returns the draws from the next step on, and for how many steps they last.
func (s *supply) next() (draws []float32, steps int) {
	if s.used == s.steps {
		for i := range s.sources {
			s.rng.FillNoise(s.numbers[i*s.pitch():][:s.pitch()])
		}
		for i, table := range s.tables {
			table.Fill(s.rng, s.numbers[(s.sources+i)*s.pitch():][:s.pitch()])
		}
		s.used = 0
	}
	return s.numbers[s.used*machine.Lanes:], s.steps - s.used
}

// A row is 64 cells that follow one system. Their state is float64, in which a variable
// still moves when a step changes it by a part in 1e12, and time is a count of steps.
// Each lane has its own clock.
type row struct {
	*layout
	rng    *random.Stream
	supply *supply
	cost   int64 // of a step, as work

	banks   [2][]machine.Row
	program machine.Program
	step    *machine.Machine
	// glider, if not nil, takes the steps of runTo.
	glider *machine.Logger
	// jumps has the machines of each timed input, for either bank.
	jumps     [][2]*machine.Machine
	jumpDraws [][]*Expr
	// generators has each lane's own: one for its spikes, and one for each timed input.
	generators [][machine.Lanes]random.Small
	spiker
	// beforeReset, if not nil, sees a lane as it fires, after so much of its last step.
	beforeReset func(lane int, moment float64)

	// taken is the steps of the row, and looked when its state was last seen to be finite.
	taken, looked int64
	lanes         [machine.Lanes]lane
}

// A lane's interval began at its own time spiked. It took up stepping skipped steps later, at the row's step began.
type lane struct {
	spiked, skipped float64
	began           int64
	spikes          int64
}

// age returns the steps of a lane's interval at one of the row's.
func (l *lane) age(now int64) float64 { return l.skipped + float64(now-l.began) }

// renew ends the interval after so many steps.
func (l *lane) renew(steps, skip float64, now int64) {
	l.spiked, l.skipped, l.began, l.spikes = l.spiked+steps, skip, now, l.spikes+1
}

func newRow(l *layout, rng *random.Stream, supply *supply) *row {
	r := &row{layout: l, rng: rng, supply: supply, spiker: newSpiker(l)}
	r.banks = [2][]machine.Row{machine.NewBank(l.rows), machine.NewBank(l.rows)}
	stride := machine.Lanes
	if l.halves {
		stride *= 2
	}
	r.program = l.compileStep(supply.pitch())
	r.step, r.cost = machine.New(r.program, rng.Kernels, r.banks, stride), int64(machine.Lanes*(1+r.program.Cost()/16))
	for _, in := range l.timed {
		var both [2]*machine.Machine
		for i, bank := range r.banks {
			both[i] = machine.New(l.compileJump(in), rng.Kernels, [2][]machine.Row{bank, bank}, 0)
		}
		r.jumps, r.jumpDraws = append(r.jumps, both), append(r.jumpDraws, draws(inOrder(in.Jumps)...))
	}
	if l.fuse != absent || l.timed != nil || len(l.drawRows) > 0 {
		r.generators = make([][machine.Lanes]random.Small, 1+len(l.timed))
	}
	return r
}

// again starts a row anew, as one of that key would start.
func (r *row) again(key []byte) {
	old := r.rng
	r.rng = random.New(key, old.Kernels)
	old.Release()
	r.supply.rng, r.supply.used = r.rng, r.supply.steps
	r.taken, r.looked, r.refires, r.lanes = 0, 0, 0, [machine.Lanes]lane{}
	clear(r.banks[0])
	clear(r.banks[1])
	start(r)
}

func (r *row) close() {
	r.step.Close()
	if r.glider != nil {
		r.glider.Close()
	}
	for _, both := range r.jumps {
		both[0].Close()
		both[1].Close()
	}
}

// bank returns the rows as they stand between two steps, and earlier as they stood before the last.
func (r *row) bank() []machine.Row    { return r.banks[r.taken&1] }
func (r *row) earlier() []machine.Row { return r.banks[1-r.taken&1] }

// now returns a lane's own time, in steps.
func (r *row) now(i int) float64 { return r.lanes[i].spiked + r.sinceSpike(i) }

func (r *row) sinceSpike(i int) float64 { return r.lanes[i].age(r.taken) }

// seeds draws a word for each generator of a lane.
func (r *row) seeds() (all [1 + MaxInputs]random.Small) {
	for i := range r.generators {
		all[i] = random.Small(r.rng.Uint64())
	}
	return all
}

// seed starts a lane's generators anew, and draws its fuse and its countdowns.
func (r *row) seed(i int, seeds *[1 + MaxInputs]random.Small) {
	for g := range r.generators {
		r.generators[g][i] = seeds[g]
	}
	r.light(i)
	for j, in := range r.timed {
		r.bank()[in.countdown][i] = r.generators[1+j][i].Exponential()
	}
}

func (r *row) light(i int) {
	switch {
	case r.bridged:
		r.bank()[r.fuse][i] = 1 / r.generators[0][i].Uniform()
	case r.fuse != absent:
		r.bank()[r.fuse][i] = r.generators[0][i].Exponential()
	}
}

func (r *row) drawInto(bank []machine.Row, i int, draws []*Expr, g *random.Small) {
	for _, e := range draws {
		switch x := &bank[r.drawRows[e]][i]; e.op {
		case "uniform":
			*x = g.Uniform()
		case "normal":
			*x = g.Normal()
		default:
			*x = g.Exponential()
		}
	}
}

// start puts every lane of some rows in the initial state, with the same random numbers in each row.
func start(rows ...*row) {
	for i := range machine.Lanes {
		seeds := rows[0].seeds()
		for _, r := range rows {
			r.seed(i, &seeds)
			if r.generators != nil {
				r.drawInto(r.bank(), i, r.initialDraws, &r.generators[0][i])
			}
			if r.trial && r.steps != absent {
				r.bank()[r.steps][i] = -r.warmSteps()
			}
			r.initial.Run(r.bank(), r.bank(), i)
		}
	}
}

// run takes up to so many steps on some draws, and stops after any in which a lane fires or has an event.
func (r *row) run(draws []float32, most int) (steps int, fired uint64, err error) {
	steps, fired = r.step.Run(int(r.taken&1), draws, most)
	r.taken += int64(steps)
	r.rng.Charge(int64(steps) * r.cost)
	if fired != 0 && r.timed != nil {
		fired, err = r.applyEvents(fired)
	}
	return steps, fired, err
}

// advance steps as far as the row's step until, and returns after any in which a lane fires.
// What the lanes do does not depend on where it is stopped.
func (r *row) advance(until int64) (fired uint64, err error) {
	for r.taken < until && fired == 0 && err == nil {
		draws, left := r.supply.next()
		var steps int
		steps, fired, err = r.run(draws, int(min(until-r.taken, int64(left))))
		r.supply.used += steps
	}
	return fired, err
}

// stepsBetweenLooks is how often the state is searched for NaN and infinity.
const stepsBetweenLooks = 256

// errLost is a failure that has yet to be explained.
var errLost = failure("the state became NaN or infinite; %s", stepRemedy)

// look fails if the state of any lane is no longer finite.
func (r *row) look() error {
	if _, row := r.lost(0); row != absent {
		return errLost
	}
	r.looked = r.taken
	return nil
}

// lost returns the first lane and row that is NaN, or is infinite in a lane that has not just fired.
func (r *row) lost(fired uint64) (lane, row int) {
	for row := range r.bank()[:r.lasting] {
		for lane, x := range &r.bank()[row] {
			if !finite(x) && (x != x || fired>>lane&1 == 0) {
				return lane, row
			}
		}
	}
	return 0, absent
}
