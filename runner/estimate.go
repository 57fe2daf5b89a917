package runner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/models"
	"spikesweep/runner/internal/simulate"
	"spikesweep/sweep"
)

// An Estimate is the CPU time of a sweep, as a pilot on this machine predicts it.
type Estimate struct {
	Seconds float64
	// Tried is how many points the pilot ran.
	Tried int
	// Intervals is the most that the sweep will simulate.
	Intervals float64
	// AtLeast says that a point was too slow to be timed, so that the sweep will take longer.
	AtLeast bool
}

// Predict runs a little of rows spread over the sweep, for about two seconds.
func Predict(ctx context.Context, s *sweep.Sweep) (Estimate, error) {
	return predict(ctx, s.Grid())
}

func predict(ctx context.Context, s *point.Grid) (Estimate, error) {
	const patience, mostRows = 2 * time.Second, 200
	w, points := simulate.NewWorker(kernel.Choose(false)), s.Len()/s.Replicates
	// A stride near the golden section visits every point once, and spreads the first few evenly.
	stride := max(int(float64(points)/math.Phi), 1)
	for gcd(stride, points) != 1 {
		stride++
	}
	var e Estimate
	for row := range s.Len() {
		e.Intervals += float64(s.Effort(row).Intervals)
	}
	for start := time.Now(); e.Tried < min(points, mostRows) && (e.Tried < 3 && time.Since(start) < 2*patience || time.Since(start) < patience); e.Tried++ {
		seconds, err := e.predictInTime(ctx, w, s.Point(e.Tried*stride%points*s.Replicates), s.Replicates)
		if err != nil {
			return e, err
		}
		e.Seconds += seconds
	}
	e.Seconds *= float64(points) / float64(e.Tried)
	return e, nil
}

// predictInTime gives a point a second or so. One that needs more is timed at a longer step, whose cost is in proportion.
func (e *Estimate) predictInTime(ctx context.Context, w *simulate.Worker, p point.Point, replicates int) (float64, error) {
	const patience, longer, tries = 1500 * time.Millisecond, 32, 3
	for factor, try := 1.0, 1; ; factor, try = factor*longer, try+1 {
		limited, cancel := context.WithTimeout(ctx, patience)
		seconds, err := predictPoint(limited, w, p, replicates)
		cancel()
		switch step := p.Params.Float(point.StepParam); {
		case ctx.Err() != nil || try == 1 && !errors.Is(err, context.DeadlineExceeded):
			return seconds, cmp.Or(ctx.Err(), err)
		case err == nil && seconds*longer > patience.Seconds()/2:
			return factor * seconds, nil
		case try < tries && step > 0 && !p.Own && errors.Is(err, context.DeadlineExceeded):
			p = p.WithStep(step * longer)
		default:
			e.AtLeast = true
			return patience.Seconds() * float64(replicates) * max(float64(p.Intervals)/pilotIntervals, 1), nil
		}
	}
}

const pilotIntervals = 8192

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func predictPoint(ctx context.Context, w *simulate.Worker, p point.Point, replicates int) (seconds float64, err error) {
	short := p
	short.Intervals, short.Precision = min(p.Intervals, pilotIntervals), 0
	clock := time.Now()
	lap := func() float64 {
		start := clock
		clock = time.Now()
		return clock.Sub(start).Seconds()
	}
	var solved float64
	if p.Solve != nil {
		if solved, err = w.Solve(ctx, short, new(simulate.Search), func() error { return nil }); err != nil {
			return 0, err
		}
	}
	solving := lap()
	if p.AutoStep() && p.Intervals > 0 { // the step depends on the size of the row
		whole, err := w.Prepare(ctx, p, solved)
		if err != nil {
			return 0, err
		}
		short = short.WithStep(whole.StepMS())
		solving += lap()
	}
	plan, err := w.Prepare(ctx, short, solved)
	if err != nil || plan.Early != nil {
		return solving + lap()*float64(replicates), err
	}
	fixed := lap()
	tally, err := w.Chunk(ctx, plan, 0)
	if errors.Is(err, models.ErrDiverged) {
		return solving + fixed, nil
	} else if err != nil {
		return 0, err
	}
	perInterval := lap() / float64(plan.Start(1))
	result := plan.Result(tally)
	fixed += lap()
	intervals := float64(p.Intervals)
	if p.Precision > 0 {
		relative := max(result.Get(column.SE(column.Mean))/result.Get(column.Mean), result.Get(column.SE(column.SD))/result.Get(column.SD))
		if needed := float64(plan.Start(1)) * relative * relative / (p.Precision * p.Precision); needed < intervals {
			intervals = max(needed, float64(plan.Start(1)))
		}
	}
	return solving + (fixed+perInterval*intervals)*float64(replicates), nil
}
