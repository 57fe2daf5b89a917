package equation

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/portmath"
)

func (c *compiler) unary(op string, a value) value {
	one := constant(1)
	switch op {
	case "-":
		return a.times(-1)
	case "not":
		return c.choose(a, constant(0), one)
	case "abs":
		return c.result(c.Abs(c.load(a)))
	case "sqrt":
		return c.apply(machine.Sqrt, a)
	case "floor":
		return c.apply(machine.Floor, a)
	case "exp":
		return c.exp(a)
	case "log":
		return c.log(a)
	case "sin":
		return c.result(c.Sin(c.load(a), 0))
	case "cos":
		return c.result(c.Sin(c.load(a), 0.5))
	case "tan":
		return c.divide(c.unary("sin", a), c.unary("cos", a))
	case "tanh": // 1 - 2/(e^2a + 1), good to 1e-15 absolutely
		return one.minus(c.apply(machine.Divide, constant(2), c.exp(a.times(2)).plus(1, one)))
	case "cosh":
		return c.exp(a).plus(1, c.apply(machine.Divide, one, c.exp(a))).times(0.5)
	case "sinh":
		near := c.multiply(a, c.series(c.multiply(a, a), 1, 1.0/6, 1.0/120, 1.0/5040))
		return c.nearZero(a, near, c.exp(a).minus(c.apply(machine.Divide, one, c.exp(a))).times(0.5))
	case "expm1":
		return c.nearZero(a, c.multiply(a, c.exprelSeries(a)), c.exp(a).minus(one))
	case "exprel":
		return c.nearZero(a, c.exprelSeries(a), c.divide(c.exp(a).minus(one), a))
	case "log1p": // 2·atanh(s), with s = a/(2 + a)
		s := c.divide(a, a.plus(1, constant(2)))
		return c.nearZero(a, c.multiply(s, c.series(c.multiply(s, s), portmath.LogSeries[:4]...)), c.log(a.plus(1, one)))
	}
	return a
}

// nearZero takes a series where x is so small that the closed form would cancel. Where they
// meet, each is good to 1e-12.
func (c *compiler) nearZero(x, series, closed value) value {
	const small = 1.0 / 64
	return c.apply(machine.IfLess, c.multiply(x, x), constant(small*small), series, closed)
}

func (c *compiler) series(x value, coefficients ...float64) value {
	return c.result(c.Polynomial(c.load(x), coefficients...))
}

func (c *compiler) exprelSeries(x value) value {
	return c.series(x, portmath.ExpSeries[:6]...)
}

// overExprel is a/exprel(x) in one division. x/(e^x - 1) generates Bernoulli's numbers.
func (c *compiler) overExprel(a, x value) value {
	x, grown := c.settle(x), c.exp(x)
	near := c.series(c.multiply(x, x), 1, 1.0/12, -1.0/720).plus(-0.5, x)
	return c.multiply(a, c.nearZero(x, near, c.divide(x, grown.minus(constant(1)))))
}

func (c *compiler) log(a value) value { return c.result(c.Log(c.load(a))) }

func (c *compiler) power(base, exponent value) value {
	one := constant(1)
	switch n := exponent.constant; {
	case base.isConstant() && exponent.isConstant():
		return constant(portmath.Pow(base.constant, n))
	case base.isConstant() && base.constant > 0:
		return c.exp(c.multiply(c.log(base), exponent))
	case !exponent.isConstant() || !(math.Abs(n) <= 64):
		return c.anyPower(base, exponent)
	case n == 0.5:
		return c.apply(machine.Sqrt, base)
	case n != math.Trunc(n):
		return c.exp(c.log(base).times(n))
	case n < 0:
		return c.apply(machine.Divide, one, c.power(base, constant(-n)))
	case n == 0:
		return one.plus(0, base)
	case n == 1:
		return base
	default:
		half := c.power(base, constant(math.Floor(n/2)))
		if math.Mod(n, 2) == 0 {
			return c.multiply(half, half)
		}
		return c.multiply(c.multiply(half, half), base)
	}
}

// anyPower gives a negative base a sign if the exponent is whole, and otherwise NaN.
func (c *compiler) anyPower(base, exponent value) value {
	zero, one := constant(0), constant(1)
	size := c.exp(c.multiply(c.log(c.unary("abs", base)), exponent))
	odd := c.binary("mod", exponent, constant(2))
	sign := c.apply(machine.IfEqual, odd, zero, one, c.apply(machine.IfEqual, odd, one, constant(-1), constant(math.NaN())))
	return c.apply(machine.IfEqual, exponent, zero, one.plus(0, base), c.apply(machine.IfLess, base, zero, c.multiply(sign, size), size))
}

// level turns a condition into a number that is positive where it holds, and passes through 0 on the way.
func (c *compiler) level(e *Expr, names *scope) value {
	switch e.op {
	case "":
		if _, known := names.defined[" "+e.name]; !known {
			names.defined[" "+e.name] = c.level(e.body, names)
		}
		return names.defined[" "+e.name]
	case ">", ">=":
		return c.compile(e.args[0], names).minus(c.compile(e.args[1], names))
	case "<", "<=":
		return c.compile(e.args[1], names).minus(c.compile(e.args[0], names))
	case "not":
		return c.level(e.args[0], names).times(-1)
	case "and":
		return c.extreme(machine.Least, c.level(e.args[0], names), c.level(e.args[1], names))
	case "or":
		return c.extreme(machine.Greatest, c.level(e.args[0], names), c.level(e.args[1], names))
	}
	return c.compile(e, names).minus(constant(0.5))
}
