package expression

import (
	"math"

	"spikesweep/internal/compute/machine"
)

// Switches returns the discontinuous operations of some expressions that pass a test. The expressions may be nil.
func Switches(roots []*Expr, wanted func(*Expr) bool) (all []*Expr) {
	walk(roots, func(e *Expr) []*Expr {
		if e.op.jumps && wanted(e) {
			all = append(all, e)
		}
		return e.args
	})
	return all
}

// UntilSwitch returns how long it will be until one of the Switches jumps, if its arguments go on as they
// do from now to soon. That time is the unit. It is +Inf if they head for no jump.
func (c *Compiler) UntilSwitch(e *Expr, now, soon *Scope) Value {
	position := func(names *Scope) Value {
		args := each(e.args, names, c.Compile)
		if e.op.stair == nil {
			return args[0].Minus(args[1])
		}
		return e.op.stair(c, args)
	}
	from := position(now)
	speed := c.Settle(position(soon).Minus(from))
	target := zero
	if e.op.stair != nil {
		target = c.Apply(machine.Floor, from).Plus(1, c.Less(zero, speed))
	}
	wait := c.Divide(target.Minus(from), speed)
	return c.Apply(machine.IfLess, zero, wait, wait, Constant(math.Inf(1)))
}

// WithTies returns a condition in which two sides count as equal if they are no further apart than slack.
// So a >= b holds a little sooner, and a > b a little later.
func (e *Expr) WithTies(slack float64) *Expr { return e.withTies(slack, map[*Expr]*Expr{}) }

func (e *Expr) withTies(slack float64, ofBodies map[*Expr]*Expr) *Expr {
	switch {
	case e.body != nil:
		if _, known := ofBodies[e.body]; !known {
			ofBodies[e.body] = define(e.name+" with ties", e.body.withTies(slack, ofBodies))
		}
		return ofBodies[e.body]
	case e.op.takesConditions:
		var args []*Expr
		for _, arg := range e.args {
			args = append(args, arg.withTies(slack, ofBodies))
		}
		return e.withArgs(args)
	case e.IsComparison():
		sum := &Expr{op: findOperator("+", 2), source: e.source}
		return e.withArgs([]*Expr{e.args[0], sum.withArgs([]*Expr{e.args[1], Number(e.op.tieShift * slack)})})
	}
	return e
}
