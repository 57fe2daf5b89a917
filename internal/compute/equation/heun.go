package equation

import "slices"

// heun is Heun's method: the drift is the mean of those at the start of the step and at the guess.
type heun struct {
	// datedFromEnd says that a spike is dated from where its step ends.
	datedFromEnd bool
}

func (h heun) move(s *step) *scope { return s.predictAndCorrect(h) }

// predict keeps the first drift in a register, so that correct need not work it out again. A guess
// that is a plain sum gives the drift back for nothing.
func (h heun) predict(s *step, by *increments) *scope {
	isSum := func(v Variable) bool { return v.Low == nil && !s.heldInGuess(v) && !h.keepsEuler(s.cell, v, by.linear) }
	for i, v := range s.cell.Variables {
		if !by.linear && !isSum(v) && by.drift[i].Terms() > 1 {
			by.drift[i] = s.c.Settle(by.drift[i])
		}
	}
	guess, added := s.guess(*by)
	drive := s.drive()
	for i, v := range s.cell.Variables {
		if added[i] && isSum(v) {
			by.drift[i] = guess.Get(v.Name).Minus(s.start.Get(v.Name)).Minus(by.noise[i]).Minus(drive[i])
		}
	}
	return guess
}

func (h heun) correct(s *step, first increments, guess *scope) []value {
	second, _ := s.drifts(s.view(guess, atEnd))
	drift := mean(first.drift, second)
	for i, v := range s.cell.Variables {
		if h.keepsEuler(s.cell, v, first.linear) {
			drift[i] = s.c.Choose(s.c.Compile(s.cell.Spike, guess), first.drift[i], drift[i])
		}
	}
	return drift
}

// keepsEuler reports whether a variable keeps Euler's step where the guess is already past the spike.
// There the level may have run away, as an exponential cell's does, and would spoil the second drift of
// whatever it drives. A variable of the level itself is spoilt only if the spike is dated from it.
func (h heun) keepsEuler(c *Cell, v Variable, linear bool) bool {
	switch {
	case !c.resetsLevel(), h.datedFromEnd && linear:
		return false
	case c.Spike.Mentions(v.Name):
		return h.datedFromEnd
	}
	return slices.ContainsFunc(c.Variables, func(w Variable) bool { return c.Spike.Mentions(w.Name) && v.Drift.Mentions(w.Name) })
}

func (heun) integrate(s *step, rateHz func(view) value) value { return trapezoid(s, rateHz) }
func (heun) restart(*compiler)                                {}
func (heun) order() float64                                   { return 2 }
