package equation

import "spikesweep/internal/compute/random"

// tabledEvents are the Poisson inputs whose counts are drawn ahead from a table, as noise is. That
// takes a constant rate, and jumps that add up.
type tabledEvents struct {
	noEffect
	cell   *Cell
	inputs []Input
	// blocks has that of each input's counts.
	blocks []int
	// inStages says that jumps enter the method's stages, which keeps a second order. Those of the
	// level never do, so that a spike can be dated at its jump.
	inStages bool
}

// suitsTable reports whether a table is the way to draw an input's counts, each for so long a time.
func suitsTable(c *Cell, in Input, drawMS float64) bool {
	const leastMean = 0.02 // rarer events are quicker to count down to
	rateHz, isStatic := c.fixed(in.RateHz)
	mean := rateHz * drawMS / msPerSecond
	return isStatic && in.addsUp() && mean >= leastMean && mean <= random.MostTabledMean
}

func newTabledEvents(c *Cell, l *layout, inputs []Input, drawMS float64, inStages bool) *tabledEvents {
	t := &tabledEvents{cell: c, inputs: inputs, inStages: inStages}
	for _, in := range inputs {
		mean := c.static(in.RateHz) * drawMS / msPerSecond
		t.blocks = append(t.blocks, l.addBlock(func() filler { return random.NewPoissonTable(mean).Fill }))
	}
	return t
}

// addJumps adds those of the variables whose jumps enter the stages, or those of the others.
func (t *tabledEvents) addJumps(s *step, names *scope, inStages bool, added []value) {
	for j, in := range t.inputs {
		count, _ := s.drawn(t.blocks[j])
		for i, v := range t.cell.Variables {
			entersStages := t.inStages && !t.cell.onLevel(i)
			if jump := in.Jumps[v.Name]; jump != nil && entersStages == inStages {
				added[i] = added[i].Plus(1, s.c.Multiply(s.c.Compile(jump, names), count))
			}
		}
	}
}

func (t *tabledEvents) addDrive(s *step, added []value) { t.addJumps(s, s.start, true, added) }

func (t *tabledEvents) jump(s *step) {
	before := s.end
	added := make([]value, len(t.cell.Variables))
	t.addJumps(s, before, false, added)
	s.end = before.Fork()
	for i, v := range t.cell.Variables {
		if added[i].IsConstant() {
			continue
		}
		if v.Held {
			added[i] = s.c.Multiply(s.free, added[i])
		}
		s.end.Set(v.Name, s.c.Settle(t.cell.clip(s.c, v, before.Get(v.Name).Plus(1, added[i]))))
	}
	for j, in := range t.inputs {
		if t.cell.jumpsLevel(in) {
			count, _ := s.drawn(t.blocks[j])
			s.levelEvents = s.levelEvents.Plus(1, count)
		}
	}
}
