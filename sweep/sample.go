package sweep

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"spikesweep/internal/point"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"
)

// A sampler is the [sample] table. It draws points from the ranges that have
// neither step nor count.
type sampler struct {
	*checker
	from   *node
	method string
	count  int
}

func (r *reader) readSampler(n *node) *sampler {
	if n = r.table(n, "method", "count"); n == nil {
		return nil
	}
	if n.Get("count") == nil {
		r.fail(absent(n, "count"), "missing; say how many points to draw, as in count = 1000")
	}
	return &sampler{
		checker: &r.checker, from: n,
		method: r.choice(n.Get("method"), "random", "random", "latin_hypercube", "halton"),
		count:  int(r.whole(n.Get("count"), 1, 1, maxRows)),
	}
}

// draw gives the dimensions to the keys in the order of their names, so that the
// order of the file does not matter.
func (s *sampler) draw(group []entry, seed int64) point.Axis {
	group = slices.SortedFunc(slices.Values(group), func(a, b entry) int { return strings.Compare(a.name, b.name) })
	source := rand.NewPCG(uint64(seed), 0x73616d706c65)
	cube := distmv.NewUnitUniform(len(group), source)
	var method samplemv.Sampler = samplemv.IID{Dist: cube}
	switch s.method {
	case "latin_hypercube":
		method = samplemv.LatinHypercube{Q: cube, Src: source}
	case "halton":
		method = samplemv.Halton{Kind: samplemv.Owen, Q: cube, Src: source}
	}
	unit := mat.NewDense(s.count, len(group), nil)
	method.Sample(unit)

	a := make(point.Axis, len(group))
	for i, e := range group {
		a[i] = point.Series{Name: e.name, Values: make([]any, s.count), Ends: e.values.ends}
		for j := range s.count {
			// gonum's last bit can differ between processors, and is rounded away.
			a[i].Values[j] = e.values.drawn(math.Round(unit.At(j, i)*0x1p36) * 0x1p-36)
		}
	}
	if a.FirstRepeat() >= 0 {
		s.fail(group[0].values.from, "two of the drawn points are equal; widen the range, or draw fewer")
	}
	return a
}
