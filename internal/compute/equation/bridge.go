package equation

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// bridge is a threshold on a level with white noise, which also fires by the chance that the level
// crossed between two samples. Between them the level is a Brownian bridge.
type bridge struct {
	threshold threshold
	// survival is a slot. It starts at the reciprocal of a uniform variate, and is multiplied by each
	// step's chance of no crossing. The cell fires when it falls to 1, so an interval takes only one variate.
	survival int
}

func newBridge(c *Cell, l *layout) *bridge {
	l.useSpikeGenerator()
	return &bridge{threshold: threshold{cell: c}, survival: l.addState()}
}

func (b *bridge) renew(bank []machine.Row, lane int, g *random.Small) {
	bank[b.survival][lane] = 1 / g.Uniform()
}

// test leaves out the jumps at the end of the step, which are no part of the bridge.
func (b *bridge) test(s *step, _ *scope) verdict {
	survival := s.c.Settle(s.c.Multiply(s.c.Load(b.survival), s.c.Choose(s.allowed, b.chanceOfNoCrossing(s), one)))
	s.c.Store(b.survival, survival)
	return verdict{level: one, bar: survival}
}

// chanceOfNoCrossing is that of the level staying below 0 throughout the step. If the step has two
// draws, the bridge passes through the middle that they give it.
func (b *bridge) chanceOfNoCrossing(s *step) value {
	c := s.c
	from, to := c.Level(s.cell.Spike, s.start), c.Level(s.cell.Spike, s.moved)
	var variance, offLine value // of one draw's time; and how far the middle lies off the straight line
	for source, strength := range b.levelNoise(c, s.scheme, s.justInside(s.start, atStart)) {
		if strength.Number() == 0 {
			continue
		}
		_, difference := s.drawn(s.scheme.noise.blocks[source])
		variance = variance.Plus(s.rootDrawMS()*s.rootDrawMS(), c.Multiply(strength, strength))
		offLine = offLine.Plus(s.rootDrawMS()/2, c.Multiply(strength, difference))
	}
	variance = c.Multiply(variance, s.free)
	offLine = c.Multiply(offLine, s.rootFree)
	if s.scheme.drawsPerStep == 1 {
		return staysBelow(c, from, to, variance)
	}
	middle := from.Plus(1, to).Times(0.5).Plus(1, offLine)
	return c.Multiply(staysBelow(c, from, middle, variance), staysBelow(c, middle, to, variance))
}

// staysBelow is the chance that a Brownian bridge of some variance, from a below 0 to b below, never
// reaches 0: 1 - exp(-2ab/variance) (Giraudo & Sacerdote 1999).
func staysBelow(c *compiler, from, to, variance value) value {
	const leastVariance = 1e-300 // so that a step without noise does not give 0/0
	gaps := c.Multiply(c.Apply(machine.Least, zero, from), c.Apply(machine.Least, zero, to))
	return one.Minus(c.Exp(c.Divide(gaps, variance.Plus(1, constant(leastVariance))).Times(-2)))
}

// levelNoise takes the slope of a level that is not linear from a small move along each source.
func (b *bridge) levelNoise(c *compiler, s *scheme, names *scope) []value {
	const partOfStepNoise = 1e-3 // small beside a step's noise, and large beside rounding
	cell, noise := s.cell, s.noise
	level := c.Level(cell.Spike, names)
	strengths := noise.strengths(c, names)
	onLevel := make([]value, noise.sources)
	if s.layout.isLinear(c, level) {
		for i, term := range noise.terms {
			if cell.onLevel(term.variable) {
				onLevel[term.source] = onLevel[term.source].Plus(level.Weight(c.Load(term.variable)), strengths[i])
			}
		}
		return onLevel
	}
	nudge := partOfStepNoise * math.Sqrt(cell.StepMS)
	for source := range onLevel {
		nudged, moves := names.Fork(), false
		for i, term := range noise.terms {
			if name := cell.Variables[term.variable].Name; term.source == source && cell.onLevel(term.variable) {
				nudged.Set(name, names.Get(name).Plus(nudge, strengths[i]))
				moves = true
			}
		}
		if moves {
			onLevel[source] = c.Settle(c.Level(cell.Spike, nudged)).Minus(c.Settle(level)).Times(1 / nudge)
		}
	}
	return onLevel
}

func (b *bridge) testAfter(ev *event) value          { return b.threshold.testAfter(ev) }
func (b *bridge) level(c *compiler, s *scheme) value { return b.threshold.level(c, s) }
func (b *bridge) locate(e *ensemble, at *crossing)   { b.threshold.locate(e, at) }
func (*bridge) restsBelow(*scheme) bool              { return false }
func (*bridge) order() float64                       { return 2 }

// findFirst finds where a level that ended the step at some value first reached 0.
func (at *crossing) findFirst(e *ensemble, to float64) {
	variance := float64(at.levelVariance * at.free * e.cell.StepMS)
	at.part = drawHittingTime(e.rng, -at.from, to, variance)
	at.reached = at.part
	at.gap = -(at.from + float64(at.part*(to-at.from)))
}

// drawHittingTime returns the part of a step at which a Brownian bridge of some variance first meets a
// level, given that it does. It starts so far below, and ends so far above, or below. That part over
// the rest is inverse Gaussian, and is drawn as Michael, Schucany & Haas (1976) do.
func drawHittingTime(rng *random.Stream, below, above, variance float64) float64 {
	if !(variance > 0 && below > 0 && finite(above)) {
		return lineCrossing(below, above)
	}
	z := rng.NormFloat64()
	ends, spread := float64(below*math.Abs(above)), float64(z*z*variance/2)
	odds := below * below / (ends + spread + math.Sqrt(spread*(spread+float64(2*ends))))
	if rng.Float64()*(below+float64(math.Abs(above)*odds)) > below {
		odds = below * below / (above * above * odds)
	}
	return lineCrossing(odds, 1)
}
