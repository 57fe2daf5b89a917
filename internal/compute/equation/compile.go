package equation

import (
	"maps"
	"math"

	"spikesweep/internal/compute/machine"
)

// A compiler turns values into instructions. The zero compiler is ready.
type compiler struct {
	machine.Builder
	// products has the factors of each register that is a product, for a sum to fuse with.
	products map[machine.Value][2]factor
	// exponents has that of each exponential so far, and kin says how each is to be worked out.
	exponents []value
	kin       []*kinship
}

// A scope gives each name, and each random draw, its value.
type scope struct {
	values map[string]value
	draws  map[*Expr]value
	// defined has those of the defined names that have been worked out.
	defined map[string]value
}

func newScope() *scope { return &scope{map[string]value{}, map[*Expr]value{}, map[string]value{}} }

// fork returns a scope whose values may be changed, before anything is compiled in it.
func (s *scope) fork() *scope { return &scope{maps.Clone(s.values), s.draws, map[string]value{}} }

// result returns the value that a register holds.
func (c *compiler) result(r machine.Value) value {
	if x, known := c.Known(r); known {
		return constant(x)
	}
	return held(r)
}

// settle returns a value as one register, or a constant.
func (c *compiler) settle(v value) value { return c.result(c.load(v)) }

// apply emits an operation, or works it out now if its arguments are constant.
func (c *compiler) apply(op machine.Op, args ...value) value {
	registers := make([]machine.Value, len(args))
	for i, v := range args {
		registers[i] = c.load(v)
	}
	return c.result(c.Do(op, registers...))
}

// test returns 1 where a comparison holds, and else 0.
func (c *compiler) test(op machine.Op, a, b value) value {
	return c.apply(op, a, b, constant(1), constant(0))
}

// choose returns yes where a condition holds, and else no.
func (c *compiler) choose(condition, yes, no value) value {
	switch {
	case !condition.isConstant():
		return c.result(c.Choose(c.load(condition), c.load(yes), c.load(no)))
	case condition.constant != 0:
		return yes
	}
	return no
}

// compile returns the value of an expression; that of nil is 0.
func (c *compiler) compile(e *Expr, names *scope) value {
	switch {
	case e == nil:
		return value{}
	case e.body != nil:
		if _, known := names.defined[e.name]; !known {
			names.defined[e.name] = c.compile(e.body, names)
		}
		return names.defined[e.name]
	case e.name != "":
		return names.values[e.name]
	case e.op == "":
		return constant(e.number)
	case e.isDraw():
		return names.draws[e]
	case e.op == "/" && e.args[1].op == "exprel":
		return c.overExprel(c.compile(e.args[0], names), c.compile(e.args[1].args[0], names))
	}
	args := make([]value, len(e.args))
	for i, arg := range e.args {
		args[i] = c.compile(arg, names)
	}
	switch {
	case e.op == "where":
		return c.choose(args[0], args[1], args[2])
	case len(args) == 1:
		return c.unary(e.op, args[0])
	}
	for _, b := range args[1:] {
		args[0] = c.binary(e.op, args[0], b)
	}
	return args[0]
}

func (c *compiler) binary(op string, a, b value) value {
	switch op {
	case "+":
		return a.plus(1, b)
	case "-":
		return a.minus(b)
	case "*":
		return c.multiply(a, b)
	case "/":
		return c.divide(a, b)
	case "^":
		return c.power(a, b)
	case "<":
		return c.test(machine.IfLess, a, b)
	case "<=":
		return c.test(machine.IfAtMost, a, b)
	case ">":
		return c.test(machine.IfLess, b, a)
	case ">=":
		return c.test(machine.IfAtMost, b, a)
	case "==":
		return c.test(machine.IfEqual, a, b)
	case "!=":
		return c.apply(machine.IfEqual, a, b, constant(0), constant(1))
	case "and":
		return c.choose(a, b, constant(0))
	case "or":
		return c.choose(a, constant(1), b)
	case "mod":
		return a.minus(c.multiply(b, c.apply(machine.Floor, c.apply(machine.Divide, a, b))))
	case "min":
		return c.extreme(machine.Least, a, b)
	}
	return c.extreme(machine.Greatest, a, b)
}

// extreme is the least or the greatest of two values, and NaN if either is. The operation passes on only its second.
func (c *compiler) extreme(op machine.Op, a, b value) value {
	if b.isConstant() && !math.IsNaN(b.constant) {
		return c.apply(op, b, a)
	}
	if a.isConstant() && !math.IsNaN(a.constant) {
		return c.apply(op, a, b)
	}
	return c.apply(machine.IfEqual, a, a, c.apply(op, a, b), a)
}

func (c *compiler) multiply(a, b value) value {
	if b.isConstant() {
		a, b = b, a
	}
	if a.isConstant() && !math.IsInf(a.constant, 0) {
		return b.times(a.constant)
	}
	weightA, a := a.factors()
	weightB, b := b.factors()
	factors := [2]factor{c.factor(a), c.factor(b)}
	product := c.Do(machine.Multiply, factors[0].register, factors[1].register)
	if c.products == nil {
		c.products = map[machine.Value][2]factor{}
	}
	c.products[product] = factors
	return c.result(product).times(weightA * weightB)
}

func (c *compiler) divide(a, b value) value {
	if b.isConstant() && !a.isConstant() && finite(1/b.constant) {
		return a.times(1 / b.constant)
	}
	return c.apply(machine.Divide, a, b)
}
