package machine

import (
	"math"
	"slices"

	"spikesweep/internal/compute/portmath"
)

// The elementary functions are written in the instruction set, and so have the same bits
// everywhere. Each passes a NaN on.

// Polynomial returns the sum of c[i]·x^i, by Horner's rule.
func (b *Builder) Polynomial(x Value, c ...float64) Value {
	sum := b.Constant(c[len(c)-1])
	for _, coefficient := range slices.Backward(c[:len(c)-1]) {
		sum = b.Do(MulAdd, sum, x, b.Constant(coefficient))
	}
	return sum
}

// Abs returns the size of x.
func (b *Builder) Abs(x Value) Value { return b.Do(And, x, b.Bits(1<<63-1)) }

// Log returns the natural logarithm of x, as portmath.Log does. Below 2e-308 it is that of 0.
func (b *Builder) Log(x Value) Value {
	bits := b.Do(AddBits, x, b.Bits(1023<<52-portmath.SqrtHalfBits))
	k := b.Do(Subtract, b.Do(Or, b.ShiftRight(bits, 52), b.Constant(0x1p52)), b.Constant(0x1p52+1023))
	m := b.Do(AddBits, b.Do(And, bits, b.Bits(1<<52-1)), b.Bits(portmath.SqrtHalfBits))
	s := b.Do(Divide, b.Do(Subtract, m, b.Constant(1)), b.Do(Add, m, b.Constant(1)))
	series := b.Do(Multiply, s, b.Polynomial(b.Do(Multiply, s, s), portmath.LogSeries[:]...))
	log := b.Do(IfLess, x, b.Constant(math.Inf(1)), b.Do(MulAdd, k, b.Constant(math.Ln2), series), x)
	special := b.Do(IfLess, x, b.Constant(0), b.Constant(math.NaN()), b.Constant(math.Inf(-1)))
	return b.Do(IfLess, x, b.Constant(0x1p-1022), special, log)
}

// Sin returns sin(x + lead·π), within 1e-15 for |x| up to 1e13. lead is 0 or 1/2.
func (b *Builder) Sin(x Value, lead float64) Value {
	const float64Pi = 0x1.921fb54442d18p+1
	turns := b.Do(MulAdd, x, b.Constant(1/math.Pi), b.Constant(lead))
	shifted := b.Do(Add, turns, b.Constant(portmath.Rounder))
	k := b.Do(Subtract, shifted, b.Constant(portmath.Rounder))
	if lead != 0 {
		k = b.Do(Subtract, k, b.Constant(lead))
	}
	r := b.Do(MulAdd, k, b.Constant(-(math.Pi - float64Pi)), b.Do(MulAdd, k, b.Constant(-float64Pi), x))
	sine := b.Do(Multiply, r, b.Polynomial(b.Do(Multiply, r, r), portmath.SinSeries[:]...))
	return b.Do(Xor, sine, b.ShiftLeft(shifted, 63))
}
