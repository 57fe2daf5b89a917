package match

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// slopes say how the model's columns change near a place. They are differences over a probe in each of
// as many directions as there are unknowns. The probes lie along the principal axes of the last slopes, and
// each is long enough to stand out of the noise. So a valley is seen along its floor, however steep its sides.
type slopes struct {
	u []float64
	// probes has one in each column.
	probes *mat.Dense
	// seen has a row for each miss and a column for each unknown. jacobian is the same without what may be noise.
	seen, jacobian *mat.Dense
	// blind has the directions in which nothing but noise was seen.
	blind [][]float64
	// isSecond says that the probes were chosen by slopes from the same place and stage.
	isSecond bool
	survey
}

// A survey is a way to measure slopes.
type survey struct {
	effort effort
	// width, if not 0, lets the probes reach so far that the slopes can only guide a step.
	width float64
}

func (s *slopes) areNear(u []float64) bool { return s.inProbes(difference(u, s.u)) <= short }

// holdAt reports whether a stage may end on the slopes. They may be blind only because their probes were ill chosen.
func (s *slopes) holdAt(u []float64) bool {
	return s.areNear(u) && (s.isSecond || !s.areFlat())
}

// areFlat reports whether they are blind in more directions than the number of misses explains.
func (s *slopes) areFlat() bool {
	misses, unknowns := s.seen.Dims()
	return len(s.blind) > max(unknowns-misses, 0)
}

const (
	// errorsInProbe is the change that a probe should make, in errors of its sample.
	errorsInProbe = 8
	// short is the part of a probe over which the slopes hold.
	short = 0.5
	// leastGrain is the least error for which a probe is set. A shorter one across a valley could not make up for the drift of one along it.
	leastGrain = 4e-3
	// Theory has no noise but its rounding.
	theoryNoise = 1e-5
	// The longest probes, in units of the coordinates.
	firstProbe, longestProbe, longestInTheory = 0.1, 0.4, 0.03
)

func (f *fit) longestProbe(how survey) float64 {
	if how.width > 0 {
		return how.width
	}
	if slices.ContainsFunc(f.cells, func(c *cell) bool { return c.simulated }) {
		return longestProbe
	}
	return longestInTheory
}

// noise returns the error of each miss in a sample of some effort, and no less than a floor.
func (f *fit) noise(here place, e effort, floor float64) (all []float64) {
	for i, c := range f.cells {
		l := here.looks[i]
		for _, se := range c.matched(l.errors) {
			if l.Intervals > 0 && e == forSlopes {
				se *= math.Sqrt(float64(c.size(fine)) / float64(c.size(e)))
			}
			all = append(all, max(se, floor))
		}
	}
	return all
}

// nextProbes returns those that the last slopes call for, which may be nil.
func (f *fit) nextProbes(last *slopes, here place, how survey) *mat.Dense {
	k := len(f.unknowns)
	probes := mat.NewDense(k, k, nil)
	if last == nil {
		for j := range k {
			probes.Set(j, j, min(firstProbe, f.longestProbe(how)))
		}
		return f.withinBounds(probes)
	}
	rows, _ := last.seen.Dims()
	sizes, axes := principalAxes(overRows(last.seen, f.noise(here, how.effort, leastGrain)))
	wanted := errorsInProbe * math.Sqrt(max(float64(rows)/float64(k), 1))
	probes.Apply(func(_, j int, x float64) float64 { return x * min(wanted/sizes[j], f.longestProbe(how)) }, axes)
	return f.withinBounds(probes)
}

// withinBounds shortens any probe that is too long for a narrow range.
func (f *fit) withinBounds(probes *mat.Dense) *mat.Dense {
	for j := range f.unknowns {
		probe := mat.Col(nil, j, probes)
		for i, k := range f.unknowns {
			low, high := k.bounds()
			floats.Scale(min((high-low)/2/math.Abs(probe[i]), 1), probe)
		}
		probes.SetCol(j, probe)
	}
	return probes
}

// principalAxes returns the singular values of a matrix, the greatest first and one for each column, and their directions.
func principalAxes(m *mat.Dense) (sizes []float64, axes *mat.Dense) {
	_, k := m.Dims()
	var svd mat.SVD
	axes = new(mat.Dense)
	svd.Factorize(m, mat.SVDFullV)
	svd.VTo(axes)
	sizes = svd.Values(nil)
	return append(sizes, make([]float64, k-len(sizes))...), axes
}

func overRows(m *mat.Dense, divisors []float64) *mat.Dense {
	var scaled mat.Dense
	scaled.Apply(func(i, _ int, x float64) float64 { return x / divisors[i] }, m)
	return &scaled
}

// measureSlopes returns nil if the model cannot be read on either side of the place.
func (f *fit) measureSlopes(ctx context.Context, here place, last *slopes, how survey) (*slopes, error) {
	e := how.effort
	if moves, err := f.measureDrives(ctx, here, e); err != nil || !moves {
		return nil, err
	}
	k := len(f.unknowns)
	s := &slopes{u: here.u, probes: f.nextProbes(last, here, how), survey: how}
	s.isSecond = last != nil && last.survey == how && last.areNear(here.u)
	ends := make([][2]place, k)
	err := atOnce(ctx, k, func(ctx context.Context, j int) (err error) {
		ends[j], err = f.probe(ctx, here, mat.Col(nil, j, s.probes), last == nil, e)
		return err
	})
	if err != nil || slices.ContainsFunc(ends, func(pair [2]place) bool { return !pair[0].inReach() }) {
		return nil, err
	}
	noise := f.noise(here, e, theoryNoise)
	moves, changes := mat.NewDense(k, k, nil), mat.NewDense(len(noise), k, nil)
	for j, pair := range ends {
		moves.SetCol(j, difference(pair[1].u, pair[0].u))
		changes.SetCol(j, difference(f.misses(pair[0]), f.misses(pair[1])))
	}
	var perMove mat.Dense
	_ = perMove.Inverse(moves) // its columns are at right angles
	s.seen = product(changes, &perMove)
	s.leaveOutNoise(changes, moves, &perMove, noise)
	f.noteDrives(ends, &perMove)
	return s, nil
}

// leaveOutNoise keeps the combinations of probes whose changes are clearly more than the noise of two samples would give.
func (s *slopes) leaveOutNoise(changes, moves, perMove *mat.Dense, noise []float64) {
	const sure = 2.5 // errors; to guide a step, a doubtful slope is better than none
	sizes, axes := principalAxes(overRows(changes, noise))
	k := len(sizes)
	kept := mat.NewDense(k, k, nil)
	for j, size := range sizes {
		least := math.Sqrt2 * (math.Sqrt(float64(max(len(noise)-j, 1))) + sure)
		if axis := axes.ColView(j); size > least || (s.effort == rough || s.width > 0) && size > 1 {
			kept.RankOne(kept, 1, axis, axis)
		} else {
			s.blind = append(s.blind, mat.Col(nil, 0, product(moves, axis)))
		}
	}
	s.jacobian = product(product(changes, kept), perMove)
}

// probe returns two places within the bounds, which are two probes apart, or one for the first slopes. It shortens a probe that leads out of reach.
func (f *fit) probe(ctx context.Context, here place, probe []float64, isFirst bool, e effort) (ends [2]place, err error) {
	const tries, shortening = 4, 0.25
	for range tries {
		centre := slices.Clone(here.u)
		for i, k := range f.unknowns {
			low, high := k.bounds()
			centre[i] = min(max(centre[i], low+math.Abs(probe[i])), high-math.Abs(probe[i]))
		}
		read := func(ctx context.Context, side int) (err error) {
			ends[side], err = f.at(ctx, floats.AddScaledTo(make([]float64, len(centre)), centre, float64(2*side-1), probe), e)
			return err
		}
		if isFirst && slices.Equal(centre, here.u) {
			ends[0] = here
			err = read(ctx, 1)
		} else {
			err = atOnce(ctx, len(ends), read)
		}
		if err != nil || ends[0].inReach() && ends[1].inReach() {
			return ends, err
		}
		if isFirst {
			floats.Scale(-1, probe)
		}
		floats.Scale(shortening, probe)
	}
	return [2]place{}, nil
}

func (f *fit) measureDrives(ctx context.Context, here place, e effort) (move bool, err error) {
	moves := make([]bool, len(f.cells))
	err = atOnce(ctx, len(f.cells), func(ctx context.Context, i int) (err error) {
		if c := f.cells[i]; c.drive == nil {
			moves[i] = true
		} else {
			moves[i], err = c.measureDrive(ctx, c.Model.WithValues(f.values(here.u)), here.u, here.looks[i], e)
		}
		return err
	})
	return !slices.Contains(moves, false), err
}

// noteDrives keeps the slopes of each cell's drive in the unknowns.
func (f *fit) noteDrives(ends [][2]place, perMove *mat.Dense) {
	for i, c := range f.cells {
		if c.drive == nil {
			continue
		}
		changes := mat.NewDense(1, len(ends), nil)
		for j, pair := range ends {
			changes.Set(0, j, c.drive.exactly(pair[1].looks[i])-c.drive.exactly(pair[0].looks[i]))
		}
		c.drive.ofUnknowns = mat.Row(nil, 0, product(changes, perMove))
	}
}

// inProbes returns the length of a step, as a part of the probe in whose direction it goes furthest.
func (s *slopes) inProbes(step []float64) (most float64) {
	for j := range step {
		probe := mat.Col(nil, j, s.probes)
		most = max(most, math.Abs(floats.Dot(step, probe))/floats.Dot(probe, probe))
	}
	return most
}

func product(a, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Mul(a, b)
	return &m
}

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
