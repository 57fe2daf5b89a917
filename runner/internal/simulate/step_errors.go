package simulate

import (
	"maps"
	"math"
	"slices"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
)

// stepErrors has what one step does to each estimate of a row, by column. What is not known is left out.
type stepErrors map[string]stepError

type stepError struct {
	// err is the estimate less its limit for a vanishing step, and fall the part of it that half the step would leave.
	err  native.Estimate
	fall float64
	// seen is the comparison that it came from, and bar about the error bar that the row will have.
	seen native.Compared
	bar  float64
}

// finestError is the part of an estimate's scale that is taken as its bar, where it has next to none.
const finestError = 2e-5

// sensitivity is how many times as much an estimate may change as something that drives it.
const sensitivity = 10

// columns returns those that are known, in order.
func (all stepErrors) columns() []string { return slices.Sorted(maps.Keys(all)) }

// every reports whether all the errors pass a test, and some whether any does.
func (all stepErrors) every(passes func(stepError) bool) bool {
	return !all.some(func(e stepError) bool { return !passes(e) })
}

func (all stepErrors) some(passes func(stepError) bool) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(all)), passes)
}

func (e stepError) size() float64 { return math.Abs(e.err.Value) }

// exceeds reports whether the difference between the two steps is over so many of its standard errors.
func (e stepError) exceeds(errors float64) bool {
	return math.Abs(e.seen.Difference.Value) > errors*e.seen.Difference.SE
}

// observe turns a comparison into errors. above has those of twice the step, and may be nil.
func observe(r rung, seen native.Comparison, above stepErrors) stepErrors {
	found := stepErrors{}
	for name, compared := range seen.Columns {
		if sum := compared.Sample.SE + compared.Difference.Value + compared.Difference.SE; !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			found[name] = r.extrapolate(compared, above[name].seen.Difference)
		}
	}
	found.setBars(r.point, seen.Pairs)
	return found
}

// extrapolate scales the difference between a step and its half to the whole error of the step.
// above is that difference at twice the step, or 0.
func (r rung) extrapolate(seen native.Compared, above native.Estimate) stepError {
	order, d := r.step.Order, seen.Difference
	// A Feller process lingers at its bound, and the order is then the power by which the time that it spends
	// near there falls. That may be anything under 1.
	const lingeringOrder = 0.25
	if sensitivity*r.audit.Clipped > 1/math.Sqrt(expectedIntervals(r.point)) {
		order = lingeringOrder
	}
	e := stepError{seen: seen, fall: portmath.Pow(0.5, order)}
	switch {
	case r.step.Order == native.GridOrder: // whose half has no grid, and next to no error
		e.err, e.fall = d, math.Sqrt(0.5)
	case order == 2 && r.step.MayBeFirstOrder:
		e.err, e.fall = betweenOrders(d, above)
	default:
		e.err = native.Estimate{Value: d.Value / (1 - e.fall), SE: d.SE / (1 - e.fall)}
	}
	return e
}

// betweenOrders takes the error as a·dt + b·dt², with a and b of one sign. That is (8·d - above)/3 for
// differences d and above, and lies from 4/3 to 2 times d.
func betweenOrders(d, above native.Estimate) (err native.Estimate, fall float64) {
	const second, first = 4.0 / 3, 2
	factor := (first + second) / 2
	se := length(first*d.SE, (first-second)/2*d.Value)
	if ratio := above.Value / d.Value; above != (native.Estimate{}) && !math.IsNaN(ratio) {
		factor = min(max((8-ratio)/3, second), first)
		se = min(se, length(8*d.SE/3, above.SE/3))
	}
	return native.Estimate{Value: factor * d.Value, SE: se}, 1 - 1/factor
}

// setBars scales the errors of a sample of so many pairs to the size of a point's row.
func (all stepErrors) setBars(p point.Point, pairs int64) {
	const mostRatio = 4 // of the bars of the mean and the SD, lest one that happens to be tiny call for a far finer step
	mean, sd := all[column.Mean].seen.Sample, all[column.SD].seen.Sample
	scale := math.Sqrt(float64(pairs) / float64(p.Intervals))
	if worst := max(mean.SE/mean.Value, sd.SE/max(sd.Value, finestError*mean.Value)); p.Precision > 0 && worst > 0 {
		scale = max(scale, p.Precision/worst)
	}
	for name, e := range all {
		se := e.seen.Sample.SE
		if name == column.Mean || name == column.SD {
			se = max(se, max(mean.SE, sd.SE)/mostRatio)
		}
		e.bar = max(se*scale, finestError*e.seen.Scale)
		all[name] = e
	}
}

// relativeBar returns the least that a row's main estimates will have, as a part of their size.
func (all stepErrors) relativeBar(p point.Point) float64 {
	least := 1 / math.Sqrt(expectedIntervals(p))
	for _, name := range []string{column.Mean, column.Latency, column.CountMean} {
		if e, known := all[name]; known && e.bar < least*e.seen.Sample.Value {
			least = e.bar / e.seen.Sample.Value
		}
	}
	return least
}

// length is math.Hypot, with the same bits on every processor.
func length(a, b float64) float64 { return math.Sqrt(float64(a*a) + float64(b*b)) }

// forecast scales the errors to half the step. The order holds only roughly, which adds to their uncertainty.
// So does what the step and its half both missed, which is given in bars.
func (all stepErrors) forecast(missedBars float64) stepErrors {
	const roughly = 0.3
	next := maps.Clone(all)
	for name, e := range all {
		se := e.fall * (e.err.SE + float64(roughly*e.size()))
		e.err = native.Estimate{Value: e.fall * e.err.Value, SE: length(se, missedBars*e.bar)}
		next[name] = e
	}
	return next
}

// combine weighs measured errors and their forecasts by their precisions, where the two agree.
func (all stepErrors) combine(forecast stepErrors) stepErrors {
	const agreement = 3 // standard errors
	for name, e := range all {
		f, known := forecast[name]
		variance := float64(e.err.SE*e.err.SE) + float64(f.err.SE*f.err.SE)
		if miss := f.err.Value - e.err.Value; known && miss*miss < agreement*agreement*variance {
			e.err = native.Estimate{Value: e.err.Value + miss*e.err.SE*e.err.SE/variance, SE: e.err.SE * f.err.SE / math.Sqrt(variance)}
			all[name] = e
		}
	}
	return all
}
