package equation

import (
	"math"
)

// A thinning takes back those of an input's events that came after a spike, in the step that it cut short.
// To keep a part of each jump, as the straight line through the step does, would lose some of their variance.
type thinning struct {
	// variables are those that it is for; it does nothing if there are none. Slots have what the step's
	// events added to each, and their number.
	variables, added []int
	count            int
}

// newThinning leaves out the variables of the level, whose jumps the rule dates, and those that a spike sets anew.
func newThinning(c *Cell, l *layout, in Input) (t thinning) {
	for i, v := range c.Variables {
		if in.Jumps[v.Name] != nil && !c.onLevel(i) && c.mattersAtSpike(v) {
			t.variables = append(t.variables, i)
			t.added = append(t.added, l.addScratch())
		}
	}
	if t.variables != nil {
		t.count = l.addScratch()
	}
	return t
}

// note has a program set the slots, given the number of events and what they add to a variable.
func (t thinning) note(count value, added func(variable int) value, set func(slot int, to value)) {
	for i, variable := range t.variables {
		set(t.added[i], added(variable))
	}
	if t.variables != nil {
		set(t.count, count)
	}
}

// apply mends a lane that has been taken back along the straight line, to a part of its step.
func (t thinning) apply(e *ensemble, lane int, part float64) {
	bank := e.bank()
	n := bank[t.count][lane]
	if n == 0 {
		return
	}
	excess := drawBinomial(e.between(lane), n, part)/n - part
	for i, variable := range t.variables {
		bank[variable][lane] += float64(excess * bank[t.added[i]][lane])
	}
}

func drawBinomial(rng source, n, chance float64) (count float64) {
	const mostOneByOne = 32 // past which only the mean and the variance matter
	if n > mostOneByOne {
		return min(max(float64(n*chance)+float64(math.Sqrt(n*chance*(1-chance))*rng.NormFloat64()), 0), n)
	}
	for range int(n) {
		if rng.Float64() < chance {
			count++
		}
	}
	return count
}
