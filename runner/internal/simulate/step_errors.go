package simulate

import (
	"math"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/portmath"
)

// A stepError is that of the mean and of the SD at one step, with the part of each that half the step would leave.
type stepError struct {
	errors [2]native.Estimate
	fall   [2]float64
}

var (
	unknownErrors = [2]native.Estimate{{Value: math.NaN(), SE: math.NaN()}, {Value: math.NaN(), SE: math.NaN()}}
	unknownStep   = stepError{errors: unknownErrors}
)

// difference is the part of a second-order error by which a step differs from its half.
const difference = 0.75

// observe returns a step's error, from those that comparisons gave at this step and at twice it.
//
// A comparison trusts the method's order. Where the second order may not hold, the error is taken
// as a·dt + b·dt², with a and b of one sign. It is then 1 to 1.5 times what the comparison gave.
func observe(step native.Step, here, above [2]native.Estimate) stepError {
	fall := portmath.Pow(0.5, step.Order)
	found := stepError{here, [2]float64{fall, fall}}
	if !step.MayBeFirstOrder {
		return found
	}
	for i, e := range here {
		factor, se := 1.25, length(1.5*e.SE, e.Value/4)
		if ratio := above[i].Value / e.Value; !math.IsNaN(ratio) {
			factor, se = min(max(2-float64(ratio/4), 1), 1.5), min(se, length(2*e.SE, above[i].SE/4))
		}
		found.errors[i], found.fall[i] = native.Estimate{Value: factor * e.Value, SE: se}, 1-difference/factor
	}
	return found
}

// addUp returns a second-order step's error as its difference from half the step, plus the error of that.
func addUp(step native.Step, here, below [2]native.Estimate) [2]native.Estimate {
	if math.IsNaN(below[0].Value) {
		return observe(step, here, unknownErrors).errors
	}
	for i, rest := range observe(step, below, here).errors {
		here[i] = native.Estimate{Value: float64(difference*here[i].Value) + rest.Value, SE: length(difference*here[i].SE, rest.SE)}
	}
	return here
}

// length is math.Hypot, with the same bits on every processor.
func length(a, b float64) float64 { return math.Sqrt(float64(a*a) + float64(b*b)) }

// forecast scales the errors to half the step. The order holds only roughly, which adds to their uncertainty.
func (s stepError) forecast() [2]native.Estimate {
	const roughly = 0.3
	for i, e := range s.errors {
		s.errors[i] = native.Estimate{Value: s.fall[i] * e.Value, SE: s.fall[i] * (e.SE + float64(roughly*math.Abs(e.Value)))}
	}
	return s.errors
}

// combine weighs measured errors and their forecasts by their precisions, where the two agree.
func (s stepError) combine(forecast [2]native.Estimate) stepError {
	for i, m := range s.errors {
		f := forecast[i]
		variance := float64(m.SE*m.SE) + float64(f.SE*f.SE)
		if miss := f.Value - m.Value; miss*miss < 9*variance {
			s.errors[i] = native.Estimate{Value: m.Value + miss*m.SE*m.SE/variance, SE: m.SE * f.SE / math.Sqrt(variance)}
		}
	}
	return s
}
