package match

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/point"
	"spikesweep/models"
	"spikesweep/runner/internal/simulate"
)

// A cell is the model as it is set up for one point.
type cell struct {
	*Point
	bench      *Bench
	query      simulate.Query
	yardsticks []yardstick
	// drive is nil without [solve].
	drive *drive

	// simulated says that theory has been found wanting, and stepMS is the automatic step once that is chosen.
	simulated bool
	stepMS    float64
	// fineSize is the intervals of its last sample.
	fineSize int64
	// spread is a thorough reading, which shows how the errors are correlated.
	spread simulate.Reading
}

func newCell(b *Bench, columns []string, p *Point) *cell {
	c := &cell{Point: p, bench: b, query: simulate.Query{Columns: columns, WantedMS: p.meanMS, Salt: fmt.Sprintf("match %q %v %d", p.Name, p.Values, p.repeat)}}
	for i, name := range columns {
		c.yardsticks = append(c.yardsticks, yardstick{name, p.Values[i]})
	}
	if goal := p.Model.Solve; goal != nil {
		c.drive = &drive{byFactors: p.Model.Param(goal.Param).Domain != models.Real, ofColumns: make([]float64, len(columns))}
	}
	return c
}

// An effort is the size of a sample.
type effort int

const (
	rough effort = iota
	forSlopes
	fine
)

func (c *cell) size(e effort) int64 {
	const roughIntervals, roughTrials = 8192, 512
	least, batch := int64(roughIntervals), int64(c.Model.Measure.TrialsInBatch())
	if c.Model.Measure.Trials() {
		least = roughTrials
	}
	size := max(least, []int64{rough: 0, forSlopes: c.fineSize / 2, fine: c.fineSize}[e])
	return min(max(size/batch, 1)*batch, c.Model.Intervals)
}

// sizeUp makes the last sample so large that it adds 3% to the point's errors, if the sweep's intervals allow.
func (c *cell) sizeUp(seen look) {
	const timesTheData = 16
	size := 0.0
	for i, se := range c.Errors {
		switch relative := se / c.yardsticks[i].unit(c.Values[i]); {
		case relative > 0:
			ratio := seen.errors[i] / relative
			size = max(size, seen.Intervals*ratio*ratio)
		case c.Intervals > 0:
			size = max(size, c.Intervals)
		case i > 0 || c.drive == nil:
			size = math.Inf(1)
		}
	}
	c.fineSize = int64(min(roundUp(timesTheData*size), float64(c.Model.Intervals)))
}

// roundUp keeps two digits, so that the last bits of the search do not choose the sample.
func roundUp(x float64) float64 {
	if !(x >= 100) || math.IsInf(x, 1) {
		return math.Ceil(x)
	}
	return 10 * roundUp(x/10)
}

// A look is a reading of a cell, as misses with their errors. The zero look is out of reach.
type look struct {
	simulate.Reading
	misses, errors []float64
	// drive is the coordinate of the drive that gave it.
	drive float64
}

func (l look) inReach() bool { return l.misses != nil }

// lookAt reads the cell with some values of the unknowns, once it meets its goal.
func (c *cell) lookAt(ctx context.Context, values models.Values, u []float64, e effort) (look, error) {
	p := c.Model.WithValues(values)
	if c.drive != nil {
		return c.meetGoal(ctx, p, u, e)
	}
	return c.read(ctx, p, e)
}

// read takes a point that has no goal.
func (c *cell) read(ctx context.Context, p point.Point, e effort) (look, error) {
	if _, objection := p.Cell(); objection != nil {
		return look{}, nil //nolint:nilerr // such a place is only out of reach
	}
	if !c.simulated {
		if known, err := c.bench.theory(ctx, p, c.query); err != nil || known != nil {
			return c.compare(known), err
		}
	}
	if p.Intervals == 0 {
		return look{}, nil
	}
	q := c.query
	q.Thorough = e == fine
	p.Intervals = c.size(e)
	reading, err := c.bench.simulate(ctx, c.withStep(p), q)
	return c.compare(&reading), err
}

func (c *cell) withStep(p point.Point) point.Point {
	p.SameNoise = true
	if c.stepMS > 0 {
		p = p.WithStep(c.stepMS)
		p.StepMeant = true
	}
	return p
}

func (c *cell) compare(r *simulate.Reading) look {
	if r == nil || r.Values == nil {
		return look{}
	}
	l := look{Reading: *r}
	for i, y := range c.yardsticks {
		l.misses = append(l.misses, y.miss(r.Values[i]))
		l.errors = append(l.errors, r.Errors[i]/y.unit(r.Values[i]))
	}
	if sum := floats.Sum(l.misses) + floats.Sum(l.errors); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return look{}
	}
	return l
}

// settle keeps to the ways of a look: its step, and simulation if it had no theory.
func (c *cell) settle(l look) {
	c.simulated = l.Intervals > 0
	if l.StepMS > 0 {
		c.stepMS = l.StepMS
	}
	if l.Correlation != nil {
		c.spread = l.Reading
	}
}

// learnSpread simulates a cell whose values come from theory, if its point is of a train whose errors are then correlated.
func (c *cell) learnSpread(ctx context.Context, values models.Values, at look) (err error) {
	const intervals, samples = 1 << 13, 16 // the errors of one are uncertain by a tenth
	if c.simulated || !(c.Intervals > 0) || c.Model.Intervals == 0 {
		return nil
	}
	p, q := c.Model.WithValues(values), c.query
	if c.drive != nil {
		p = p.With(c.drive.value(at.drive))
	}
	p.Intervals, p.StepMeant, q.Thorough = intervals, true, true
	all := make([]simulate.Reading, samples)
	for i := 0; i < samples && err == nil; i++ {
		q.Salt += "+"
		if all[i], err = c.bench.simulate(ctx, p, q); all[i].StepMS > 0 {
			p = p.WithStep(all[i].StepMS) // to choose it costs more than a sample
		}
	}
	c.spread = typical(all)
	return err
}

// typical returns the mean of some thorough readings of one size. It is empty if any is.
func typical(all []simulate.Reading) (mean simulate.Reading) {
	if slices.ContainsFunc(all, func(r simulate.Reading) bool { return r.Values == nil }) {
		return mean
	}
	n, part := len(all[0].Values), 1/float64(len(all))
	mean = simulate.Reading{Values: make([]float64, n), Errors: make([]float64, n), Correlation: make([]float64, n*n)}
	for _, r := range all {
		floats.AddScaled(mean.Values, part, r.Values)
		floats.AddScaled(mean.Errors, part, r.Errors)
		floats.AddScaled(mean.Correlation, part, r.Correlation)
		mean.Intervals += part * r.Intervals
	}
	return mean
}

// matched returns the elements of a cell's vector that are fitted, which leaves out that of its goal.
func (c *cell) matched(all []float64) []float64 {
	if c.drive != nil {
		return all[1:]
	}
	return all
}

// missesAtGoal returns those that are fitted, as they would be if the goal were met exactly.
func (c *cell) missesAtGoal(l look) []float64 {
	misses := slices.Clone(l.misses)
	for i := 0; i < len(misses) && c.drive != nil; i++ {
		misses[i] -= c.drive.ofColumns[i] * l.misses[0]
	}
	return c.matched(misses)
}
