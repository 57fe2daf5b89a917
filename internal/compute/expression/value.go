package expression

import (
	"math"
	"slices"

	"spikesweep/internal/compute/machine"
)

// A Value is a constant plus a weighted sum of registers. The zero Value is 0.
//
// Sums and multiples stay in this form until something else needs them, so a linear equation, even
// under Heun's method, folds to an instruction for each term. That reorders the arithmetic: a result
// may differ from the expression as written by rounding, about 1e-16 of its largest term. A term of
// weight 0 is kept, since its register may hold NaN or infinity, which must show.
type Value struct {
	constant float64
	terms    []term // in order of register
}

type term struct {
	register machine.Value
	weight   float64
}

var zero, one = Constant(0), Constant(1)

// Constant returns a number as a Value.
func Constant(x float64) Value { return Value{constant: x} }

func inRegister(r machine.Value) Value { return Value{terms: []term{{r, 1}}} }

// IsConstant reports whether the value is known without running the program.
func (v Value) IsConstant() bool { return len(v.terms) == 0 }

// Number returns the constant that a value is, or else NaN.
func (v Value) Number() float64 {
	if v.IsConstant() {
		return v.constant
	}
	return math.NaN()
}

// Offset returns the value that it has where all its registers are 0.
func (v Value) Offset() float64 { return v.constant }

// Cancels reports whether every register has the weight 0.
func (v Value) Cancels() bool {
	return !slices.ContainsFunc(v.terms, func(t term) bool { return t.weight != 0 })
}

// Terms returns the number of its registers.
func (v Value) Terms() int { return len(v.terms) }

// Plus returns v + weight·w.
func (v Value) Plus(weight float64, w Value) Value {
	sum := Value{v.constant, slices.Clone(v.terms)}
	if w.constant != 0 || w.IsConstant() {
		sum.constant += float64(weight * w.constant)
	}
	for _, t := range w.terms {
		i, found := sum.find(t.register)
		if !found {
			sum.terms = slices.Insert(sum.terms, i, term{t.register, 0})
		}
		sum.terms[i].weight += float64(weight * t.weight)
	}
	return sum
}

// Times returns factor·v.
func (v Value) Times(factor float64) Value { return Value{}.Plus(factor, v) }

// Minus returns v - w.
func (v Value) Minus(w Value) Value { return v.Plus(-1, w) }

func (v Value) find(r machine.Value) (i int, found bool) {
	return slices.BinarySearchFunc(v.terms, r, func(t term, r machine.Value) int { return int(t.register - r) })
}

// Weight returns that in v of x, which is a register, as a Load is.
func (v Value) Weight(x Value) float64 {
	if i, found := v.find(x.terms[0].register); found {
		return v.terms[i].weight
	}
	return 0
}

// Uses reports whether x, which is a register, is one of the terms.
func (v Value) Uses(x Value) bool {
	_, found := v.find(x.terms[0].register)
	return found
}

// factors splits a multiple of one register into its weight and the register. Any other value has the weight 1.
func (v Value) factors() (weight float64, rest Value) {
	if len(v.terms) == 1 && v.constant == 0 && v.terms[0].weight != 0 {
		return v.terms[0].weight, inRegister(v.terms[0].register)
	}
	return 1, v
}
