package equation

import "spikesweep/internal/compute/random"

// tabledEvents are the Poisson inputs whose counts are drawn ahead from a table, as noise is. That
// takes a constant rate, and jumps that add up.
type tabledEvents struct {
	noEffect
	cell   *Cell
	inputs []tabledInput
	// inStages says that jumps enter the method's stages, which keeps a second order. Those of the
	// level never do, so that a spike can be dated at its jump.
	inStages bool
}

type tabledInput struct {
	Input
	// block is that of its counts.
	block    int
	thinning thinning
}

// suitsTable reports whether a table is the way to draw an input's counts, each for so long a time.
func suitsTable(c *Cell, in Input, drawMS float64) bool {
	const leastMean = 0.02 // rarer events are quicker to count down to
	rateHz, isStatic := c.fixed(in.RateHz)
	mean := rateHz * drawMS / msPerSecond
	return isStatic && in.addsUp() && (mean >= leastMean || c.tablesRareEvents && mean > 0) && mean <= random.MostTabledMean
}

func newTabledEvents(c *Cell, l *layout, inputs []tabledInput, drawMS float64, inStages bool) *tabledEvents {
	t := &tabledEvents{cell: c, inputs: inputs, inStages: inStages}
	for i, in := range inputs {
		mean := c.static(in.RateHz) * drawMS / msPerSecond
		inputs[i].block = l.addBlock(func() filler { return random.NewPoissonTable(mean).Fill })
	}
	return t
}

// addJumps adds those of the variables whose jumps enter the stages, or those of the others.
func (t *tabledEvents) addJumps(s *step, names *scope, inStages bool, added []value) {
	for _, in := range t.inputs {
		count, _ := s.drawn(in.block)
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
	for _, in := range t.inputs {
		count, _ := s.drawn(in.block)
		if t.cell.jumpsLevel(in.Input) {
			s.levelEvents = s.levelEvents.Plus(1, count)
		}
		in.thinning.note(count, func(variable int) value {
			v := t.cell.Variables[variable]
			free, _ := s.freeOf(v)
			return s.c.Multiply(free, s.c.Multiply(s.c.Compile(in.Jumps[v.Name], s.start), count))
		}, s.c.Store)
	}
}

// order is 1 if a jump's size changes, since it is then held through the step.
func (t *tabledEvents) order() float64 {
	for _, in := range t.inputs {
		for _, jump := range in.Jumps {
			if !t.cell.isStatic(jump) {
				return 1
			}
		}
	}
	return 2
}
