package equation

import "math"

// An outcome is what one step makes of a quantity: its change, the integral of that, and its greatest change.
type outcome struct{ change, area, peak float64 }

// A finding sums up the errors of one quantity, over the steps of an audit.
type finding struct {
	// The values at the ends of the fine steps have this count, mean and sum of squared deviations.
	count, mean, squares float64
	// motion is the sum of the sizes of its changes.
	motion float64
	// changeError and areaError are those of the whole steps, and changeMissed and areaMissed what the halves do not mend.
	changeError, areaError, changeMissed, areaMissed float64
	// risingMissed is the missed area per ms of each step, times its rise. A spike is the likelier in a
	// step the more that rises, and is dated as if the step had been straight.
	risingMissed float64
	// peakErrors are those of the whole steps, and of the halves.
	peakErrors [2]float64
}

// mostLeftByHalves is the part of an error that half the step may leave: a half, for the first order, and some slack.
const mostLeftByHalves = 0.6

// add takes the outcomes of one step from a value: whole, in halves and in fine parts.
func (f *finding) add(from float64, seen *[3]outcome, stepMS float64) {
	const rounding = 1e-10 // of a value, which thousands of fine parts do not exceed
	fine := &seen[2]
	end := from + fine.change
	if !finite(end) { // as a threshold may be, in the refractory time
		return
	}
	f.count++
	deviation := end - f.mean
	f.mean += deviation / f.count
	f.squares += float64(deviation * (end - f.mean))
	f.motion += math.Abs(fine.change)

	slack := float64(rounding * (math.Abs(from) + math.Abs(end)))
	whole, missed := errorsOf(seen[0].change, seen[1].change, fine.change, slack)
	// A step that moves far more than most is over as quickly, so its error counts for less.
	const usualMotion = 4 // times the mean
	f.changeError += float64(whole * min(ratio(usualMotion*f.motion/f.count, math.Abs(fine.change)), 1))
	f.changeMissed += missed
	whole, missed = errorsOf(seen[0].area, seen[1].area, fine.area, float64(slack*stepMS))
	f.areaError += whole
	f.areaMissed += missed
	if fine.change > 0 {
		f.risingMissed += float64(missed / stepMS * fine.change)
	}
	for i := range f.peakErrors {
		f.peakErrors[i] += sizeBeyond(seen[i].peak-fine.peak, slack)
	}
}

// errorsOf returns the error of a whole step, and that of its halves beyond what they may leave of it.
func errorsOf(whole, halves, fine, slack float64) (ofWhole, missed float64) {
	ofWhole = sizeBeyond(whole-fine, slack)
	if math.IsInf(ofWhole, 1) {
		return ofWhole, ofWhole
	}
	return ofWhole, max(sizeBeyond(halves-fine, slack)-float64(mostLeftByHalves*ofWhole), 0)
}

// sizeBeyond is +Inf for NaN.
func sizeBeyond(x, slack float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return max(math.Abs(x)-slack, 0)
}

// size returns the usual size of the quantity, in an audit of so many intervals.
func (f *finding) size(kind quantityKind, intervals float64) float64 {
	const rangeInSDs = 3 // about that of a potential which runs from its reset to its threshold
	switch kind {
	case ofHazard:
		return min(f.motion/intervals, 1)
	case ofDrive:
		return f.motion / intervals
	}
	return rangeInSDs * math.Sqrt(f.squares/f.count)
}

// missed returns all that the halves do not mend, in the quantity's usual size.
func (f *finding) missed(kind quantityKind, intervalMS, intervals float64) float64 {
	size := f.size(kind, intervals)
	total := f.changeMissed + f.areaMissed/intervalMS
	if kind == ofSpike || kind == ofHazard {
		total += ratio(f.risingMissed, size)
	}
	if kind == ofSpike || kind == ofRearm { // a single peak may lie anywhere in its step, so only their sum can be judged
		_, missed := errorsOf(f.peakErrors[0], f.peakErrors[1], 0, 0)
		total += missed
	}
	return ratio(total, size)
}

// relativeError returns that of the whole steps: in the changes, and for a variable in its mean over the steps.
func (f *finding) relativeError(kind quantityKind, totalMS float64) float64 {
	switch kind {
	case ofSpike, ofRearm:
		return 0
	case ofVariable:
		return max(ratio(f.changeError, f.motion), ratio(f.areaError/totalMS, math.Sqrt(f.squares/f.count)))
	}
	return ratio(f.changeError, f.motion)
}

// ratio is 0 for 0/0, and never NaN or infinite.
func ratio(part, whole float64) float64 {
	const beyondDoubt = 1e6
	if part == 0 {
		return 0
	}
	if r := part / whole; r < beyondDoubt {
		return r
	}
	return beyondDoubt
}
