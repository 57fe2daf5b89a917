package equation

// A method integrates the equations over a step.
type method interface {
	// move returns the state at the end. Itô's noise is as it is at the start, and Stratonovich's the mean of
	// there and a guess of the end (Kloeden & Platen 1992).
	move(s *step) *scope
	// integrate returns the integral over the step of a rate in Hz, once the state has moved.
	integrate(s *step, rateHz func(view) value) value
	// restart compiles what a spike does to any state of the method's own.
	restart(c *compiler)
	// order is the power of the step by which its error falls.
	order() float64
}

// trapezoid is integrate for a method of the second order.
func trapezoid(s *step, rateHz func(view) value) value {
	first := rateHz(s.view(s.start, atStart))
	last := rateHz(s.view(s.moved, atEnd))
	return first.Plus(1, last).Times(s.cell.StepMS / (2 * msPerSecond))
}
