package equation

import (
	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/machine"
)

// compileInitial returns the program that puts a lane in the initial state.
func (s *scheme) compileInitial() machine.Program {
	c := new(compiler)
	after := s.assign(c, s.cell.initials(), asGiven)
	for _, gate := range s.gates {
		gate.begin(c, after)
	}
	return c.Program()
}

// compileReset returns the program that starts a lane's next interval.
func (s *scheme) compileReset(amend amendment) machine.Program {
	c := new(compiler)
	after := s.assign(c, s.cell.resets(), amend)
	after.Set(expression.SinceSpike, zero)
	s.method.restart(c)
	for _, clock := range s.clocks {
		clock.restart(c)
	}
	for _, gate := range s.gates {
		gate.restart(c, after)
	}
	return c.Program()
}

// An amendment returns the value that a variable gets in place of the given one.
type amendment func(c *compiler, before *scope, variable int, given value) value

func asGiven(_ *compiler, _ *scope, _ int, given value) value { return given }

// assign gives new values, all worked out from the old ones, to the variables for which they are not nil.
func (s *scheme) assign(c *compiler, values []*expression.Expr, amend amendment) (after *scope) {
	before := s.scope(c)
	after = before.Fork()
	for slot, v := range s.cell.Variables {
		if values[slot] == nil {
			continue
		}
		given := s.cell.clip(c, v, c.Compile(values[slot], before))
		after.Set(v.Name, amend(c, before, slot, given))
		c.Store(slot, after.Get(v.Name))
	}
	return after
}
