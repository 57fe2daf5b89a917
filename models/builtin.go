package models

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/theory"
)

// Builtin returns the models that come with spikesweep. Their New may be called directly:
// it checks the values, and gives a parameter that is left out its default, max_isi_ms too.
func Builtin() []Model {
	all := []Model{
		thresholdModel(),
		afterpotentialModel(),
		hyperbolicNormalModel(),
		deadTimeModel(),
		gammaModel(),
		integrateFireModel(),
		steinModel(),
		lognormalMixtureModel(),
		gammaMixtureModel(),
	}
	for i, m := range all {
		params := append(slices.Clip(m.Params), Param{Name: "max_isi_ms", Default: lanes.DefaultMaxMS, Domain: Positive})
		all[i].New = func(v Values) (Cell, error) {
			v, err := complete(v, params)
			if err != nil {
				return Cell{}, fmt.Errorf("model %q: %w", m.Name, err)
			}
			return m.New(v)
		}
	}
	return all
}

// complete checks values, and returns them with any missing default.
func complete(v Values, params []Param) (Values, error) {
	for _, p := range params {
		if v[p.Name] == nil && p.Default != nil {
			filled := Values{}
			maps.Copy(filled, v)
			filled[p.Name] = p.Default
			v = filled
		}
		word, _ := v[p.Name].(string)
		switch {
		case v[p.Name] == nil:
			return nil, fmt.Errorf("%s is missing; give it a value", p.Name)
		case p.Choices != nil && !slices.Contains(p.Choices, word):
			return nil, fmt.Errorf("%s = %#v is not known; use one of %q", p.Name, v[p.Name], p.Choices)
		case p.Choices == nil && !p.Domain.Allows(v.Float(p.Name)):
			return nil, fmt.Errorf("%s = %#v is out of range; it must be a float64 that is %s", p.Name, v[p.Name], p.Domain)
		}
	}
	return v, nil
}

var censored = math.Inf(1)

// perMS converts a parameter from Hz.
func perMS(v Values, name string) float64 { return v.Float(name) / 1000 }

// A drawer fills a slice with independent intervals.
type drawer func(ctx context.Context, rng *random.Stream, out []float64) error

// sample is the drawer as a Cell's Sample.
func (d drawer) sample(ctx context.Context, rng Rand, trains [][]float64) error {
	stream := random.From(rng)
	for _, train := range trains {
		if err := d(ctx, stream, train); err != nil {
			return err
		}
	}
	return nil
}

// rested is the drawer as a Cell's Rested.
func (d drawer) rested(ctx context.Context, rng Rand, waits []float64) error {
	return d(ctx, random.From(rng), waits)
}

// oneByOne makes a drawer of a function that draws one interval.
func oneByOne(next func(*random.Stream) float64) drawer {
	return func(ctx context.Context, rng *random.Stream, out []float64) error {
		const workBetweenLooks = 1 << 20
		look := rng.Work()
		for i := range out {
			rng.NextPart()
			out[i] = next(rng)
			if rng.Work() > look {
				if err := ctx.Err(); err != nil {
					return err
				}
				look = rng.Work() + workBetweenLooks
			}
		}
		return nil
	}
}

// A starter returns the plan of a stepped cell with memory, and what makes its rows. They
// take their steps from the first stream, and whatever else they draw from the second.
type starter func(steps, other *random.Stream) (lanes.Plan, func(lanes int) lanes.Cells)

// stepped completes a cell with memory that is stepped in lanes.
func stepped(start starter, cell Cell) Cell {
	cell.Sample = func(ctx context.Context, rng Rand, trains [][]float64) error {
		stream := random.From(rng)
		other := stream.Fork()
		defer other.Release()
		plan, rows := start(stream, other)
		return plan.Fill(ctx, trains, rows)
	}
	cell.Native = &native.Cell{Follow: func(ctx context.Context, stream *random.Stream, w *native.Watch) error {
		other := stream.Fork()
		defer other.Release()
		plan, rows := start(stream, other)
		return plan.Follow(ctx, w, rows)
	}}
	return cell
}

// tooManyEvents refuses a cell whose single interval could take minutes.
func tooManyEvents(cause string, events, limit float64) error {
	if events <= limit {
		return nil
	}
	return fmt.Errorf("%s makes up to %.3g events in an interval, over the limit of %.0e; change it, or lower max_isi_ms",
		cause, events, limit)
}

// setMoments takes the mean and SD of all intervals, and works out those up to maxMS. It comes after Below is set.
func (t *Theory) setMoments(mean, sd, maxMS float64) {
	t.UncensoredMeanMS, t.UncensoredSDMS = mean, sd
	t.MeanMS, t.SDMS = theory.UpTo(maxMS, mean, sd, t.Below)
}

// shiftedGammaTheory is the theory of dead_time, of gamma and of stein's limit.
func shiftedGammaTheory(g theory.ShiftedGamma, maxMS float64) func(float64) *Theory {
	return func(float64) *Theory {
		t := &Theory{Below: g.Below, Counts: g.Counts}
		mean, sd := g.Moments()
		t.setMoments(mean, sd, maxMS)
		if g.DeadSD == 0 {
			t.Spectrum = g.Spectrum
		}
		return t
	}
}
