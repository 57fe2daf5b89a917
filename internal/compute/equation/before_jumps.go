package equation

// beforeJumps is the rule of a cell on a grid that is tested once it has moved, and before the step's jumps. So a jump
// can fire it only in the next step, after a step's decay. The reset still comes after the jumps.
type beforeJumps struct{ threshold }

func (b beforeJumps) test(s *step, _ *scope) verdict { return b.threshold.test(s, s.moved) }

func (beforeJumps) testAfter(ev *event) value { return ev.crossed }

// heldAtSpike comes before the other inputs of such a cell. One that has met its condition is refractory already,
// so its held variables take no jump.
type heldAtSpike struct{ noEffect }

func (heldAtSpike) jump(s *step) {
	s.free = s.c.Choose(s.c.Compile(s.cell.Spike, s.moved), zero, s.free)
}

func (heldAtSpike) order() float64 { return 1 }
