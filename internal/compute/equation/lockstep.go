package equation

import "spikesweep/internal/compute/machine"

// A lockstep spares a logger all work on the time. On a grid every lane has the same t, so given samples
// are looked up once for all lanes, and for 64 steps at a time. The numbers are the same either way.
type lockstep struct {
	// common works out what follows from the clock in row 0 of its bank, into count more rows. Its lanes are steps.
	common *machine.Machine
	bank   []machine.Row
	count  int
	// next is the lane that has the next step's values, and offset where those go among its draws.
	next, offset int
}

// maySpareTime reports whether a cell's scheme needs a block for a lockstep.
func (c *Cell) maySpareTime() bool {
	return c.Signals != nil && c.seesSamplesOnly() && !c.hasRandomSignals()
}

// splitOffTime gives an ensemble its lockstep, if it can have one, and returns what is left of its step.
func (e *ensemble) splitOffTime(reset machine.Program) machine.Program {
	s := e.scheme
	if !e.cell.maySpareTime() || s.signals.rings != nil || reset.Loads(s.timeSlot()) {
		return e.program
	}
	offset := s.sharedBlock * e.supply.pitch()
	split := e.program.Split(s.timeSlot(), offset)
	if !split.Fits(len(e.lanes)) {
		return e.program
	}
	bank := machine.NewBank(1 + split.Count)
	common := machine.New(split.Common, e.rng.Kernels, [2][]machine.Row{bank, bank}, machine.Shape{Lanes: machine.Lanes})
	e.lockstep = &lockstep{common: common, bank: bank, count: split.Count, next: machine.Lanes, offset: offset}
	return split.Rest
}

// share puts the values of an ensemble's next steps among their draws.
func (l *lockstep) share(e *ensemble, draws []float32, steps int) {
	now, lanes := e.timeOnGrid(), len(e.lanes)
	for step := range steps {
		if l.next == machine.Lanes || l.bank[0][l.next] != now {
			l.workOut(now)
		}
		for i := range l.count {
			machine.PutShared(draws[l.offset+step*lanes:], i, l.bank[1+i][l.next])
		}
		l.next++
		now++
	}
}

func (l *lockstep) workOut(first float64) {
	for i := range l.bank[0] {
		l.bank[0][i] = first + float64(i)
	}
	l.common.Run(0, nil, 1)
	l.next = 0
}

// timeOnGrid returns the reading of every lane's clock t, for a cell that takes all its steps.
func (e *ensemble) timeOnGrid() float64 { return e.scheme.clocks[0].first() + float64(e.taken) }

// setTime gives the lanes the clock that a lockstep has left alone.
func (e *ensemble) setTime() {
	now, clock := e.timeOnGrid(), &e.bank()[e.scheme.timeSlot()]
	for lane := range e.lanes {
		clock[lane] = now
	}
}
