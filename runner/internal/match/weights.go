package match

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// weights have a matrix for each cell, which turns its misses into independent ones with an error of 1.
type weights []*mat.Dense

// apply takes a matrix with a row for each miss.
func (w weights) apply(m *mat.Dense) *mat.Dense {
	rows, columns := m.Dims()
	weighted, at := mat.NewDense(rows, columns, nil), 0
	for _, ofCell := range w {
		n, _ := ofCell.Dims()
		weighted.Slice(at, at+n, 0, columns).(*mat.Dense).Mul(ofCell, m.Slice(at, at+n, 0, columns))
		at += n
	}
	return weighted
}

func (w weights) ofMisses(misses []float64) []float64 {
	return mat.Col(nil, 0, w.apply(mat.NewDense(len(misses), 1, misses)))
}

// weigh returns the weights at a place. Points without errors all weigh alike.
//
// Far from the answer, precise columns would make a narrow and bent valley, along which the steps are short.
// So the rough stage adds an error to each, which shrinks with the misses.
func (f *fit) weigh(here place, e effort) (w weights) {
	const partOfMisses = 0.3
	misses, floor := f.misses(here), theoryNoise
	if e == rough {
		floor += partOfMisses * floats.Norm(misses, 2) / math.Sqrt(float64(len(misses)))
	}
	for i, c := range f.cells {
		all := c.covariance(here.looks[i], floor)
		n, first := all.SymmetricDim(), len(c.Values)-len(c.matched(c.Values))
		if f.byScatter {
			w = append(w, identity(n-first))
		} else {
			w = append(w, powerOf(all.SliceSym(first, n), func(x float64) float64 { return 1 / math.Sqrt(x) }))
		}
	}
	return w
}

// covariance returns that of the miss of a cell's goal, if it has one, and of its other misses at the goal.
// The point's errors are taken as correlated only if it is of a train. They are then correlated as the model's are.
func (c *cell) covariance(l look, floor float64) *mat.SymDense {
	n := len(c.Values)
	ofPoint, correlation := c.pointErrors(), c.correlation()
	raw, toGoal := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i := range n {
		for j := range n {
			variance := l.errors[i] * l.errors[j]
			if i == j || c.Intervals > 0 {
				variance += ofPoint[i] * ofPoint[j]
			}
			raw.Set(i, j, variance*correlation.At(i, j))
		}
		raw.Set(i, i, raw.At(i, i)+floor*floor)
		if toGoal.Set(i, i, 1); c.drive != nil && i > 0 {
			toGoal.Set(i, 0, -c.drive.ofColumns[i])
		}
	}
	return mat.NewSymDense(n, product(product(toGoal, raw), toGoal.T()).RawMatrix().Data)
}

// pointErrors returns those of the misses, which are 0 where nothing is known. None is less than that of as many of
// the model's intervals: the error of one short train is itself uncertain, and is taken on trust where it is the larger.
func (c *cell) pointErrors() []float64 {
	all := make([]float64, len(c.Values))
	for i, y := range c.yardsticks {
		if c.Errors[i] > 0 {
			all[i] = c.Errors[i] / y.unit(c.Values[i])
		}
		if !(c.Intervals > 0) || c.spread.Values == nil {
			continue
		}
		if ofModel := c.spread.Errors[i] / y.unit(c.spread.Values[i]) * math.Sqrt(c.spread.Intervals/c.Intervals); ofModel > all[i] {
			all[i] = ofModel
		}
	}
	return all
}

// correlation returns that of the errors of a cell's columns. No combination of them is taken as nearly free
// of error, as the CV less the SD plus the mean would be: a small fault of their errors would then pass for knowledge.
func (c *cell) correlation() *mat.Dense {
	const leastVariance = 0.05
	n := len(c.Values)
	if c.spread.Correlation == nil {
		return identity(n)
	}
	return powerOf(mat.NewSymDense(n, c.spread.Correlation), func(x float64) float64 { return max(x, leastVariance) })
}

func identity(n int) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
}

// powerOf applies a function to the eigenvalues of a matrix.
func powerOf(m mat.Symmetric, of func(float64) float64) *mat.Dense {
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(m, true)
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for i, x := range values {
		values[i] = of(x)
	}
	return product(product(&vectors, mat.NewDiagDense(len(values), values)), vectors.T())
}
