package equation

import (
	"slices"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/machine"
)

// A scheme is the parts that step a cell. They may keep state, so it serves at most one ensemble.
type scheme struct {
	cell   *Cell
	layout layout
	// drawsPerStep is 2 if each step draws the noise of two half steps, to keep pace with a cell that takes those.
	drawsPerStep int

	signals signals
	method  method
	inputs  []input
	rule    rule
	gates   []gate
	timing  timing
	clocks  []clock
	// boundaries has that of each variable.
	boundaries []boundary
	switching  switching
	thinnings  []thinning
	// coupled is nil unless some inputs are.
	coupled *coupledEvents
	// noise is also the first of the inputs, and refractory the first of the gates.
	noise      *whiteNoise
	refractory refractory

	// These slots have the cell's against at the start of a step, and its mean over that.
	againstFirst, againstMean int
	// sharedBlock is the block of a lockstep.
	sharedBlock int
	// drawSlots has a slot for each call of a random function.
	drawSlots map[*expression.Expr]int
}

// newScheme chooses the parts of a cell, whose random numbers are drawn so many times in a step.
func newScheme(c *Cell, drawsPerStep int) *scheme {
	s := &scheme{cell: c, drawsPerStep: drawsPerStep, drawSlots: map[*expression.Expr]int{}}
	for range c.Variables {
		s.layout.addState()
	}
	s.signals = newSignals(c, &s.layout)
	continuous := c.Crossing == Continuous
	s.method = chooseMethod(c, &s.layout, continuous)
	s.clocks = newClocks(c, &s.layout, !continuous)
	s.noise = newWhiteNoise(c, &s.layout)
	s.noise.freeze(s)
	s.rule = s.chooseRule(continuous)
	s.refractory = newRefractory(c, &s.layout, continuous)
	s.gates = []gate{s.refractory}
	switch noisy := s.noise.moves(c.Rearm); {
	case noisy && continuous:
		s.gates = append(s.gates, newBridgedRearming(c, &s.layout))
	case c.Rearm != nil:
		s.gates = append(s.gates, newRearming(c, &s.layout, noisy))
	}
	s.inputs = s.chooseInputs(continuous)
	for i := range c.Variables {
		s.boundaries = append(s.boundaries, s.chooseBoundary(i, continuous))
	}
	s.timing = atSamples{}
	if continuous {
		s.timing = new(continuousTiming)
		s.switching = newSwitching(c)
	}
	if c.maySpareTime() {
		s.sharedBlock = s.layout.addBlock(unfilled)
	}
	if c.against != nil {
		s.againstFirst, s.againstMean = s.layout.addScratch(), s.layout.addScratch()
	}
	for _, draw := range c.draws {
		s.layout.useSpikeGenerator()
		s.drawSlots[draw] = s.layout.addScratch()
	}
	return s
}

func chooseMethod(c *Cell, l *layout, continuous bool) method {
	switch c.Method {
	case Heun:
		return heun{datedFromEnd: continuous}
	case Exponential:
		return newExponential(c, l)
	}
	return euler{}
}

func (s *scheme) chooseBoundary(variable int, continuous bool) boundary {
	noisyAtBound := s.cell.Variables[variable].Low != nil && s.noise.movesVariable(variable)
	if noisyAtBound && continuous {
		return newReflection(variable, &s.layout)
	}
	return clipping{variable: variable, noisy: noisyAtBound}
}

func (s *scheme) chooseRule(continuous bool) rule {
	c := s.cell
	var chosen rule
	switch noisy := s.noise.moves(c.Spike); {
	case c.Trigger() == nil:
		return noRule{}
	case c.HazardHz != nil:
		return newHazard(c, &s.layout, s.method.order() > 1)
	case c.Crossing == BeforeJumps:
		return beforeJumps{threshold{cell: c, noisy: noisy}}
	case noisy && c.Crossing != Grid:
		chosen = newBridge(c, &s.layout)
	default:
		chosen = threshold{cell: c, samplesOnly: c.Crossing == Grid, noisy: noisy}
	}
	if continuous && slices.ContainsFunc(c.Inputs, c.jumpsLevel) {
		return newJumpRule(chosen, &s.layout)
	}
	return chosen
}

func (s *scheme) chooseInputs(continuous bool) []input {
	c := s.cell
	drawMS := c.StepMS / float64(s.drawsPerStep)
	var tabled []tabledInput
	var timed []timedInput
	var coupled []Input
	for _, in := range c.Inputs {
		if c.isCoupled(in) {
			coupled = append(coupled, in)
			continue
		}
		var thin thinning
		if continuous {
			thin = newThinning(c, &s.layout, in)
		}
		if thin.variables != nil {
			s.thinnings = append(s.thinnings, thin)
		}
		if suitsTable(c, in, drawMS) {
			tabled = append(tabled, tabledInput{Input: in, thinning: thin})
		} else {
			timed = append(timed, timedInput{Input: in, thinning: thin})
		}
	}
	inputs := []input{s.noise}
	if c.Crossing == BeforeJumps && c.Spike != nil {
		inputs = append(inputs, heldAtSpike{})
	}
	if tabled != nil {
		inputs = append(inputs, newTabledEvents(c, &s.layout, tabled, drawMS, continuous && s.method.order() > 1))
	}
	if timed == nil && coupled == nil && c.Schedules == nil {
		return inputs
	}
	delivered := newEvents(&s.layout)
	if timed != nil {
		delivered.kinds = append(delivered.kinds, newTimedEvents(&s.layout, timed))
	}
	if coupled != nil {
		s.coupled = newCoupledEvents(c, &s.layout, coupled)
		delivered.kinds = append(delivered.kinds, s.coupled)
	}
	if c.Schedules != nil { // last, since it may take a lane back with all that the others have done to it
		delivered.kinds = append(delivered.kinds, newScheduledEvents(s))
	}
	return append(inputs, delivered)
}

// order is the power of the step by which the error of the intervals falls: that of the worst part.
func (s *scheme) order() float64 {
	order := min(s.method.order(), s.rule.order(), s.timing.order(), s.switching.order())
	for _, in := range s.inputs {
		order = min(order, in.order())
	}
	for _, gate := range s.gates {
		order = min(order, gate.order())
	}
	for _, b := range s.boundaries {
		order = min(order, b.order())
	}
	return order
}

// shape is that of the machine which takes its steps.
func (s *scheme) shape() machine.Shape {
	return machine.Shape{Lanes: s.cell.lanes, Stride: s.drawsPerStep * s.cell.lanes}
}

// scope returns the names as a bank gives them.
func (s *scheme) scope(c *compiler) *scope {
	names := s.cell.constants()
	for slot, v := range s.cell.Variables {
		names.Set(v.Name, c.Load(slot))
	}
	for _, draw := range s.cell.draws {
		names.SetDraw(draw, c.Load(s.drawSlots[draw]))
	}
	s.bindClocks(c, names, atStart)
	s.signals.bind(names, s.signals.loadLane)
	return names
}

func (s *scheme) bindClocks(c *compiler, names *scope, at moment) {
	for _, clock := range s.clocks {
		clock.bind(c, names, constant(float64(at)))
	}
}

// timeSlot returns that of t, for a cell that has that clock.
func (s *scheme) timeSlot() int { return s.clocks[0].slot }
