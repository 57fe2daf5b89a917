package stats

import (
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
)

// says reports whether a caveat begins in any of these ways.
func (r *Result) says(beginnings ...string) bool {
	return slices.ContainsFunc(r.Caveats, func(caveat string) bool {
		return slices.ContainsFunc(beginnings, func(words string) bool { return strings.HasPrefix(caveat, words) })
	})
}

// Checks has a flag for each check that a sound row can fail by chance.
type Checks struct{ Steady, Tail bool }

// A Review holds the alarms of a row against fresh trains of the same cell. An alarm that was chance
// does not come again; one that was not comes more clearly from a larger sample.
type Review struct {
	// Cleared has the alarms that have been found false so far.
	Cleared Checks

	open      Checks
	set       Settings
	contrasts []float64
	moments   *Result
}

// conclusiveContrast needs no review. Chance comes nearest to it where a cell has k odd intervals and
// none falls in the first slice: that gives √k standard errors, and at 14 has a chance of 3·10⁻⁶.
const conclusiveContrast = 14

// NewReview finds the alarms of a row's tally.
func NewReview(row *Tally, set Settings) *Review {
	v := &Review{set: set}
	if steady := part[steadySums](&row.parts); set.StretchMS > 0 && steady.Flooded == 0 {
		v.contrasts = steady.contrasts()
		worst := largest(v.contrasts)
		if worst > conclusiveContrast {
			return v
		}
		v.open.Steady = worst > steadyAlarm
	}
	if row.Intervals > 1 {
		set.Cleared.Tail = true
		v.moments = momentsOf(row, set)
		mean, sd := row.momentBars(set)
		v.open.Tail = v.moments.Status == OK && tailDoubt(row, set, mean, sd) != ""
	}
	return v
}

// Open reports whether an alarm still awaits more trains.
func (v *Review) Open() bool { return v.open != Checks{} }

// Weigh takes all the fresh trains so far, which are so many times the row's. From 4 times on, no alarm stays open.
func (v *Review) Weigh(fresh *Tally, times float64) {
	if v.open.Steady {
		found := v.weighSteady(fresh, times)
		v.open.Steady = found == undecided
		v.Cleared.Steady = found == cleared
	}
	if v.open.Tail {
		found := v.weighTail(fresh, times)
		v.open.Tail = found == undecided
		v.Cleared.Tail = found == cleared
	}
}

type verdict int

const (
	undecided verdict = iota
	upheld
	cleared
)

// weighSteady looks only at the contrasts that raised the alarm, and only in their direction.
func (v *Review) weighSteady(fresh *Tally, times float64) verdict {
	const (
		// Chance passes this once in 2,000.
		upholding = 3.3
		// A drift that would just raise the alarm falls so far short of what it is due once in 700.
		shortfall = 3
		// In so many times the row's trains, such a drift is due 7 standard errors.
		mostTimes = 4
	)
	sums := part[steadySums](&fresh.parts)
	again := math.Inf(-1)
	for i, z := range sums.contrasts() {
		if first := v.contrasts[i]; math.Abs(first) > steadyAlarm {
			again = max(again, z*math.Copysign(1, first))
		}
	}
	due := float64(steadyAlarm * math.Sqrt(times))
	switch {
	case again > upholding, sums.Flooded > 0:
		return upheld
	case again < due-shortfall, times >= mostTimes:
		return cleared
	}
	return undecided
}

// weighTail clears a row that has only met a rare long interval or slow train, which leaves its errors ample.
func (v *Review) weighTail(fresh *Tally, times float64) verdict {
	// So many times the row's sample show a heavy tail more clearly than the row did.
	const enoughTimes = 2
	if fresh.Intervals < 2 {
		return upheld
	}
	// A squared skewness falls as one over the size of the sample. That of the mean is scaled to the row's size.
	// That of the SD is too erratic to be scaled up, so a larger sample must fail as it stands.
	mean, sd := fresh.momentBars(v.set)
	few := mean.skewSquared*times > mostSkewOfMean || sd.skewSquared*min(times, 1) > mostSkewOfSD
	heavy := sd.skewSquared*times > harmlessSkew && heavyTailed(fresh)
	switch {
	case few, heavy, v.misses(fresh):
		return upheld
	case times >= enoughTimes:
		return cleared
	}
	return undecided
}

// misses reports whether the row's mean or SD is further from that of fresh trains than their errors allow.
func (v *Review) misses(fresh *Tally) bool {
	const allowed = 4 // standard errors
	again := momentsOf(fresh, v.set)
	for _, name := range []string{column.Mean, column.SD} {
		miss := v.moments.Get(name) - again.Get(name)
		first, second := v.moments.Get(column.SE(name)), again.Get(column.SE(name))
		if math.Abs(miss) > allowed*math.Sqrt(float64(first*first)+float64(second*second)) {
			return true
		}
	}
	return false
}
