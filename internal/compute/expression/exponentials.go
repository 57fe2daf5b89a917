package expression

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/portmath"
)

// The rates of a gated channel are exponentials of one potential, on scales that are often
// equal or differ by a power of two. Each such family costs one exponential, and some squarings.

// A sharedExp says that an exponential is factor·exp(weight·x + offset), squared so many times before the factor.
type sharedExp struct {
	weight, offset, factor float64
	squarings              int
}

const (
	// mostSquarings is small because each squaring doubles the error.
	mostSquarings = 3
	// mostLogFactor keeps either form from overflowing long before the other.
	mostLogFactor = 30
)

// ShareExponentials runs a compilation twice: to see its exponentials, and then to let them share their work.
func ShareExponentials(compile func(*Compiler)) machine.Program {
	first := new(Compiler)
	compile(first)
	second := new(Compiler)
	gains := false
	for _, exponent := range first.exponents {
		shared := slowestOfFamily(exponent, first.exponents)
		second.shared = append(second.shared, shared)
		gains = gains || shared != nil && shared.factor+float64(shared.squarings) != 1
	}
	if !gains {
		return first.Program()
	}
	compile(second)
	return second.Program()
}

// slowestOfFamily relates an exponent to the first of the slowest in its family.
func slowestOfFamily(a Value, all []Value) (found *sharedExp) {
	for _, b := range all {
		if len(a.terms) != 1 || len(b.terms) != 1 || a.terms[0].register != b.terms[0].register {
			continue
		}
		ratio := a.terms[0].weight / b.terms[0].weight
		fraction, power := math.Frexp(ratio)
		squarings := power - 1
		logFactor := a.constant - float64(ratio*b.constant)
		related := fraction == 0.5 && squarings >= 0 && squarings <= mostSquarings && math.Abs(logFactor) <= mostLogFactor
		if related && (found == nil || squarings > found.squarings) {
			found = &sharedExp{b.terms[0].weight, b.constant, portmath.Exp(logFactor), squarings}
		}
	}
	return found
}

// Exp returns e^a.
func (c *Compiler) Exp(a Value) Value {
	var shared *sharedExp
	if n := len(c.exponents); n < len(c.shared) {
		shared = c.shared[n]
	}
	c.exponents = append(c.exponents, a)
	if shared == nil || len(a.terms) != 1 || a.terms[0].weight != math.Ldexp(shared.weight, shared.squarings) {
		return c.result(c.code.Exp(c.register(a)))
	}
	grown := c.code.Exp(c.register(Value{shared.offset, []term{{a.terms[0].register, shared.weight}}}))
	for range shared.squarings {
		grown = c.code.Do(machine.Multiply, grown, grown)
	}
	return inRegister(grown).Times(shared.factor)
}
