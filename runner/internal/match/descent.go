package match

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A descent is how far a stage has come.
type descent struct {
	here place
	// slopes is nil if none could be measured.
	slopes *slopes
	// step is a last one, which is so short that it needs no sample.
	step      []float64
	converged bool
}

// descend takes steps until what is left is short, or within the errors. It keeps its slopes for as long as they serve.
func (f *fit) descend(ctx context.Context, here place, last *slopes, e effort) (d descent, err error) {
	const (
		mostSteps, mostEscapes = 30, 2
		firstWidth             = 1.5 // of an escape
		farMiss                = 4   // a cost
		// A gain, in standard errors for each unknown, that is not worth a step; and one that may be all noise.
		slight, doubtful = 0.2, 1.5
	)
	d = descent{here: here, slopes: last, step: make([]float64, len(f.unknowns))}
	length, isStale, escapes := 1.0, true, 0
	for range mostSteps {
		isFresh := isStale
		if isStale {
			s, err := f.measureSlopes(ctx, d.here, d.slopes, survey{effort: min(e, forSlopes)})
			if err != nil || s == nil {
				return d, err
			}
			d.slopes = s
		}
		b := f.bowlAt(d.here, d.slopes, e)
		step := b.stepWithin(1)
		isShort, gain := d.slopes.inProbes(step) <= short, f.gainInErrors(d.here, b, step)
		if isShort || gain < slight {
			if isStale = !d.slopes.holdAt(d.here.u); isStale {
				continue
			}
			if d.slopes.areFlat() && escapes < mostEscapes && b.costAfter(step) > farMiss*f.leastScatter(d.here) {
				escapes++
				if d.here, err = f.escape(ctx, d, firstWidth*float64(escapes), e); err != nil {
					return d, err
				}
				isStale = true
				continue
			}
			return f.finish(ctx, d, step, isShort && (gain > doubtful || floats.Norm(step, math.Inf(1)) > tinyStep), e)
		}
		next, part, err := f.advance(ctx, d, b, &length, isFresh, e)
		switch {
		case err != nil:
			return d, err
		case next.inReach():
			const serving = 0.25 // of the cost, at most, after a step whose slopes are kept
			d.here, isStale = next, part > serving && d.slopes.inProbes(difference(next.u, d.slopes.u)) > 1
		case isFresh: // nothing is left but noise, or the model can come no nearer
			d.converged = gain < doubtful || f.missesClearly(b)
			return d, nil
		default:
			isStale = true
		}
	}
	return d, nil
}

// escape returns a better place if wide probes show one. A parameter that starts far too small has no effect nearby.
func (f *fit) escape(ctx context.Context, d descent, width float64, e effort) (_ place, err error) {
	if d.slopes, err = f.measureSlopes(ctx, d.here, d.slopes, survey{min(e, forSlopes), width}); err != nil || d.slopes == nil {
		return d.here, err
	}
	next, _, err := f.advance(ctx, d, f.bowlAt(d.here, d.slopes, e), &width, true, e)
	if !next.inReach() {
		return d.here, err
	}
	return next, err
}

// tinyStep is the longest that is taken on trust. Even a short one may leave the floor of a bent valley.
const tinyStep = 0.03

// finish takes a step with a sample if that is worth it, and then a tiny one without.
func (f *fit) finish(ctx context.Context, d descent, step []float64, isWorthIt bool, e effort) (descent, error) {
	if isWorthIt {
		next, err := f.at(ctx, f.moved(d.here.u, step), e)
		if err != nil {
			return d, err
		}
		if next.inReach() {
			d.here = next
		}
	}
	d.step, d.converged = f.bowlAt(d.here, d.slopes, e).stepWithin(tinyStep), true
	return d, nil
}

// advance returns a better place, and its cost as a part of the present one. With fresh slopes it tries ever shorter steps.
//
// A good step along a narrow and bent valley ends high on its side. So places are compared by the cost that a much shorter step would leave.
func (f *fit) advance(ctx context.Context, d descent, b bowl, length *float64, isFresh bool, e effort) (next place, part float64, err error) {
	const tries, shortening, lengthening, mending = 4, 0.35, 2, 0.3
	for range tries {
		step := b.stepWithin(*length)
		taken := floats.Norm(step, math.Inf(1))
		if next, err = f.at(ctx, f.moved(d.here.u, step), e); err != nil {
			return place{}, 0, err
		}
		if next.inReach() {
			there := f.bowlWith(b.weights, next, d.slopes)
			if part = there.costWithin(mending*taken) / b.costWithin(mending*taken); part < 1 {
				*length = min(lengthening**length, 1)
				return next, part, nil
			}
		}
		if !isFresh {
			break
		}
		*length = shortening * taken
	}
	return place{}, 0, nil
}

// gainInErrors returns what a step would gain, in standard errors for each unknown.
func (f *fit) gainInErrors(here place, b bowl, step []float64) float64 {
	left := b.costAfter(step)
	scatter := f.leastScatter(here)
	if freedom := len(b.misses) - len(step); freedom > 0 {
		scatter = max(scatter, left/float64(freedom))
	}
	return math.Sqrt(max(b.cost()-left, 0) / scatter / float64(len(step)))
}

// leastScatter is the variance of a weighted miss, if the model is right.
func (f *fit) leastScatter(here place) float64 {
	if !f.byScatter {
		return 1
	}
	noise := f.noise(here, fine, theoryNoise)
	return floats.Dot(noise, noise) / float64(len(noise))
}

func (f *fit) missesClearly(b bowl) bool {
	return !f.byScatter && chance(b.cost(), len(b.misses)) < poorChance
}
