package equation

import (
	"slices"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
)

// rearming is the gate that opens once the condition rearm has held at the end of a step.
type rearming struct {
	cell *Cell
	// armed is a slot, which is then 1.
	armed int
	// noisy says that white noise moves the condition, which then also holds at times that this misses.
	noisy bool
}

func newRearming(c *Cell, l *layout, noisy bool) rearming {
	return rearming{cell: c, armed: l.addState(), noisy: noisy}
}

// isOpen is for the state before the step, so a cell cannot rearm and fire in one.
func (r rearming) isOpen(s *step) value {
	armed := s.c.Load(r.armed)
	s.c.Store(r.armed, s.c.Or(s.c.Compile(r.cell.Rearm, s.end), armed))
	return armed
}

func (r rearming) staysShut(bank []machine.Row, lane int) bool { return bank[r.armed][lane] == 0 }

func (r rearming) begin(c *compiler, initial *scope) {
	c.Store(r.armed, c.Compile(r.cell.Rearm, initial))
}

func (r rearming) restart(c *compiler, reset *scope)     { r.begin(c, reset) }
func (rearming) renew([]machine.Row, int, *random.Small) {}

func (r rearming) order() float64 {
	if r.noisy {
		return native.GridOrder
	}
	return 2
}

// bridgedRearming also opens by the chance that a noisy condition held between two samples, as bridge fires.
type bridgedRearming struct {
	samples  rearming
	survival survival
}

func newBridgedRearming(c *Cell, l *layout) bridgedRearming {
	moves := func(v Variable) bool { return !v.Held && v.Noise != nil && c.Rearm.Mentions(v.Name) }
	return bridgedRearming{samples: newRearming(c, l, true), survival: newSurvival(c.Rearm, l, !slices.ContainsFunc(c.Variables, moves))}
}

func (r bridgedRearming) isOpen(s *step) value {
	armed := s.c.Load(r.samples.armed)
	held := s.c.Or(s.c.AtMost(r.survival.step(s, one), one), s.c.Compile(s.cell.Rearm, s.end))
	s.c.Store(r.samples.armed, s.c.Or(held, armed))
	return armed
}

func (r bridgedRearming) staysShut(bank []machine.Row, lane int) bool {
	return r.samples.staysShut(bank, lane)
}

func (r bridgedRearming) renew(bank []machine.Row, lane int, g *random.Small) {
	r.survival.renew(bank, lane, g)
}

func (r bridgedRearming) begin(c *compiler, initial *scope) { r.samples.begin(c, initial) }
func (r bridgedRearming) restart(c *compiler, reset *scope) { r.samples.restart(c, reset) }

// order is 1, since the gate opens only at the end of the step.
func (bridgedRearming) order() float64 { return 1 }

// rearmsAtThreshold reports whether noise can rearm a cell and fire it again in no time at all. It then
// fires ever faster as the step shrinks.
func (s *scheme) rearmsAtThreshold() bool {
	cell := s.cell
	if cell.Rearm == nil || !s.noise.moves(cell.Spike) || cell.resetsLevel() || cell.RefractoryMS > 0 {
		return false
	}
	c := new(compiler)
	names := s.scope(c)
	spike, rearm := c.Level(cell.Spike, names), c.Level(cell.Rearm, names)
	// If one level is a multiple of the other plus a constant, that constant is rearm's level at the threshold.
	for slot := range cell.Variables {
		if weight := spike.Weight(c.Load(slot)); weight != 0 {
			atThreshold := rearm.Plus(-rearm.Weight(c.Load(slot))/weight, spike)
			return atThreshold.Cancels() && atThreshold.Offset() > -levelRounding
		}
	}
	return false
}
