package equation

import (
	"cmp"
	"slices"

	"spikesweep/internal/compute/expression"
)

// exponential moves one variable at a time, while the others stand still. A drift a + b·x that is linear
// in its own variable, as a gate's is, is then solved exactly: x changes by (a + b·x)·dt·exprel(b·dt), which is
// stable at any step. Any other variable takes Heun's step.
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
}

func newExponential(c *Cell) exponential {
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
			m.turns = append(m.turns, turn{i, 0.5})
			back = append(back, turn{i, 0.5})
		} else {
			m.turns = append(m.turns, turn{i, 1})
		}
	}
	slices.Reverse(back)
	m.turns = append(m.turns, back...)
	return m
}

func (m exponential) move(s *step) *scope {
	noise := s.noise(s.view(s.start, atStart))
	if s.cell.Stratonovich {
		noise = mean(noise, s.noise(s.view(m.takeTurns(s, noise), atEnd)))
	}
	return m.takeTurns(s, noise)
}

// takeTurns spreads the noise and the drive evenly over the step. The time stands at its middle.
func (m exponential) takeTurns(s *step, noise []value) *scope {
	drive := s.drive()
	// seen is what the drifts are given. unbounded has the variables as they would be without their bounds.
	seen := s.start.Fork()
	s.scheme.bindClocks(s.c, seen, atMiddle)
	var unbounded []value
	for _, v := range s.cell.Variables {
		unbounded = append(unbounded, s.start.Get(v.Name))
	}
	for _, t := range m.turns {
		i, v := t.variable, s.cell.Variables[t.variable]
		change := m.heunChange
		if m.slopes[i] != nil {
			change = m.exactChange
		}
		unbounded[i] = s.c.Settle(unbounded[i].Plus(1, change(s, t, seen.Fork(), drive[i], noise[i])))
		seen = m.showing(s, seen, i, s.cell.clip(s.c, v, unbounded[i]))
	}
	end := s.start.Fork()
	s.scheme.bindClocks(s.c, end, atEnd)
	for i, v := range s.cell.Variables {
		end.Set(v.Name, s.scheme.boundaries[i].confine(s, unbounded[i]))
	}
	return end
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

// eulerChange returns what a turn adds to its variable at the drift of a scope.
func (exponential) eulerChange(s *step, t turn, seen *scope, drive, noise value) value {
	v := s.cell.Variables[t.variable]
	free, rootFree := s.freeOf(v)
	steady := s.view(seen, atMiddle).mean(v.Drift).Times(s.cell.stepInUnits()).Plus(1, drive)
	return s.c.Multiply(free, steady).Plus(1, s.c.Multiply(rootFree, noise)).Times(t.part)
}

// exactChange also gives the noise its exact variance, if the slope is a constant.
func (m exponential) exactChange(s *step, t turn, seen *scope, drive, noise value) value {
	c, v := s.c, s.cell.Variables[t.variable]
	growth := s.view(seen, atMiddle).meanOfPart(m.slopes[t.variable], v.Drift).Times(s.cell.stepInUnits())
	if growth.IsConstant() {
		noise = c.Multiply(noise, c.Divide(c.Sqrt(c.Exprel(growth.Times(2))), c.Exprel(growth)))
	}
	free, _ := s.freeOf(v)
	return c.Multiply(m.eulerChange(s, t, seen, drive, noise), c.Exprel(c.Settle(c.Multiply(free, growth).Times(t.part))))
}

func (m exponential) heunChange(s *step, t turn, seen *scope, drive, noise value) value {
	v := s.cell.Variables[t.variable]
	first := s.c.Settle(m.eulerChange(s, t, seen, drive, noise))
	guess := s.c.Settle(s.cell.clip(s.c, v, seen.Get(v.Name).Plus(1, first)))
	second := m.eulerChange(s, t, m.showing(s, seen, t.variable, guess), drive, noise)
	return first.Plus(1, second).Times(0.5)
}

func (exponential) integrate(s *step, rateHz func(view) value) value { return trapezoid(s, rateHz) }
func (exponential) order() float64                                   { return 2 }
