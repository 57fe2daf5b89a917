package equation

import (
	"cmp"
	"slices"

	"spikesweep/internal/compute/expression"
)

// exponential moves one variable at a time, while the others stand still. A drift a + b·x that is linear
// in its own variable, as a gate's is, is then solved exactly: x changes by (a + b·x)·dt·exprel(b·dt), which is
// stable at any step. A [lag] allows for the change of a and b within the step. Any other variable takes Heun's step.
//
// The variables take half a step in one order, and the other half in the reverse order. That is Strang's
// splitting, which is of the second order. One that has nothing to do with those after it goes once, for the
// whole step: so the rates of Hodgkin and Huxley's gates are worked out once, between two halves for the potential.
type exponential struct {
	turns []turn
	// slopes has the b of each variable, or nil if its drift is not linear.
	slopes []*expression.Expr
}

// A turn moves one variable through a part of the step.
type turn struct {
	variable int
	part     float64
	// lag is nil unless the turn is exact, and its target moves.
	lag *lag
}

func newExponential(c *Cell, l *layout) exponential {
	var m exponential
	var order []int
	for i, v := range c.Variables {
		slope, _ := v.Drift.Slope(v.Name)
		m.slopes = append(m.slopes, slope)
		order = append(order, i)
	}
	// A linear level is cheap, so it is best to go twice. One that may run away goes once, in the middle.
	place := func(i int) int {
		switch {
		case !c.onLevel(i):
			return 0
		case m.slopes[i] != nil:
			return -1
		}
		return 1
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(place(a), place(b)) })
	var back []turn
	for n, i := range order {
		v := c.Variables[i]
		coupled := func(j int) bool {
			return v.Drift.Mentions(c.Variables[j].Name) || c.Variables[j].Drift.Mentions(v.Name)
		}
		if slices.ContainsFunc(order[n+1:], coupled) {
			m.turns = append(m.turns, m.newTurn(c, l, i, 0.5))
			back = append(back, m.newTurn(c, l, i, 0.5))
		} else {
			m.turns = append(m.turns, m.newTurn(c, l, i, 1))
		}
	}
	slices.Reverse(back)
	m.turns = append(m.turns, back...)
	return m
}

func (m exponential) newTurn(c *Cell, l *layout, variable int, part float64) turn {
	t := turn{variable: variable, part: part}
	if m.slopes[variable] != nil {
		t.lag = newLag(c, l, variable)
	}
	return t
}

func (m exponential) move(s *step) *scope {
	noise := s.noise(s.view(s.start, atStart))
	if s.cell.Stratonovich {
		guess, _ := m.takeTurns(s, noise)
		noise = mean(noise, s.noise(s.view(guess, atEnd)))
	}
	end, lines := m.takeTurns(s, noise)
	for n, t := range m.turns {
		if t.lag != nil {
			t.lag.remember(s.c, lines[n])
		}
	}
	return end
}

func (m exponential) restart(c *compiler) {
	for _, t := range m.turns {
		if t.lag != nil && t.lag.spoiltByReset {
			t.lag.forget(c)
		}
	}
}

// takeTurns spreads the noise and the drive evenly over the step. The time stands at its middle.
// It also returns the drift of each exact turn.
func (m exponential) takeTurns(s *step, noise []value) (end *scope, lines []line) {
	drive := s.drive()
	// seen is what the drifts are given. unbounded has the variables as they would be without their bounds.
	seen := s.start.Fork()
	s.scheme.bindClocks(s.c, seen, atMiddle)
	var unbounded []value
	for _, v := range s.cell.Variables {
		unbounded = append(unbounded, s.start.Get(v.Name))
	}
	lines = make([]line, len(m.turns))
	for n, t := range m.turns {
		i, v := t.variable, s.cell.Variables[t.variable]
		var change value
		if m.slopes[i] == nil {
			change = m.heunChange(s, t, seen.Fork(), drive[i], noise[i])
		} else {
			lines[n] = m.lineOf(s, i, seen.Fork())
			change = exactChange(s, t, lines[n], drive[i], noise[i])
		}
		unbounded[i] = s.c.Settle(unbounded[i].Plus(1, change))
		seen = m.showing(s, seen, i, s.cell.clip(s.c, v, unbounded[i]))
	}
	end = s.start.Fork()
	s.scheme.bindClocks(s.c, end, atEnd)
	for i, v := range s.cell.Variables {
		end.Set(v.Name, s.scheme.boundaries[i].confine(s, unbounded[i]))
	}
	return end, lines
}

// mayRunAway reports whether a variable past the spike must not be shown to any drift.
func (m exponential) mayRunAway(c *Cell, variable int) bool {
	return m.slopes[variable] == nil && c.onLevel(variable) && c.resetsLevel()
}

// showing returns what the drifts see once a variable has moved.
func (m exponential) showing(s *step, seen *scope, variable int, to value) *scope {
	name, moved := s.cell.Variables[variable].Name, seen.Fork()
	moved.Set(name, to)
	if m.mayRunAway(s.cell, variable) {
		fired := s.c.Compile(s.cell.Spike, moved)
		moved = seen.Fork()
		moved.Set(name, s.c.Choose(fired, seen.Get(name), to))
	}
	return moved
}

// driftOf returns what a whole step would add to a variable at the drift of a scope.
func driftOf(s *step, v Variable, seen *scope) value {
	return s.view(seen, atMiddle).mean(v.Drift).Times(s.cell.stepInUnits())
}

func (m exponential) lineOf(s *step, variable int, seen *scope) line {
	v := s.cell.Variables[variable]
	growth := s.view(seen, atMiddle).meanOfPart(m.slopes[variable], v.Drift).Times(s.cell.stepInUnits())
	return line{x: seen.Get(v.Name), drift: s.c.Settle(driftOf(s, v, seen)), growth: s.c.Settle(growth)}
}

// eulerChange returns what a turn adds to its variable, from what a whole step would add steadily and by noise.
func eulerChange(s *step, t turn, steady, noise value) value {
	free, rootFree := s.freeOf(s.cell.Variables[t.variable])
	return s.c.Multiply(free, steady).Plus(1, s.c.Multiply(rootFree, noise)).Times(t.part)
}

// exactChange also gives the noise its exact variance, if the slope is a constant.
func exactChange(s *step, t turn, now line, drive, noise value) value {
	c := s.c
	if now.growth.IsConstant() {
		noise = c.Multiply(noise, c.Divide(c.Sqrt(c.Exprel(now.growth.Times(2))), c.Exprel(now.growth)))
	}
	free, _ := s.freeOf(s.cell.Variables[t.variable])
	exponent := c.Settle(c.Multiply(free, now.growth).Times(t.part))
	steady := now.drift.Plus(1, drive)
	if t.lag != nil && !s.alone {
		steady = steady.Plus(1, t.lag.correction(c, now, c.Exp(exponent)))
	}
	return c.Multiply(eulerChange(s, t, steady, noise), c.Exprel(exponent))
}

func (m exponential) heunChange(s *step, t turn, seen *scope, drive, noise value) value {
	v := s.cell.Variables[t.variable]
	first := s.c.Settle(eulerChange(s, t, driftOf(s, v, seen).Plus(1, drive), noise))
	guess := s.c.Settle(s.cell.clip(s.c, v, seen.Get(v.Name).Plus(1, first)))
	second := eulerChange(s, t, driftOf(s, v, m.showing(s, seen, t.variable, guess)).Plus(1, drive), noise)
	return first.Plus(1, second).Times(0.5)
}

func (exponential) integrate(s *step, rateHz func(view) value) value { return trapezoid(s, rateHz) }
func (exponential) order() float64                                   { return 2 }
