package simulate

import (
	"context"
	"errors"
	"math"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/models"
	"spikesweep/runner/internal/rootfind"
)

// solveByTheory returns errNoTheory if there is none, and if the target is a rate that
// censored time would change, since the theory is of the intervals up to max_isi_ms.
func (s *solver) solveByTheory(search *rootfind.Search) (float64, error) {
	judge, forRate := s.remembering(s.byTheory), s.point.Solve.Column == column.TargetRate
	x, err := search.Find(judge)
	switch {
	case err != nil:
		return x, err
	case math.IsNaN(x) && (s.point.AutoStep() || forRate && s.point.Solve.MeanMS() > s.point.MaxMS()/10):
		return x, errNoTheory
	case math.IsNaN(x):
		return x, nil
	}
	known, err := s.theory(x)
	if err != nil {
		return x, err
	}
	// The error that is allowed is a fifth of the row's, down to the rounding of the theory.
	allowed := 3e-7
	if !theoryOnly(s.point) {
		allowed = max(portmath.Round(known.SDMS/known.MeanMS, 3)/math.Sqrt(expectedIntervals(s.point))/5, allowed)
	}
	if forRate && known.Below != nil && (1-known.Below(s.point.MaxMS()))*s.point.MaxMS()/known.MeanMS > allowed {
		search.Start = x
		return x, errNoTheory
	}
	return s.refine(x, allowed, judge)
}

// refine takes secant steps from a zero of an exact function, while they bring it nearer than allowed.
func (s *solver) refine(x, allowed float64, judge func(float64) (rootfind.Miss, error)) (float64, error) {
	const mostSteps, probe = 4, 1e-4
	at, err := judge(x)
	for step, other := 0, x*(1+probe); step < mostSteps && err == nil && math.Abs(at.Value) > allowed && s.allowed(other); step++ {
		var there, next rootfind.Miss
		if there, err = judge(other); err != nil {
			break
		}
		nearer := portmath.Round(x-at.Value*(other-x)/(there.Value-at.Value), 10)
		if !s.allowed(nearer) {
			break
		}
		if next, err = judge(nearer); err != nil || !(math.Abs(next.Value) < math.Abs(at.Value)) {
			break
		}
		x, at = nearer, next
	}
	return x, err
}

var errNoTheory = errors.New("no exact theory")

// theory returns the exact one of a guess.
func (s *solver) theory(x float64) (*models.Theory, error) {
	if s.last.known != nil && s.last.x == x {
		return s.last.known, nil
	}
	known, err := exactTheory(s.ctx, s.point.With(x), s.point.Solve.MeanMS())
	if err == nil {
		s.last.x, s.last.known = x, known
	}
	return known, err
}

// exactTheory returns that which the simulation follows exactly, or which a row of theory alone states; or errNoTheory.
// The cell's mean interval is thought to be near meanMS.
func exactTheory(ctx context.Context, p point.Point, meanMS float64) (*models.Theory, error) {
	cell, err := stoppableCell(ctx, p)
	if err != nil {
		return nil, err
	}
	if cell.Theory == nil {
		return nil, errNoTheory
	}
	budget := leastBudget
	if cell.StepMS > 0 { // a part of what solving by simulation would cost
		budget = max(budget, float64(min(p.Intervals, 1e6))*meanMS/cell.StepMS/4)
	}
	if theoryOnly(p) {
		budget = theoryRowBudget
	}
	known := cell.Theory(budget)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case known == nil:
		return nil, errNoTheory
	case theoryOnly(p):
		stated, _ := uncensored(*known)
		return &stated, nil
	case known.Approximate && !p.AutoStep():
		return nil, errNoTheory
	}
	return known, nil
}

// theoryDigits are those that a search goes by. Theory can differ in its last bits between processors, and the search must not.
const theoryDigits = 7

func (s *solver) byTheory(x float64) (rootfind.Miss, error) {
	switch known, err := s.theory(x); {
	case err != nil:
		return rootfind.Miss{}, err
	case known.Below != nil && known.Below(s.point.MaxMS()) < 0.5:
		return tooSlow, nil
	case math.IsNaN(known.MeanMS) && known.Approximate: // the passage is too slow for max_isi_ms, or may never come
		return tooSlow, nil
	case known.MeanMS > 0:
		return s.miss(portmath.Round(known.MeanMS, theoryDigits), 0), nil
	}
	return rootfind.Miss{}, errNoTheory
}
