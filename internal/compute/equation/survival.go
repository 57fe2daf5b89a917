package equation

import (
	"math"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// survival sees whether a condition with white noise came to hold between two samples, where its level is
// a Brownian bridge. Its slot starts at the reciprocal of a uniform variate, and is multiplied by each step's
// chance of no crossing. The condition has held when that falls to 1, so an interval takes only one variate.
type survival struct {
	condition *expression.Expr
	slot      int
	// stopsInHold says that only the free part of a step counts.
	stopsInHold bool
}

func newSurvival(condition *expression.Expr, l *layout, stopsInHold bool) survival {
	l.useSpikeGenerator()
	return survival{condition: condition, slot: l.addState(), stopsInHold: stopsInHold}
}

func (v survival) renew(bank []machine.Row, lane int, g *random.Small) {
	bank[v.slot][lane] = 1 / g.Uniform()
}

// step compiles one step, in the lanes where it counts, and returns the slot's new value.
func (v survival) step(s *step, counts value) value {
	left := s.c.Settle(s.c.Multiply(s.c.Load(v.slot), s.c.Choose(counts, v.chanceOfNoCrossing(s), one)))
	s.c.Store(v.slot, left)
	return left
}

// chanceOfNoCrossing is that of the level staying below 0 throughout the step. If the step has two
// draws, the bridge passes through the middle that they give it.
func (v survival) chanceOfNoCrossing(s *step) value {
	c := s.c
	from, to := c.Level(v.condition, s.start), c.Level(v.condition, s.moved)
	var variance, offLine value // of one draw's time; and how far the middle lies off the straight line
	for source, strength := range s.scheme.levelNoise(v.condition, s.view(s.start, atStart)) {
		if strength.Number() == 0 {
			continue
		}
		_, difference := s.drawn(s.scheme.noise.blocks[source])
		variance = variance.Plus(s.rootDrawMS()*s.rootDrawMS(), c.Multiply(strength, strength))
		offLine = offLine.Plus(s.rootDrawMS()/2, c.Multiply(strength, difference))
	}
	if v.stopsInHold {
		variance = c.Multiply(variance, s.free)
		offLine = c.Multiply(offLine, s.rootFree)
	}
	if s.scheme.drawsPerStep == 1 {
		return staysBelow(c, from, to, variance)
	}
	middle := from.Plus(1, to).Times(0.5).Plus(1, offLine)
	return c.Multiply(staysBelow(c, from, middle, variance), staysBelow(c, middle, to, variance))
}

// staysBelow is the chance that a Brownian bridge of some variance, from a below 0 to b below, never
// reaches 0: 1 - exp(-2ab/variance) (Giraudo & Sacerdote 1999).
func staysBelow(c *compiler, from, to, variance value) value {
	const leastVariance = 1e-300 // so that a step without noise does not give 0/0
	gaps := c.Multiply(c.Apply(machine.Least, zero, from), c.Apply(machine.Least, zero, to))
	return one.Minus(c.Exp(c.Divide(gaps, variance.Plus(1, constant(leastVariance))).Times(-2)))
}

// levelNoise returns the strength per √ms with which each source moves the level of a condition.
// It takes the slope of a level that is not linear from a small move along each source.
func (s *scheme) levelNoise(condition *expression.Expr, at view) []value {
	const partOfStepNoise = 1e-3 // small beside a step's noise, and large beside rounding
	c, names, cell, noise := at.c, at.names, s.cell, s.noise
	moves := func(term noiseTerm) bool { return condition.Mentions(cell.Variables[term.variable].Name) }
	level := c.Level(condition, names)
	strengths := noise.strengths(at)
	onLevel := make([]value, noise.sources)
	if s.layout.isLinear(c, level) {
		for i, term := range noise.terms {
			if moves(term) {
				onLevel[term.source] = onLevel[term.source].Plus(level.Weight(c.Load(term.variable)), strengths[i])
			}
		}
		return onLevel
	}
	nudge := partOfStepNoise * math.Sqrt(cell.StepMS)
	for source := range onLevel {
		nudged, moved := names.Fork(), false
		for i, term := range noise.terms {
			if name := cell.Variables[term.variable].Name; term.source == source && moves(term) {
				nudged.Set(name, names.Get(name).Plus(nudge, strengths[i]))
				moved = true
			}
		}
		if moved {
			onLevel[source] = c.Settle(c.Level(condition, nudged)).Minus(c.Settle(level)).Times(1 / nudge)
		}
	}
	return onLevel
}
