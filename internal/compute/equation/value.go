package equation

import (
	"slices"

	"spikesweep/internal/compute/machine"
)

// A value is a constant plus a weighted sum of registers. Sums and multiples stay in
// this form until something else needs them, so a linear equation, even under RK2,
// folds to an instruction for each term. That reorders the arithmetic: a result may differ from
// the expression as written by rounding, about 1e-16 of its largest term. A term of
// weight 0 is kept, since its register may hold NaN or infinity, which must show.
type value struct {
	constant float64
	terms    []term // in order of register
}

type term struct {
	register machine.Value
	weight   float64
}

func constant(x float64) value   { return value{constant: x} }
func held(r machine.Value) value { return value{terms: []term{{r, 1}}} }

func (v value) isConstant() bool { return len(v.terms) == 0 }

func (v value) is(x float64) bool { return v.isConstant() && v.constant == x }

// plus returns v + weight·w.
func (v value) plus(weight float64, w value) value {
	sum := value{v.constant, slices.Clone(v.terms)}
	if w.constant != 0 || w.isConstant() {
		sum.constant += float64(weight * w.constant)
	}
	for _, t := range w.terms {
		i, found := slices.BinarySearchFunc(sum.terms, t.register, func(t term, r machine.Value) int { return int(t.register - r) })
		if !found {
			sum.terms = slices.Insert(sum.terms, i, term{t.register, 0})
		}
		sum.terms[i].weight += float64(weight * t.weight)
	}
	return sum
}

// weight returns that of a register.
func (v value) weight(r machine.Value) float64 {
	if i := slices.IndexFunc(v.terms, func(t term) bool { return t.register == r }); i >= 0 {
		return v.terms[i].weight
	}
	return 0
}

// uses reports whether a register is one of the terms.
func (v value) uses(r machine.Value) bool {
	return slices.ContainsFunc(v.terms, func(t term) bool { return t.register == r })
}

func (v value) times(factor float64) value { return value{}.plus(factor, v) }

func (v value) minus(w value) value { return v.plus(-1, w) }

// factors splits a multiple of one register into its weight and the register. Any other value has the weight 1.
func (v value) factors() (weight float64, rest value) {
	if len(v.terms) == 1 && v.constant == 0 && v.terms[0].weight != 0 {
		return v.terms[0].weight, held(v.terms[0].register)
	}
	return 1, v
}
