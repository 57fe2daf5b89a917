package match

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/models"
)

// A Problem is some points that are to share the values of some unknowns.
type Problem struct {
	Unknowns []Unknown
	// Columns are those of the points' values. With [solve], the first is its goal.
	Columns []string
	Points  []*Point
	// SharedError is one more error of the misses, which is the same in all of them.
	SharedError float64
	// Trying, if not nil, is told of each place as it is begun. It returns what is told of each point that is then done.
	Trying func(values models.Values) (done func())
}

// ErrOutOfReach says that the search had nowhere to start.
var ErrOutOfReach = errors.New("out of reach")

// A fit is the search of one problem.
type fit struct {
	unknowns    []Unknown
	cells       []*cell
	trying      func(models.Values) func()
	sharedError float64
	// byScatter says that the points lack errors, and are more than the unknowns, so that their scatter stands in.
	byScatter bool
}

// A place has a look for each cell, or none if one is out of reach.
type place struct {
	u     []float64
	looks []look
}

func (p place) inReach() bool { return p.looks != nil }

// Find returns the best values of the unknowns. Its error may be ErrOutOfReach.
func Find(ctx context.Context, b *Bench, p Problem) (Result, error) {
	f := &fit{unknowns: p.Unknowns, trying: p.Trying, sharedError: p.SharedError}
	if f.trying == nil {
		f.trying = func(models.Values) func() { return func() {} }
	}
	for _, point := range p.Points {
		f.cells = append(f.cells, newCell(b, p.Columns, point))
	}
	f.byScatter = !f.hasErrors() && len(f.cells)*len(f.cells[0].matched(p.Points[0].Values)) > len(f.unknowns)
	start, err := f.start(ctx)
	if err != nil {
		return Result{}, err
	}
	near, err := f.descend(ctx, start, nil, rough)
	if err != nil {
		return Result{}, err
	}
	here, err := f.refine(ctx, near)
	if err != nil || !here.inReach() {
		return f.describe(descent{here: near.here, slopes: near.slopes, step: near.step}), err
	}
	end, err := f.descend(ctx, here, near.slopes, fine)
	if err != nil {
		return Result{}, err
	}
	return f.describe(end), nil
}

func (f *fit) hasErrors() bool {
	return !slices.ContainsFunc(f.cells, func(c *cell) bool {
		canBorrow := c.Intervals > 0 && c.Model.Intervals > 0
		return !canBorrow && slices.ContainsFunc(c.matched(c.Errors), func(se float64) bool { return !(se > 0) })
	})
}

func (f *fit) values(u []float64) models.Values {
	values := models.Values{}
	for i, k := range f.unknowns {
		values[k.Name] = k.value(u[i])
	}
	return values
}

func (f *fit) at(ctx context.Context, u []float64, e effort) (place, error) {
	values, p := f.values(u), place{u, make([]look, len(f.cells))}
	done := f.trying(values)
	err := atOnce(ctx, len(f.cells), func(ctx context.Context, i int) (err error) {
		p.looks[i], err = f.cells[i].lookAt(ctx, values, u, e)
		done()
		return err
	})
	if slices.ContainsFunc(p.looks, func(l look) bool { return !l.inReach() }) {
		p.looks = nil
	}
	return p, err
}

func (f *fit) misses(p place) (all []float64) {
	for i, c := range f.cells {
		all = append(all, c.missesAtGoal(p.looks[i])...)
	}
	return all
}

// moved returns the coordinates after a step, within their bounds.
func (f *fit) moved(u, step []float64) []float64 {
	u = floats.AddTo(make([]float64, len(u)), u, step)
	for i, k := range f.unknowns {
		const rounding = 1e-12
		if low, high := k.bounds(); u[i] < low+rounding {
			u[i] = low
		} else if u[i] > high-rounding {
			u[i] = high
		}
	}
	return u
}

// start returns the first guess. If the cell is silent there, it tries each unknown at greater and lesser values.
func (f *fit) start(ctx context.Context) (place, error) {
	const furthest = 2
	origin := make([]float64, len(f.unknowns))
	tries := [][]float64{origin}
	for i := 0; i < 2*furthest*len(origin) && f.cells[0].drive == nil; i++ {
		step := make([]float64, len(origin))
		step[i/2%len(origin)] = float64((1 - i%2*2) * (1 + i/2/len(origin)))
		tries = append(tries, f.moved(origin, step))
	}
	for _, u := range tries {
		if p, err := f.at(ctx, u, rough); err != nil || p.inReach() {
			f.settle(p)
			return p, err
		}
	}
	return place{}, f.whyOutOfReach(ctx, origin)
}

// whyOutOfReach names the first point that is so.
func (f *fit) whyOutOfReach(ctx context.Context, u []float64) error {
	for _, c := range f.cells {
		switch l, err := c.lookAt(ctx, f.values(u), u, rough); {
		case err != nil:
			return err
		case l.inReach():
		case c.drive != nil:
			return fmt.Errorf("%s is %w: at the first guesses, no %s gives a cell with %s = %g and the columns to match; check that value and its unit, start nearer, or raise max_isi_ms",
				c.Place, ErrOutOfReach, c.Model.Solve.Param, c.query.Columns[0], c.Values[0])
		default:
			return fmt.Errorf("%s is %w: at the first guesses the cell is silent, or lacks a column to match; start nearer, or raise max_isi_ms", c.Place, ErrOutOfReach)
		}
	}
	return ErrOutOfReach
}

func (f *fit) settle(p place) {
	for i, l := range p.looks {
		f.cells[i].settle(l)
	}
}

// refine returns the end of the rough stage, as a full sample sees it. An automatic step is chosen anew for that.
func (f *fit) refine(ctx context.Context, near descent) (place, error) {
	if near.slopes == nil {
		return place{}, nil
	}
	for i, c := range f.cells {
		c.sizeUp(near.here.looks[i])
		c.stepMS = 0
	}
	here, err := f.at(ctx, f.moved(near.here.u, near.step), fine)
	if err != nil || !here.inReach() {
		return here, err
	}
	f.settle(here)
	return here, atOnce(ctx, len(f.cells), func(ctx context.Context, i int) error {
		return f.cells[i].learnSpread(ctx, f.values(here.u), here.looks[i])
	})
}
