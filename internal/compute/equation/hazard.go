package equation

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// hazard fires a cell by chance, at a rate: when the integral of that rate reaches an exponential variate.
type hazard struct {
	cell *Cell
	// left is the slot of the variate less the integral so far.
	left int
	// sloped says that the method takes the rate as a straight line through the step, and not as constant.
	sloped bool
}

func newHazard(c *Cell, l *layout, sloped bool) *hazard {
	l.useSpikeGenerator()
	return &hazard{cell: c, left: l.addState(), sloped: sloped}
}

func (h *hazard) renew(bank []machine.Row, lane int, g *random.Small) {
	bank[h.left][lane] = g.Exponential()
}

func (h *hazard) test(s *step, _ *scope) verdict {
	before := s.c.Load(h.left)
	spent := s.c.Choose(s.allowed, s.c.Multiply(s.free, s.expectedEvents(h.cell.HazardHz)), zero)
	left := s.c.Settle(before.Minus(spent))
	s.c.Store(h.left, left)
	return verdict{level: zero, bar: left}
}

func (*hazard) testAfter(ev *event) value { return ev.crossed }

func (h *hazard) level(c *compiler, s *scheme) value {
	return s.view(c, s.scope(c), atStart).mean(h.cell.HazardHz).Times(h.cell.StepMS / msPerSecond)
}

func (*hazard) levelNoise(s *scheme, _ view) []value {
	return make([]value, s.noise.sources)
}

// locate solves for where the integral, a straight line or a parabola, met the variate.
func (h *hazard) locate(e *ensemble, at *crossing) {
	before, after := e.earlier()[h.left][at.lane], e.bank()[h.left][at.lane]
	spent, firstRate := before-after, at.from
	if h.sloped && at.free == 1 && finite(spent) {
		discriminant := float64(firstRate*firstRate) + float64(4*(spent-firstRate)*before)
		at.part = min(2*before/(firstRate+math.Sqrt(max(discriminant, 0))), 1)
	} else {
		at.part = lineCrossing(before, -after)
	}
	at.reached = at.part
}

func (*hazard) restsBelow(*scheme) bool { return false }
func (*hazard) order() float64          { return 2 }
