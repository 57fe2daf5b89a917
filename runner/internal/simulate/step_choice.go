package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// A stepChoice is what is known of a point's time step.
type stepChoice struct {
	ms float64
	// errors are those of the mean and the SD. They are NaN if they could not be found.
	errors [2]native.Estimate
	// unaffordable says that a finer step was needed.
	unaffordable bool
}

const (
	// stepShare is the part of a row's error bar that the step's error may be, its own
	// uncertainty included. ±1.96 bars then cover the limit at least 91% of the time.
	stepShare = 0.6
	// finestStepError is the part of the mean that is taken as the bar of a cell which has next to none.
	finestStepError = 2e-5
	// A step is affordable if an interval takes at most so many, and of use if it takes at least so many.
	mostSteps, leastSteps = 20_000, 4
	// A comparison takes an eighth of the row's intervals, within these bounds.
	rowOverComparison, leastPairs, mostPairs = 8, 1 << 11, 1 << 20
	// Of fewer pairs than this, a standard error cannot be trusted.
	usablePairs = leastPairs / 8
	// silentStepMS is so short that a cell which does not fire at it is taken to be silent.
	silentStepMS = 1.0 / 16
	// finestBlindMS is the step at which a cell that diverges, or fires at every step, is left to do so.
	finestBlindMS = 1.0 / 256
	// A step is not taken while the one above foretells an error of over so many bars.
	mostForetold = 4
)

// rowBars returns about the errors that a point's row will have, from a comparison.
func rowBars(p point.Point, seen native.Comparison) (bars [2]float64) {
	scale := math.Sqrt(float64(seen.Pairs) / float64(p.Intervals))
	if p.Precision > 0 {
		worst := max(seen.Moments[0].SE/seen.Moments[0].Value, seen.Moments[1].SE/(seen.Moments[1].Value+1e-300))
		scale = max(scale, p.Precision/(worst+1e-300))
	}
	for i, moment := range seen.Moments {
		bars[i] = moment.SE * scale
	}
	if max(bars[0], bars[1]) < finestStepError*seen.Moments[0].Value {
		return [2]float64{finestStepError * seen.Moments[0].Value, finestStepError * seen.Moments[0].Value}
	}
	const mostRatio = 4 // of the two bars, lest one that happens to be tiny call for a far finer step
	return [2]float64{max(bars[0], bars[1]/mostRatio), max(bars[1], bars[0]/mostRatio)}
}

// compare runs a point's cell beside a finer one, until the result is clear or its sample has reached the limit.
// Replicates share the stream, and so the answer.
func (w *Worker) compare(ctx context.Context, p point.Point, step native.Step, isClear func(native.Comparison) bool) (native.Comparison, error) {
	p.Replicate = 0
	rng := w.stream(p.Identity(), "step", 0)
	defer rng.Release()
	const rarest = 64 // tries for each pair, past which the cell is as good as silent
	most := int64(min(max(expectedIntervals(p)/rowOverComparison, leastPairs), mostPairs))
	return noted(w, fmt.Sprint("step", p.Key()), func() (native.Comparison, error) {
		return step.Compare(ctx, rng, func(seen native.Comparison) bool {
			return seen.Tried >= most || seen.Pairs < seen.Tried/rarest || isClear(seen)
		})
	})
}

// rememberedStep spares the replicates and the pieces of a point most repeats of its choice.
func (w *Worker) rememberedStep(ctx context.Context, p point.Point) (stepChoice, error) {
	p.Replicate = 0
	if key := p.Key(); key != w.lastKey {
		choice, err := w.chooseStep(ctx, p)
		if err != nil {
			return choice, err
		}
		w.lastStep, w.lastKey = choice, key
	}
	return w.lastStep, nil
}

// chooseStep walks down the ladder to the first step whose error is under the row's bar. Each rung's
// error is measured, and also foretold from the rung above, where it is larger and so easier to see.
// A rung is judged only with such a forecast, so that an error that is passing through 0 does not mislead.
func (w *Worker) chooseStep(ctx context.Context, p point.Point) (choice stepChoice, err error) {
	above, seenAbove := unknownStep, unknownErrors
	choice = stepChoice{ms: slices.Min(p.Ladder()), errors: unknownErrors}
	for _, ms := range p.Ladder() {
		rung := p.WithStep(ms)
		cell, objection := rung.Cell()
		if objection != nil || skipsPeriod(rung.Native(cell), ms) {
			continue
		}
		step := rung.Native(cell).Step()
		forecast := above.forecast()
		seen, err := w.compare(ctx, rung, step, func(seen native.Comparison) bool {
			sound, unsound := judge(observe(step, seen.Errors, seenAbove).combine(forecast).errors, rowBars(p, seen))
			return sound || unsound || seen.Moments[0].Value < leastSteps*ms
		})
		choice = stepChoice{ms: ms, errors: unknownErrors}
		switch mean := seen.Moments[0].Value; {
		case err != nil && !errors.Is(err, models.ErrDiverged):
			return choice, err
		case err == nil && seen.Spiked == [2]bool{} && ms <= silentStepMS: // it is silent
			return choice, nil
		case err != nil || seen.Pairs < usablePairs || !(mean >= leastSteps*ms):
			above, seenAbove = unknownStep, unknownErrors
			tooRare := err == nil && seen.Pairs < usablePairs && ms <= silentStepMS
			choice.unaffordable = ms <= finestBlindMS || tooRare
			if choice.unaffordable {
				return choice, nil
			}
		default:
			bars := rowBars(p, seen)
			above, seenAbove = observe(step, seen.Errors, seenAbove).combine(forecast), seen.Errors
			choice.errors = above.errors
			sound, _ := judge(choice.errors, bars)
			if sound && math.Abs(forecast[0].Value) <= mostForetold*bars[0] {
				return choice, nil
			}
			choice.unaffordable = mean/ms*2 > mostSteps
			if choice.unaffordable {
				return choice, nil
			}
		}
	}
	choice.unaffordable = true
	return choice, nil
}

func skipsPeriod(cell native.Cell, stepMS float64) bool {
	return cell.Scales != nil && slices.ContainsFunc(cell.Scales().PeriodsMS, func(period float64) bool { return period < 2*leastSteps*stepMS })
}

// judge says whether both errors are surely small enough, and whether one is clearly too large and well measured.
func judge(errors [2]native.Estimate, bars [2]float64) (sound, unsound bool) {
	const wellMeasured = 8 // standard errors, so that the next rung can be foretold from it
	sound = true
	for i, e := range errors {
		size := math.Abs(e.Value)
		sound = sound && size+e.SE <= stepShare*bars[i]
		unsound = unsound || size > wellMeasured*e.SE && size > bars[i]
	}
	return sound, unsound
}

// measureStep finds the errors of a step that the user chose. Where the order is in doubt, it goes down one
// more rung, and adds up: twice the step may be too long to tell anything.
func (w *Worker) measureStep(ctx context.Context, p *Plan) (stepChoice, error) {
	step := p.native.Step()
	errors := w.errorsAt(ctx, p.point, step)
	if step.MayBeFirstOrder && !math.IsNaN(errors[0].Value) {
		below, half := unknownErrors, p.point.WithStep(p.StepMS()/2)
		if cell, objection := half.Cell(); objection == nil {
			below = w.errorsAt(ctx, half, half.Native(cell).Step())
		}
		errors = addUp(step, errors, below)
	}
	return stepChoice{errors: errors}, ctx.Err()
}

// errorsAt compares until the errors are known to a tenth of themselves or a quarter of the row's bar.
func (w *Worker) errorsAt(ctx context.Context, p point.Point, step native.Step) [2]native.Estimate {
	seen, err := w.compare(ctx, p, step, func(seen native.Comparison) bool {
		bars := rowBars(p, seen)
		fine := func(i int) bool { return seen.Errors[i].SE <= max(math.Abs(seen.Errors[i].Value)/10, bars[i]/4) }
		return fine(0) && fine(1)
	})
	if err != nil || seen.Pairs < usablePairs {
		return unknownErrors
	}
	return seen.Errors
}

// OnNoisyGrid reports whether a level with white noise is seen only at samples, and the sweep shows no sign of knowing it.
// A grid that is too fine to be compared with a finer one does not count.
func (p *Plan) OnNoisyGrid() bool {
	return p.step == nil && !p.point.GridMeant && !p.settings.Trials() && p.meanMS < mostSteps*p.StepMS() && p.native.Step != nil && p.native.Step().Order == native.GridOrder
}

// GridBias returns about the part by which a row's mean interval is too long because its noisy level
// is seen only at samples. It is 0 unless that is clearly more than the row's error bar.
func (w *Worker) GridBias(ctx context.Context, p *Plan) float64 {
	const (
		// It stops early at so many standard errors, and in the end believes so many.
		sure, likely = 4, 2
		mostTries    = 1 << 14 // a warning needs only the rough size
	)
	exceeds := func(seen native.Comparison) bool {
		return seen.Errors[0].Value > max(sure*seen.Errors[0].SE, rowBars(p.point, seen)[0])
	}
	seen, err := w.compare(ctx, p.point, p.native.Step(), func(seen native.Comparison) bool { return exceeds(seen) || seen.Tried >= mostTries })
	if bias := seen.Errors[0]; err == nil && bias.Value > max(likely*bias.SE, rowBars(p.point, seen)[0]) {
		return bias.Value / (seen.Moments[0].Value - bias.Value)
	}
	return 0
}

// reportStep adds the step's errors to a result, and doubts it if no step would do.
func (p *Plan) reportStep(r *stats.Result) {
	if p.step == nil {
		return
	}
	for i, name := range stats.StepErrors {
		r.Set(name, p.step.errors[i].Value)
		r.Set(column.SE(name), p.step.errors[i].SE)
	}
	remedy := "lower intervals, or set dt_ms yourself"
	if p.point.Params["crossing"] != equation.Continuous {
		remedy = `set crossing = "continuous"`
	}
	if p.step.unaffordable {
		r.Unsettle("no affordable step is known to make the error of the mean and the SD smaller than their error bars; %s", remedy)
	} else if math.IsNaN(p.step.errors[0].Value) {
		r.Doubt("the step's error is null, since the cell fired too rarely, or diverged, in the comparison with a finer step")
	}
}

// StepMS returns the time step, which may have been chosen.
func (p *Plan) StepMS() float64 { return p.point.Params.Float(point.StepParam) }
