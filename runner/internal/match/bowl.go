package match

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A bowl is the cost near one place, if the model is linear there: the sum of the squares of the weighted misses.
type bowl struct {
	weights weights
	// These two are weighted.
	misses   []float64
	jacobian *mat.Dense
	// A step must lie from low to high.
	low, high []float64
}

func (f *fit) bowlAt(here place, s *slopes, e effort) bowl {
	return f.bowlWith(f.weigh(here, e), here, s)
}

func (f *fit) bowlWith(w weights, here place, s *slopes) bowl {
	b := bowl{weights: w, misses: w.ofMisses(f.misses(here)), jacobian: w.apply(s.jacobian)}
	for i, k := range f.unknowns {
		low, high := k.bounds()
		b.low, b.high = append(b.low, low-here.u[i]), append(b.high, high-here.u[i])
	}
	return b
}

// normal returns the curvature of the cost, with some damping.
func (b bowl) normal(damping float64) *mat.Dense {
	const ridge = 1e-12 // lest a parameter without any effect make it singular
	normal := product(b.jacobian.T(), b.jacobian)
	added := max(damping, ridge)*mat.Trace(normal) + 1e-30
	for j := range b.low {
		normal.Set(j, j, normal.At(j, j)+added)
	}
	return normal
}

// after returns the misses that a step would leave.
func (b bowl) after(step []float64) []float64 {
	return difference(b.misses, mat.Col(nil, 0, product(b.jacobian, mat.NewVecDense(len(step), step))))
}

func (b bowl) cost() float64 { return floats.Dot(b.misses, b.misses) }

func (b bowl) costAfter(step []float64) float64 {
	left := b.after(step)
	return floats.Dot(left, left)
}

func (b bowl) costWithin(length float64) float64 { return b.costAfter(b.stepWithin(length)) }

// stepWithin returns the Gauss-Newton step, damped until no coordinate moves by more than a length (Levenberg 1944).
// Merely shortened, it would all go along a valley that the points cannot see, and never down to its floor.
func (b bowl) stepWithin(length float64) []float64 {
	const leastDamping, growth = 1e-12, 1.5
	for damping := leastDamping; ; damping *= growth {
		if step := b.boundedStep(b.normal(damping)); !(floats.Norm(step, math.Inf(1)) > length) {
			return step
		}
	}
}

// boundedStep holds at its bound the coordinate that would first pass one, and solves again for the others.
func (b bowl) boundedStep(normal *mat.Dense) []float64 {
	downhill := mat.Col(nil, 0, product(b.jacobian.T(), mat.NewVecDense(len(b.misses), b.misses)))
	for {
		var solved mat.VecDense
		_ = solved.SolveVec(normal, mat.NewVecDense(len(downhill), slices.Clone(downhill))) // a poor condition gives a long step, which is then damped
		step, first, soonest := solved.RawVector().Data, -1, 1.0
		for j, x := range step {
			if part := min(max(x, b.low[j]), b.high[j]) / x; part < soonest {
				first, soonest = j, part
			}
		}
		if first < 0 {
			return step
		}
		bound := min(max(step[first], b.low[first]), b.high[first])
		for j := range downhill {
			downhill[j] -= normal.At(j, first) * bound
			normal.Set(j, first, 0)
			normal.Set(first, j, 0)
		}
		normal.Set(first, first, 1)
		downhill[first] = bound
	}
}
