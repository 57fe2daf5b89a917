package equation

import (
	"math"
	"slices"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/portmath"
)

// continuousTiming dates a spike within its step, and takes the lane back there. The lane steps on from
// that moment, so no time is lost and none is rounded. Between two samples each variable follows a
// straight line, plus a Brownian bridge for each source of noise.
type continuousTiming struct {
	// strengths fills strengthBank, which is cut in two: the strength with which each source moves the
	// level, and that of each term of the noise.
	strengths       *machine.Scalar
	strengthBank    []machine.Row
	onLevel, ofTerm []machine.Row
	// offLine has the bridge of each source at a spike. It is nil if no noisy variable outlasts one.
	offLine []float64

	// crossing is that of the latest spike.
	crossing crossing

	variables []variableFacts
	// staysBelow says that a path which reached the level would have ended its step.
	staysBelow bool
}

// variableFacts are what is asked of a variable at every spike, and so is worked out once.
type variableFacts struct {
	low, high                      float64
	held, onLevel, jumps, reflects bool
}

// mirror brings back a value that a bridge has taken past a bound.
func (v variableFacts) mirror(x float64) float64 {
	if x < v.low {
		return min(float64(2*v.low)-x, v.high)
	}
	if x > v.high {
		return max(float64(2*v.high)-x, v.low)
	}
	return x
}

func (t *continuousTiming) prepare(e *ensemble) {
	cell, noise := e.cell, e.scheme.noise
	c := new(compiler)
	at := e.scheme.view(c, e.scheme.scope(c), atStart)
	for slot, strength := range append(e.scheme.rule.levelNoise(e.scheme, at), noise.strengths(at)...) {
		c.Store(slot, strength)
	}
	t.strengths = machine.NewScalar(c.Program())
	t.strengthBank = make([]machine.Row, noise.sources+len(noise.terms))
	t.onLevel, t.ofTerm = t.strengthBank[:noise.sources], t.strengthBank[noise.sources:]

	outlastsSpike := func(term noiseTerm) bool {
		return cell.mattersAtSpike(cell.Variables[term.variable])
	}
	if slices.ContainsFunc(noise.terms, outlastsSpike) {
		t.offLine = make([]float64, noise.sources)
	}
	for i, v := range cell.Variables {
		facts := variableFacts{held: v.Held, onLevel: cell.onLevel(i)}
		facts.low, facts.high = cell.boundsOf(v)
		facts.reflects = v.Low != nil && noise.movesVariable(i)
		facts.jumps = cell.jumps(v)
		t.variables = append(t.variables, facts)
	}
	t.staysBelow = noise.moves(cell.Spike) && cell.Rearm == nil
}

func (*continuousTiming) cutsSteps() bool { return true }
func (*continuousTiming) order() float64  { return 2 }

func (t *continuousTiming) date(e *ensemble, lane int, refired bool) (steps, ms float64) {
	steps = e.sinceSpike(lane)
	if !refired || e.cell.RefractoryMS > 0 { // or it would fire for ever at one moment
		steps = steps - 1 + t.rewind(e, lane)
	}
	return steps, steps * e.cell.StepMS
}

// rewind takes a lane back to the moment in its last step at which it fired, and returns that as a part of the step.
func (t *continuousTiming) rewind(e *ensemble, lane int) float64 {
	before, after := e.earlier(), e.bank()
	at := &t.crossing
	*at = crossing{}
	at.lane = lane
	at.free = 1 - e.scheme.refractory.stepsLeft(before, lane)
	at.from = e.levelIn(before, lane)
	t.strengths.Run(before, t.strengthBank, lane)
	for source := range t.onLevel {
		at.levelVariance += float64(t.onLevel[source][lane] * t.onLevel[source][lane])
	}
	e.scheme.rule.locate(e, at)
	moment := 1 - float64(at.free*(1-at.part))
	for slot := range t.variables {
		share, v := moment, &t.variables[slot]
		if v.onLevel && (v.held || at.byJumps) {
			share = at.reached
		} else if v.held {
			share = at.part
		}
		end := after[slot][lane]
		switch added, isCoupled := e.scheme.coupled.addedTo(after, slot, lane); {
		case !finite(end):
		case isCoupled: // all its events stand, so that a count stays whole and within its range
			after[slot][lane] = end - float64((1-share)*(end-added-before[slot][lane]))
		default:
			after[slot][lane] = before[slot][lane] + float64(share*(end-before[slot][lane]))
		}
	}
	for i := range e.scheme.thinnings {
		e.scheme.thinnings[i].apply(e, lane, moment)
	}
	if t.offLine != nil {
		t.addBridges(e, lane, float64(at.part*(1-at.part)*at.free*e.cell.StepMS), at)
	}
	for i := range e.scheme.clocks {
		slot := e.scheme.clocks[i].slot
		after[slot][lane] = before[slot][lane] + moment
	}
	return moment
}

// addBridges adds the noise by which the variables stood off their straight lines at the spike: a
// normal of some variance for each source, on condition that together they closed the level's gap.
func (t *continuousTiming) addBridges(e *ensemble, lane int, variance float64, at *crossing) {
	bank, gap := e.bank(), at.gap
	for source := range t.offLine {
		t.offLine[source] = float64(math.Sqrt(variance) * e.between(lane).NormFloat64())
		gap -= float64(t.onLevel[source][lane] * t.offLine[source])
	}
	if at.levelVariance > 0 && variance > 0 {
		for source := range t.offLine {
			t.offLine[source] += t.onLevel[source][lane] * gap / at.levelVariance
		}
	}
	for i, term := range e.scheme.noise.terms {
		bank[term.variable][lane] += float64(t.ofTerm[i][lane] * t.offLine[term.source])
	}
	for slot, v := range t.variables {
		bank[slot][lane] = v.mirror(bank[slot][lane])
	}
}

// stateDuring looks within the step, since the ends of steps alone would weigh a reset too much.
func (t *continuousTiming) stateDuring(e *ensemble, within []machine.Row, lane int, length float64, rng source) []machine.Row {
	return t.stateAt(e, within, lane, rng.Float64(), length, rng)
}

func (t *continuousTiming) stateAt(e *ensemble, within []machine.Row, lane int, part, length float64, rng source) []machine.Row {
	const tries = 8 // for a path below the level; each succeeds at least half the time
	mustBeBelow := t.staysBelow && e.levelIn(e.earlier(), lane) < 0
	for range tries {
		t.drawBetween(e, within, lane, part, length, rng)
		if !mustBeBelow || e.levelIn(within, lane) < 0 {
			break
		}
	}
	return within
}

// drawBetween draws the state after a part of a step, given its ends.
func (t *continuousTiming) drawBetween(e *ensemble, within []machine.Row, lane int, part, length float64, rng source) {
	before, after := e.earlier(), e.bank()
	jumped := rng.Float64() < part
	for _, slot := range e.scheme.layout.state {
		within[slot][lane] = before[slot][lane]
		if finite(after[slot][lane]) {
			within[slot][lane] += float64(part * (after[slot][lane] - before[slot][lane]))
		}
	}
	t.strengths.Run(before, t.strengthBank, lane)
	var bridges [MaxSources + MaxVariables]float32
	for source := range t.onLevel {
		bridges[source] = float32(math.Sqrt(part*(1-part)*length*e.cell.StepMS) * rng.NormFloat64())
	}
	mostlyFree := e.scheme.refractory.stepsLeft(before, lane) < 0.5
	for i, term := range e.scheme.noise.terms {
		if mostlyFree || !t.variables[term.variable].held {
			within[term.variable][lane] += float64(t.ofTerm[i][lane] * float64(bridges[term.source]))
		}
	}
	for slot, v := range t.variables {
		x := within[slot][lane]
		if v.reflects {
			x += float64(part * t.drawUnfolding(e, slot, lane, length, rng))
		}
		switch { // a jump is never half made
		case v.jumps && jumped:
			x = after[slot][lane]
		case v.jumps:
			x = before[slot][lane]
		}
		within[slot][lane] = v.mirror(x)
	}
}

// drawUnfolding returns what takes the end of a reflected variable's step to its mirror image, or 0. A reflected
// path is a free one folded at the bound, and that may have ended on either side of it.
func (t *continuousTiming) drawUnfolding(e *ensemble, slot, lane int, length float64, rng source) float64 {
	v, from, to := t.variables[slot], e.earlier()[slot][lane], e.bank()[slot][lane]
	bound := v.low
	if v.high-to < to-v.low {
		bound = v.high
	}
	var variance float64
	for i, term := range e.scheme.noise.terms {
		if term.variable == slot {
			variance += float64(t.ofTerm[i][lane] * t.ofTerm[i][lane] * length * e.cell.StepMS)
		}
	}
	odds := portmath.Exp(-2 * (from - bound) * (to - bound) / variance)
	if rng.Float64()*(1+odds) < odds {
		return 2 * (bound - to)
	}
	return 0
}
