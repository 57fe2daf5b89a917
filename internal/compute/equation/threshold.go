package equation

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
)

// threshold fires a cell whose condition holds at the end of a step.
type threshold struct {
	cell *Cell
	// samplesOnly says that it sees only where all the step's jumps have left the cell.
	samplesOnly bool
	// noisy says that the level has white noise, and so makes crossings that it misses.
	noisy bool
}

func (t threshold) test(s *step, end *scope) verdict {
	left, right, plain := t.cell.Spike.AtLeast()
	if !plain {
		return verdict{level: s.c.And(s.allowed, s.c.Compile(t.cell.Spike, end)), bar: one}
	}
	level := s.c.Choose(s.allowed, s.c.Compile(left, end), constant(math.NaN()))
	return verdict{level: level, bar: s.c.Compile(right, end)}
}

func (t threshold) testAfter(ev *event) value {
	now := ev.c.And(ev.allowed, ev.c.Compile(t.cell.Spike, ev.after))
	if t.samplesOnly {
		return now
	}
	return ev.c.Or(ev.crossed, now)
}

func (threshold) renew([]machine.Row, int, *random.Small) {}

func (t threshold) level(c *compiler, s *scheme) value { return c.Level(t.cell.Spike, s.scope(c)) }

func (threshold) levelNoise(s *scheme, _ view) []value {
	return make([]value, s.noise.sources)
}

func (threshold) locate(e *ensemble, at *crossing) { at.findFirst(e, e.levelIn(e.bank(), at.lane)) }

// levelRounding is how far below 0 a level must be to have left the condition, whatever the rounding.
const levelRounding = 1e-9

// restsBelow is true if a reset always puts the level at one value below 0, where it stays while it is held.
func (t threshold) restsBelow(s *scheme) bool {
	c := new(compiler)
	before := s.scope(c)
	resting := before.Fork()
	for _, v := range t.cell.Variables {
		reset := c.Compile(v.Reset, before)
		if v.Reset != nil && reset.IsConstant() && (v.Held || t.cell.hold == 0) {
			resting.Set(v.Name, t.cell.clip(c, v, reset))
		}
	}
	return c.Level(t.cell.Spike, resting).Number() <= -levelRounding
}

func (t threshold) order() float64 {
	if t.noisy {
		return native.GridOrder
	}
	return 2
}
