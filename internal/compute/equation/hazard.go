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
	// pieces is nil unless the rate switches. It is compiled at the first spike.
	pieces *hazardPieces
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

// locate solves for where the integral, a broken line, a parabola or a straight line, met the variate.
func (h *hazard) locate(e *ensemble, at *crossing) {
	before, after := e.earlier()[h.left][at.lane], e.bank()[h.left][at.lane]
	spent, firstRate := before-after, at.from
	whole := at.free == 1 && finite(spent)
	switch {
	case whole && h.switchedIn(e, at.lane):
		at.part = h.pieces.partAt(at.lane, before/spent)
	case whole && h.sloped:
		discriminant := float64(firstRate*firstRate) + float64(4*(spent-firstRate)*before)
		at.part = min(2*before/(firstRate+math.Sqrt(max(discriminant, 0))), 1)
	default:
		at.part = lineCrossing(before, -after)
	}
	at.reached = at.part
}

func (*hazard) restsBelow(*scheme) bool { return false }
func (*hazard) order() float64          { return 2 }

// hazardPieces works out the length of each piece of a step, and then the integral of the rate over it.
type hazardPieces struct {
	program *machine.Scalar
	bank    []machine.Row
}

// switchedIn reports whether the rate switched within a lane's last step, and if so leaves its pieces in h.pieces.
func (h *hazard) switchedIn(e *ensemble, lane int) bool {
	if !e.scheme.switching.users[h.cell.HazardHz] {
		return false
	}
	if h.pieces == nil {
		c := new(compiler)
		pieces := e.scheme.view(c, e.scheme.scope(c), atStart).pieces
		for i, p := range pieces {
			c.Store(2*i, p.length)
			c.Store(2*i+1, c.Multiply(p.length, c.Compile(h.cell.HazardHz, p.names)))
		}
		h.pieces = &hazardPieces{machine.NewScalar(c.Program()), make([]machine.Row, 2*len(pieces))}
	}
	h.pieces.program.Run(e.earlier(), h.pieces.bank, lane)
	return h.pieces.bank[0][lane] < 1
}

// partAt returns the part of the step by which a share of its integral had been reached.
func (p *hazardPieces) partAt(lane int, share float64) (part float64) {
	var total float64
	for i := 1; i < len(p.bank); i += 2 {
		total += p.bank[i][lane]
	}
	if !(total > 0) { // as where the state was still at 0
		return share
	}
	left := float64(share * total)
	for i := 0; i < len(p.bank); i += 2 {
		length, integral := p.bank[i][lane], p.bank[i+1][lane]
		if left < integral {
			return part + float64(length*left/integral)
		}
		part += length
		left -= integral
	}
	return 1
}
