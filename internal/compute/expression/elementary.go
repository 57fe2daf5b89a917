package expression

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/portmath"
)

// Abs returns the size of a value.
func (c *Compiler) Abs(a Value) Value { return c.result(c.code.Abs(c.register(a))) }

// Sqrt returns the square root of a value.
func (c *Compiler) Sqrt(a Value) Value { return c.Apply(machine.Sqrt, a) }

func (c *Compiler) log(a Value) Value { return c.result(c.code.Log(c.register(a))) }
func (c *Compiler) sin(a Value) Value { return c.result(c.code.Sin(c.register(a), 0)) }
func (c *Compiler) cos(a Value) Value { return c.result(c.code.Sin(c.register(a), 0.5)) }
func (c *Compiler) tan(a Value) Value { return c.Divide(c.sin(a), c.cos(a)) }

// tanh is 1 - 2/(e^2a + 1), which is good to 1e-15 absolutely.
func (c *Compiler) tanh(a Value) Value {
	return one.Minus(c.Apply(machine.Divide, Constant(2), c.Exp(a.Times(2)).Plus(1, one)))
}

func (c *Compiler) cosh(a Value) Value {
	return c.Exp(a).Plus(1, c.Apply(machine.Divide, one, c.Exp(a))).Times(0.5)
}

func (c *Compiler) sinh(a Value) Value {
	taylor := c.Multiply(a, c.series(c.Multiply(a, a), 1, 1.0/6, 1.0/120, 1.0/5040))
	return c.nearZero(a, taylor, c.Exp(a).Minus(c.Apply(machine.Divide, one, c.Exp(a))).Times(0.5))
}

func (c *Compiler) expm1(a Value) Value {
	return c.nearZero(a, c.Multiply(a, c.exprelSeries(a)), c.Exp(a).Minus(one))
}

// Exprel returns (e^a - 1)/a, which is 1 at 0.
func (c *Compiler) Exprel(a Value) Value {
	return c.nearZero(a, c.exprelSeries(a), c.Divide(c.Exp(a).Minus(one), a))
}

// log1p is 2·atanh(s) near 0, with s = a/(2 + a).
func (c *Compiler) log1p(a Value) Value {
	s := c.Divide(a, a.Plus(1, Constant(2)))
	return c.nearZero(a, c.Multiply(s, c.series(c.Multiply(s, s), portmath.LogSeries[:4]...)), c.log(a.Plus(1, one)))
}

// nearZero takes a series where x is so small that the closed form would cancel.
func (c *Compiler) nearZero(x, series, closed Value) Value {
	const small = 1.0 / 64 // where each form is good to 1e-12
	return c.Apply(machine.IfLess, c.Multiply(x, x), Constant(small*small), series, closed)
}

func (c *Compiler) series(x Value, coefficients ...float64) Value {
	return c.result(c.code.Polynomial(c.register(x), coefficients...))
}

func (c *Compiler) exprelSeries(x Value) Value { return c.series(x, portmath.ExpSeries[:6]...) }

// overExprel is a/exprel(x) in one division. x/(e^x - 1) generates Bernoulli's numbers.
func (c *Compiler) overExprel(a, x Value) Value {
	settled := c.Settle(x)
	grown := c.Exp(x)
	taylor := c.series(c.Multiply(settled, settled), 1, 1.0/12, -1.0/720).Plus(-0.5, settled)
	return c.Multiply(a, c.nearZero(settled, taylor, c.Divide(settled, grown.Minus(one))))
}

func (c *Compiler) mod(a, b Value) Value {
	return a.Minus(c.Multiply(b, c.Apply(machine.Floor, c.Apply(machine.Divide, a, b))))
}

func (c *Compiler) least(a, b Value) Value    { return c.extreme(machine.Least, a, b) }
func (c *Compiler) greatest(a, b Value) Value { return c.extreme(machine.Greatest, a, b) }

// extreme is the least or the greatest of two values, and NaN if either is. The instruction passes on only its second.
func (c *Compiler) extreme(op machine.Op, a, b Value) Value {
	if !math.IsNaN(b.Number()) {
		return c.Apply(op, b, a)
	}
	if !math.IsNaN(a.Number()) {
		return c.Apply(op, a, b)
	}
	return c.Apply(machine.IfEqual, a, a, c.Apply(op, a, b), a)
}

// mostSquared is the largest exponent that is reached by squaring. Past it a logarithm is as quick.
const mostSquared = 64

func (c *Compiler) power(base, exponent Value) Value {
	switch n := exponent.Number(); {
	case base.IsConstant() && exponent.IsConstant():
		return Constant(portmath.Pow(base.constant, n))
	case base.Number() > 0:
		return c.Exp(c.Multiply(c.log(base), exponent))
	case !(math.Abs(n) <= mostSquared):
		return c.anyPower(base, exponent)
	case n == 0.5:
		return c.Sqrt(base)
	case n != math.Trunc(n):
		return c.Exp(c.log(base).Times(n))
	case n < 0:
		return c.Apply(machine.Divide, one, c.power(base, Constant(-n)))
	case n == 0:
		return one.Plus(0, base)
	case n == 1:
		return base
	default:
		half := c.power(base, Constant(math.Floor(n/2)))
		if math.Mod(n, 2) == 0 {
			return c.Multiply(half, half)
		}
		return c.Multiply(c.Multiply(half, half), base)
	}
}

// anyPower gives a negative base a sign if the exponent is whole, and otherwise NaN.
func (c *Compiler) anyPower(base, exponent Value) Value {
	size := c.Exp(c.Multiply(c.log(c.Abs(base)), exponent))
	odd := c.mod(exponent, Constant(2))
	sign := c.Apply(machine.IfEqual, odd, zero, one, c.Apply(machine.IfEqual, odd, one, Constant(-1), Constant(math.NaN())))
	return c.Apply(machine.IfEqual, exponent, zero, one.Plus(0, base), c.Apply(machine.IfLess, base, zero, c.Multiply(sign, size), size))
}
