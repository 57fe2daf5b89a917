package equation

// rearming is the gate that opens once the condition rearm has held.
type rearming struct {
	cell *Cell
	// armed is a slot, which is then 1.
	armed int
}

func newRearming(c *Cell, l *layout) rearming { return rearming{cell: c, armed: l.addState()} }

// isOpen is for the state before the step, so a cell cannot rearm and fire in one.
func (r rearming) isOpen(s *step) value {
	armed := s.c.Load(r.armed)
	s.c.Store(r.armed, s.c.Or(s.c.Compile(r.cell.Rearm, s.end), armed))
	return armed
}

func (r rearming) begin(c *compiler, initial *scope) {
	c.Store(r.armed, c.Compile(r.cell.Rearm, initial))
}

func (r rearming) restart(c *compiler, reset *scope) { r.begin(c, reset) }
