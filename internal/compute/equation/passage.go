package equation

import (
	"math"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/theory"
)

// Passage returns the first passage that each interval is, after its refractory time, in the limit of a
// vanishing step. That takes one variable with white noise, a fixed threshold and reset, and no clock.
func (c *Cell) Passage() (_ theory.FirstPassage, known bool) {
	s := newScheme(c, 1)
	if len(c.Variables) != 1 || s.noise.terms == nil || c.Spike == nil || c.Inputs != nil || c.Rearm != nil || c.hold > 0 || s.clocks != nil {
		return theory.FirstPassage{}, false
	}
	v, into := c.Variables[0], new(compiler)
	names := s.scope(into)
	level := into.Level(c.Spike, names)
	slope := level.Weight(names.Get(v.Name))
	if v.Reset == nil || expression.Draws(v.Reset) != nil || !s.layout.isLinear(into, level) || slope == 0 {
		return theory.FirstPassage{}, false
	}
	// The passage is upward in x, which is the variable or its negative.
	threshold, sign := -level.Offset()/slope, math.Copysign(1, slope)
	atSpike := c.constants()
	atSpike.Set(v.Name, constant(threshold))
	var variance value
	for _, strength := range s.noise.strengths(view{c: into, names: names}) {
		variance = variance.Plus(1, into.Multiply(strength, strength))
	}
	const variableSlot, driftSlot, varianceSlot = 0, 1, 2
	into.Store(driftSlot, into.Compile(v.Drift, names).Times(sign/c.unitMS()))
	into.Store(varianceSlot, variance)
	program, bank := machine.NewScalar(into.Program()), make([]machine.Row, varianceSlot+1)
	low, high := c.boundsOf(v)
	passage := theory.FirstPassage{
		At: func(x float64) (drift, variance float64) {
			bank[variableSlot][0] = sign * x
			program.Run(bank, bank, 0)
			return bank[driftSlot][0], bank[varianceSlot][0]
		},
		Start:        sign * c.clip(into, v, into.Compile(v.Reset, atSpike)).Number(),
		Threshold:    sign * threshold,
		Floor:        min(sign*low, sign*high),
		Stratonovich: c.Stratonovich,
	}
	return passage, passage.Start < passage.Threshold && passage.Threshold <= max(sign*low, sign*high)
}
