package equation

import (
	"slices"

	"spikesweep/internal/compute/expression"
)

// A method integrates the drift over a step, by a prediction and a correction.
type method interface {
	// predict returns the guess, from the increments at the start. It may put those in a form that is cheaper to use again.
	predict(s *step, by *increments) (guess *scope)
	// correct returns what the drift adds to each variable.
	correct(s *step, first increments, guess *scope) []value
	// integrate returns the integral over the step of a rate in Hz, once the state has moved.
	integrate(s *step, rateHz func(*scope) value) value
	// order is the power of the step by which its error falls.
	order() float64
}

// guess takes Euler's step. Unless all is linear it adds up each variable, as a drift may use it many
// times; added says which were not one register already.
func (s *step) guess(by increments) (guess *scope, added []bool) {
	guess = s.stage(by, s.heldInGuess)
	added = make([]bool, len(s.cell.Variables))
	for i, v := range s.cell.Variables {
		added[i] = !by.linear && guess.Get(v.Name).Terms() != 1
		if added[i] {
			guess.Set(v.Name, s.c.Settle(guess.Get(v.Name)))
		}
	}
	return guess, added
}

// heldInGuess spares the work of holding a variable whose guess could only reach others that are held, for whole steps.
func (s *step) heldInGuess(v Variable) bool {
	reaches := func(w Variable) bool { return !w.Held && expression.AnyMentions(w.motion(), v.Name) }
	return v.Held && s.cell.hold > 0 && (s.cell.holdEndsWithinStep() || slices.ContainsFunc(s.cell.Variables, reaches))
}
