package equation

import (
	"math"
	"slices"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/portmath"
)

// cuts are the lanes whose last step ended early at an event, or at a spike that came before one.
type cuts struct {
	// lanes has a bit for each, and lengths the part of its step that it took.
	lanes   uint64
	lengths machine.Row
}

// dateInStep leaves a lane that has fired at its spike, and returns the part of its last step at which that came.
func (e *ensemble) dateInStep(lane int) float64 {
	steps, _ := e.scheme.timing.date(e, lane, e.refired(lane))
	return steps + 1 - e.sinceSpike(lane)
}

// takeBack puts a lane at a part of its last step, of which it has taken a greater length. It uses the bank within.
func (e *ensemble) takeBack(within []machine.Row, lane int, part, length float64) {
	s, before, after := e.scheme, e.earlier(), e.bank()
	state := s.timing.stateAtCut(e, within, lane, part, length)
	for slot := range e.cell.Variables {
		after[slot][lane] = state[slot][lane]
	}
	for _, clock := range s.clocks {
		after[clock.slot][lane] = before[clock.slot][lane] + part
	}
	s.refractory.setStepsLeft(after, lane, max(s.refractory.stepsLeft(before, lane)-part, 0))
}

// cutAt notes that a lane's last step has ended after so much of a whole one.
func (e *ensemble) cutAt(lane int, length float64) {
	e.cuts.lanes |= 1 << lane
	e.cuts.lengths[lane] = length
	if e.atCut != nil {
		e.atCut(lane, length)
	}
}

// stepOnFromCut lets a lane that has not fired go on from where its step was cut. The rule's variates
// have been spent on the whole step. They have no memory, so fresh ones are as good.
func (e *ensemble) stepOnFromCut(lane int) {
	e.lanes[lane].skipped -= 1 - e.cuts.lengths[lane]
	e.renew(lane)
}

// stateAtCut is exact for a constant drift and noise. The lane steps on from it, so any error would build up.
func (t *continuousTiming) stateAtCut(e *ensemble, within []machine.Row, lane int, part, length float64) []machine.Row {
	before, after := e.earlier(), e.bank()
	t.drawBetween(e, within, lane, part/length, length, e.between(lane))
	held := min(e.scheme.refractory.stepsLeft(before, lane), 1)
	ofFree := 0.0
	if part > held {
		ofFree = (part - held) / (length - held)
	}
	for slot, v := range t.variables {
		if held > 0 && v.held && !v.jumps {
			within[slot][lane] = before[slot][lane] + float64(ofFree*(after[slot][lane]-before[slot][lane]))
		}
	}
	levelJumps := slices.ContainsFunc(t.variables, func(v variableFacts) bool { return v.onLevel && v.jumps })
	if t.staysBelow && !levelJumps && ofFree > 0 {
		t.keepBelow(e, within, lane, ofFree, (length-held)*e.cell.StepMS)
	}
	return within
}

// keepBelow moves a state along the noise, so that its level is that of a path which did not fire in a part of some time.
func (t *continuousTiming) keepBelow(e *ensemble, within []machine.Row, lane int, part, ms float64) {
	var perMS float64
	for source := range t.onLevel {
		perMS += float64(t.onLevel[source][lane] * t.onLevel[source][lane])
	}
	from, to := -e.levelIn(e.earlier(), lane), max(-e.levelIn(e.bank(), lane), 0)
	shift := -drawDistance(e.between(lane), from, to, part, perMS*ms) - e.levelIn(within, lane)
	if !(from > 0 && perMS > 0 && finite(shift)) {
		return
	}
	for i, term := range e.scheme.noise.terms {
		within[term.variable][lane] += t.ofTerm[i][lane] * t.onLevel[term.source][lane] * shift / perMS
	}
	for slot, v := range t.variables {
		within[slot][lane] = v.mirror(within[slot][lane])
	}
}

// drawDistance returns that from a level, a part of the way along a Brownian bridge of some variance that does not
// reach it before its end. That is the length of a bridge in three dimensions, whose ends are so far from the origin,
// at an angle that has the law of von Mises and Fisher.
func drawDistance(rng source, from, to, part, variance float64) float64 {
	const leastConcentration = 1e-9 // below which all angles are alike
	concentration := max(from*to/variance, leastConcentration)
	cos := max(1+portmath.Log(1+float64(rng.Float64()*portmath.Expm1(-2*concentration)))/concentration, -1)
	sd := math.Sqrt(part * (1 - part) * variance)
	x := float64((1-part)*from) + float64(part*to*cos) + float64(sd*rng.NormFloat64())
	y := float64(part*to*math.Sqrt(1-float64(cos*cos))) + float64(sd*rng.NormFloat64())
	z := float64(sd * rng.NormFloat64())
	return math.Sqrt(float64(x*x) + float64(y*y) + float64(z*z))
}
