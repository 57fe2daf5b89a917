package match

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/point"
)

// A drive is what is known of a cell's parameter of [solve], near the latest place. To solve for it anew
// at each would cost several readings. So it is foretold, and the small miss that is left is allowed for.
type drive struct {
	// byFactors says that its coordinate is a logarithm.
	byFactors bool
	// at is its coordinate at the place u, and ofUnknowns its slopes there. u is nil until it has been solved once.
	at            float64
	u, ofUnknowns []float64
	// ofGoal is the slope of the goal's logarithm in it, and ofColumns that of each column in the goal's logarithm.
	ofGoal    float64
	ofColumns []float64
}

func (d *drive) value(w float64) float64 {
	if d.byFactors {
		w = math.Exp(w)
	}
	return portmath.Round(w, valueDigits)
}

func (d *drive) coordinate(x float64) float64 {
	if d.byFactors {
		return math.Log(x)
	}
	return x
}

// exactly returns the coordinate at which a look would have met its goal.
func (d *drive) exactly(l look) float64 { return l.drive + l.misses[0]/d.ofGoal }

func (d *drive) foretell(u []float64) float64 {
	if d.ofUnknowns == nil {
		return d.at
	}
	return d.at + floats.Dot(d.ofUnknowns, difference(u, d.u))
}

func (c *cell) readAtDrive(ctx context.Context, p point.Point, w float64, e effort) (look, error) {
	x := c.drive.value(w)
	if !p.Param(p.Solve.Param).Domain.Allows(x) {
		return look{}, nil
	}
	l, err := c.read(ctx, p.With(x), e)
	l.drive = w
	return l, err
}

// grain is the least error of a look that matters to its drive.
func (l look) grain() float64 { return max(l.errors[0], slices.Min(l.errors[1:])) }

// meetGoal follows the slope from the foretold drive. If that fails, it starts again from what [solve] finds.
func (c *cell) meetGoal(ctx context.Context, p point.Point, u []float64, e effort) (look, error) {
	const solvedIntervals = 2048
	if c.drive.u != nil {
		if l, isMet, err := c.closeIn(ctx, p, c.drive.foretell(u), e); isMet || err != nil {
			return l, err
		}
	}
	small := c.withStep(p)
	if c.simulated || c.drive.u == nil {
		small.Intervals = min(p.Intervals, solvedIntervals)
	}
	if _, _, objection := small.Start(); objection != nil {
		return look{}, nil //nolint:nilerr // such a place is only out of reach
	}
	x, err := c.bench.solve(ctx, small)
	if err != nil || math.IsNaN(x) || c.drive.byFactors && x == 0 {
		return look{}, err
	}
	if c.drive.u == nil {
		return c.readAtDrive(ctx, p, c.drive.coordinate(x), e)
	}
	l, isMet, err := c.closeIn(ctx, p, c.drive.coordinate(x), e)
	if !isMet {
		return look{}, err
	}
	return l, err
}

// closeIn takes secant steps, until the goal is missed by so little that a straight line can mend it.
func (c *cell) closeIn(ctx context.Context, p point.Point, w float64, e effort) (l look, isMet bool, err error) {
	const (
		mostSteps               = 5
		errors                  = 4
		leastMiss, mostMiss     = 1e-3, 0.1
		hopeless, mostSlopeGain = 2, 10
	)
	slope := c.drive.ofGoal
	for range mostSteps {
		last := l
		if l, err = c.readAtDrive(ctx, p, w, e); err != nil || !l.inReach() || math.Abs(l.misses[0]) > hopeless {
			return l, false, err
		}
		if math.Abs(l.misses[0]) <= min(max(errors*l.grain(), leastMiss), max(mostMiss, errors*l.errors[0])) {
			return l, true, nil
		}
		if last.inReach() {
			gain := (last.misses[0] - l.misses[0]) / (w - last.drive) / slope
			slope *= min(max(gain, 1.0/mostSlopeGain), mostSlopeGain)
		}
		w += l.misses[0] / slope
	}
	return l, false, nil
}

// measureDrive finds the slopes of the drive near a look, and reports whether it moves the goal at all.
func (c *cell) measureDrive(ctx context.Context, p point.Point, u []float64, here look, e effort) (moves bool, err error) {
	const (
		leastChange, mostChange = 0.02, 0.15 // of the goal
		firstPart               = 0.02       // of the drive
		tries, near, mostGain   = 8, 3, 10
	)
	d, change := c.drive, min(max(errorsInProbe*here.grain(), leastChange), mostChange)
	width := change / math.Abs(d.ofGoal)
	if d.u == nil {
		width = firstPart
		if !d.byFactors && here.drive != 0 {
			width *= math.Abs(here.drive)
		}
	}
	for range tries {
		ends, err := c.bothSides(ctx, p, here, width, e)
		if err != nil {
			return false, err
		}
		moved, apart := ends[0].misses[0]-ends[1].misses[0], ends[1].drive-ends[0].drive
		gain := min(change/math.Abs(moved/apart*width), mostGain)
		switch {
		case apart == 0:
			width /= mostGain
		case gain > near || gain < 1.0/near:
			width *= max(gain, 1.0/mostGain)
		default:
			d.ofGoal = moved / apart
			for i := range d.ofColumns {
				d.ofColumns[i] = (ends[0].misses[i] - ends[1].misses[i]) / moved
			}
			d.at, d.u = d.exactly(here), u
			return true, nil
		}
	}
	return false, nil
}

// bothSides returns looks at a lesser drive and a greater one. Where one is out of reach, or not worth its cost, here stands in for it.
func (c *cell) bothSides(ctx context.Context, p point.Point, here look, width float64, e effort) (ends [2]look, err error) {
	ends = [2]look{here, here}
	read := func(ctx context.Context, side int) error {
		l, err := c.readAtDrive(ctx, p, here.drive+float64(2*side-1)*width, e)
		if l.inReach() {
			ends[side] = l
		}
		return err
	}
	if e != rough {
		err = atOnce(ctx, len(ends), read)
	} else if err = read(ctx, 1); err == nil && ends[1].drive == here.drive {
		err = read(ctx, 0)
	}
	return ends, err
}
