package equation

import (
	"slices"

	"spikesweep/internal/compute/machine"
)

// A lag mends the main error of an exact turn. The turn relaxes its variable towards a target that stands
// still, while the true one moves with the other variables, so the variable falls behind.
//
// If the drift changes evenly by some amount in a step, the exact solution is that of the drift at the middle plus
// a share of that amount. With z time constants in the step, the share is coth(z/2)/2 - 1/z (Cox & Matthews 2002).
// The amount is taken from the same turn of the step before, so it is 0 while the other variables stand still.
type lag struct {
	// These slots have the last drift of the turn, as intercept + growth·x. Both are 0 if there was none.
	intercept, growth int
	// mayOvershoot says that the variable may pass the target of its turn, as a potential must to keep up with
	// a spike. Any other may be a gate, which has to stay within the range of its targets.
	mayOvershoot bool
	// spoiltByReset says that a reset makes the drift jump, so that the step before says nothing of its course.
	spoiltByReset bool
}

// newLag returns nil for a variable whose target does not depend on any other.
func newLag(c *Cell, l *layout, variable int) *lag {
	v := c.Variables[variable]
	drives := func(w Variable) bool { return w.Name != v.Name && v.Drift.Mentions(w.Name) }
	if !v.Drift.Mentions(v.Name) || !slices.ContainsFunc(c.Variables, drives) {
		return nil
	}
	return &lag{
		intercept:     l.addState(),
		growth:        l.addState(),
		mayOvershoot:  c.onLevel(variable),
		spoiltByReset: slices.ContainsFunc(c.Variables, func(w Variable) bool { return drives(w) && w.Reset != nil }),
	}
}

// A line is a drift that is linear in its variable, in units of a step: at x it is drift, and its slope is growth.
type line struct{ x, drift, growth value }

// correction returns what to add to the drift of a turn, in which the distance to the target shrinks by the factor decay.
func (l *lag) correction(c *compiler, now line, decay value) value {
	growth := c.Load(l.growth)
	change := now.drift.Minus(c.Load(l.intercept)).Minus(c.Multiply(growth, now.x))
	if l.mayOvershoot {
		// This is Padé's form of the share. It fades where the step is so long that the last one is no guide.
		share := c.Divide(growth.Times(-5), c.Multiply(growth, growth).Plus(1, constant(60)))
		return c.Multiply(share, change)
	}
	// The first term of the share will do within these limits, past which the variable could turn back or overshoot.
	most := c.Settle(c.Multiply(c.Abs(now.drift), decay))
	return c.Apply(machine.Greatest, most.Times(-1), c.Apply(machine.Least, most, c.Multiply(growth, change).Times(-1.0/12)))
}

// remember keeps a turn's drift for the next step.
func (l *lag) remember(c *compiler, now line) {
	c.Store(l.intercept, now.drift.Minus(c.Multiply(now.growth, now.x)))
	c.Store(l.growth, now.growth)
}

func (l *lag) forget(c *compiler) {
	c.Store(l.intercept, zero)
	c.Store(l.growth, zero)
}
