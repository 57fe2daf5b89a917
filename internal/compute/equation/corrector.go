package equation

import (
	"slices"

	"spikesweep/internal/compute/expression"
)

// A corrector is a method that moves all the variables together, by a prediction and a correction.
type corrector interface {
	// predict returns the guess, from the increments at the start. It may put those in a form that is cheaper to use again.
	predict(s *step, by *increments) (guess *scope)
	// correct returns what the drift adds to each variable.
	correct(s *step, first increments, guess *scope) []value
}

// increments are what a whole step would add to each variable.
type increments struct {
	drift, noise []value
	// linear says that every drift is linear in the state, so that any number of stages fold to one sum.
	linear bool
}

// predictAndCorrect is a corrector's move.
func (s *step) predictAndCorrect(m corrector) *scope {
	var by increments
	by.drift, by.linear = s.drifts(s.view(s.start, atStart))
	by.noise = s.noise(s.view(s.start, atStart))
	guess := m.predict(s, &by)
	if s.cell.Stratonovich {
		by.noise = mean(by.noise, s.noise(s.view(guess, atEnd)))
	}
	by.drift = m.correct(s, by, guess)
	return s.stage(by, func(v Variable) bool { return v.Held })
}

// drifts returns what a step at the drift of a view adds to each variable, and whether all are linear.
func (s *step) drifts(at view) (added []value, linear bool) {
	linear = true
	for _, v := range s.cell.Variables {
		drift := at.mean(v.Drift)
		added = append(added, drift.Times(s.cell.stepInUnits()))
		linear = linear && s.scheme.layout.isLinear(s.c, drift)
	}
	return added, linear
}

// stage returns the scope at the end of the step, after some increments. held says which variables move only in its free part.
func (s *step) stage(by increments, held func(Variable) bool) *scope {
	end := s.start.Fork()
	drive := s.drive()
	s.scheme.bindClocks(s.c, end, atEnd)
	for i, v := range s.cell.Variables {
		from, steady := s.start.Get(v.Name), by.drift[i].Plus(1, drive[i])
		to := from.Plus(1, steady).Plus(1, by.noise[i])
		switch {
		case held(v) && s.cell.holdEndsWithinStep():
			to = from.Plus(1, s.c.Multiply(s.free, steady)).Plus(1, s.c.Multiply(s.rootFree, by.noise[i]))
		case held(v):
			to = s.c.Choose(s.free, to, from)
		}
		end.Set(v.Name, s.scheme.boundaries[i].confine(s, to))
	}
	return end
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
