package equation

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// bridge is a threshold on a level with white noise, which also fires by the chance that the level
// crossed between two samples.
type bridge struct {
	threshold threshold
	survival  survival
}

func newBridge(c *Cell, l *layout) *bridge {
	return &bridge{threshold: threshold{cell: c}, survival: newSurvival(c.Spike, l, true)}
}

func (b *bridge) renew(bank []machine.Row, lane int, g *random.Small) {
	b.survival.renew(bank, lane, g)
}

// test leaves out the jumps at the end of the step, which are no part of the bridge.
func (b *bridge) test(s *step, _ *scope) verdict {
	return verdict{level: one, bar: b.survival.step(s, s.allowed)}
}

func (b *bridge) levelNoise(s *scheme, at view) []value { return s.levelNoise(s.cell.Spike, at) }

func (b *bridge) testAfter(ev *event) value          { return b.threshold.testAfter(ev) }
func (b *bridge) level(c *compiler, s *scheme) value { return b.threshold.level(c, s) }
func (b *bridge) locate(e *ensemble, at *crossing)   { b.threshold.locate(e, at) }
func (*bridge) restsBelow(*scheme) bool              { return false }
func (*bridge) order() float64                       { return 2 }

// findFirst finds where a level that ended the step at some value first reached 0.
func (at *crossing) findFirst(e *ensemble, to float64) {
	variance := float64(at.levelVariance * at.free * e.cell.StepMS)
	at.part = drawHittingTime(e.between(at.lane), -at.from, to, variance)
	at.reached = at.part
	at.gap = -(at.from + float64(at.part*(to-at.from)))
}

// drawHittingTime returns the part of a step at which a Brownian bridge of some variance first meets a
// level, given that it does. It starts so far below, and ends so far above, or below. That part over
// the rest is inverse Gaussian, and is drawn as Michael, Schucany & Haas (1976) do.
func drawHittingTime(rng source, below, above, variance float64) float64 {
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
