package simulate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
	"spikesweep/runner/internal/rootfind"
)

// Solve returns the value of the parameter that meets a point's goal, or NaN if none
// does. All replicates of a point get the same answer.
//
// Where the model has an exact theory, that is solved. Otherwise ever larger samples
// are, until their standard error is half that of the run to come. A row of theory
// alone is solved by whatever theory it has, or not at all.
//
// It goes on from a search, which may be empty, and calls advanced whenever it has added to it.
func (w *Worker) Solve(ctx context.Context, p point.Point, from *Search, advanced func() error) (float64, error) {
	p.Replicate = 0
	start, _, err := p.Start()
	if err != nil {
		return 0, err
	}
	s := &solver{ctx: ctx, worker: w, point: p, identity: p.Identity(), search: from, advanced: advanced}
	search := rootfind.Search{Start: start, Allowed: s.allowed, Scaled: p.Param(p.Solve.Param).Domain != models.Real}
	if x, err := s.solveByTheory(&search); !errors.Is(err, errNoTheory) {
		return x, err
	}
	if theoryOnly(p) {
		return math.NaN(), nil
	}
	const (
		firstSize, growth = 256, 12 // so that the rough searches together cost little beside the last
		mostSize          = 1 << 28 // which bounds what each shard of a very long row must repeat
		overRow           = 4       // times its intervals, for half its standard error
	)
	needed := int64(min(overRow*expectedIntervals(s.point), mostSize))
	s.size = firstSize
	for {
		x, err := search.Find(s.remembering(s.bySimulation))
		if err != nil || math.IsNaN(x) || search.Error() == 0 || s.size >= needed {
			return x, err
		}
		// The sizes are counted down from the last, which is most of the work.
		next := needed
		for next > growth*s.size {
			next /= growth
		}
		search.Start = x
		s.size = max(next, s.size+1)
	}
}

// expectedIntervals is the size of the run to come. One with a precision stops about where the SD of a normal law would meet it.
func expectedIntervals(p point.Point) float64 {
	return min(float64(p.Intervals), 1/(p.Precision*p.Precision))
}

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

// A solver measures by how much the log of the mean interval, or of the time for each spike, misses its target.
type solver struct {
	ctx      context.Context
	worker   *Worker
	point    point.Point
	identity []byte
	size     int64
	search   *Search
	advanced func() error
	// last is the latest theory, which is often asked for twice.
	last struct {
		x     float64
		known *models.Theory
	}
}

func (s *solver) allowed(x float64) bool {
	if !s.point.Param(s.point.Solve.Param).Domain.Allows(x) {
		return false
	}
	_, err := s.point.With(x).Cell()
	return err == nil
}

// tooSlow stands for a cell that is silent, or censored so often that its mean says
// little. tooFast stands for one that diverges.
var (
	tooSlow = rootfind.Miss{Value: math.Inf(1)}
	tooFast = rootfind.Miss{Value: math.Inf(-1)}
)

func (s *solver) miss(mean, se float64) rootfind.Miss {
	if !(mean > 0) {
		return tooFast
	}
	return rootfind.Miss{Value: portmath.Log(mean / s.point.Solve.MeanMS()), Error: se / mean}
}

var errNoTheory = errors.New("no exact theory")

// theory returns that which the simulation follows exactly, or which a row of theory alone states; or errNoTheory.
func (s *solver) theory(x float64) (*models.Theory, error) {
	if s.last.known != nil && s.last.x == x {
		return s.last.known, nil
	}
	cell, err := s.point.With(x).Cell()
	if err != nil {
		return nil, err
	}
	if cell.Theory == nil {
		return nil, errNoTheory
	}
	budget := leastBudget
	if cell.StepMS > 0 { // a part of what solving by simulation would cost
		budget = max(budget, float64(min(s.point.Intervals, 1e6))*s.point.Solve.MeanMS()/cell.StepMS/4)
	}
	if theoryOnly(s.point) {
		budget = theoryRowBudget
	}
	known := cell.Theory(budget)
	switch {
	case known == nil:
		return nil, errNoTheory
	case theoryOnly(s.point):
		stated, _ := uncensored(*known)
		known = &stated
	case known.Approximate && !s.point.AutoStep():
		return nil, errNoTheory
	}
	s.last.x, s.last.known = x, known
	return known, s.ctx.Err()
}

func (s *solver) byTheory(x float64) (rootfind.Miss, error) {
	switch known, err := s.theory(x); {
	case err != nil:
		return rootfind.Miss{}, err
	case known.Below != nil && known.Below(s.point.MaxMS()) < 0.5:
		return tooSlow, nil
	case math.IsNaN(known.MeanMS) && known.Approximate: // the passage is too slow for max_isi_ms, or may never come
		return tooSlow, nil
	case known.MeanMS > 0:
		// Theory can differ in its last bits between processors. The search must not.
		return s.miss(portmath.Round(known.MeanMS, 7), 0), nil
	}
	return rootfind.Miss{}, errNoTheory
}

func (s *solver) bySimulation(x float64) (rootfind.Miss, error) {
	p := s.point.With(x)
	p.Intervals, p.Precision = s.size, 0
	p.Measure = stats.Options{stats.CountWindowMS.Name: stats.CountWindowMS.Low, stats.SerialLags.Name: int64(0)}
	plan, err := s.worker.newPlan(s.ctx, p, s.identity)
	if err != nil {
		return rootfind.Miss{}, err
	}
	plan.settings.Bare = true
	if err := plan.sampler.pilot(s.ctx, s.worker, plan); errors.Is(err, models.ErrDiverged) {
		return tooFast, nil
	} else if err != nil {
		return rootfind.Miss{}, err
	}
	if guess := (Guess{x, s.size}); s.search.Open != guess {
		*s.search = Search{Version: stats.Version, Tried: s.search.Tried, Open: guess, Notes: s.search.Notes}
	}
	total := &s.search.Tally
	for s.search.Chunks < plan.Chunks {
		tallies, err := s.worker.nextChunks(s.ctx, plan, s.search.Chunks)
		if errors.Is(err, models.ErrDiverged) {
			return tooFast, nil
		} else if err != nil {
			return rootfind.Miss{}, err
		}
		for _, tally := range tallies {
			total.Merge(tally)
			s.search.Chunks++
		}
		if err := cmp.Or(s.advanced(), s.ctx.Err()); err != nil {
			return rootfind.Miss{}, err
		}
	}
	if plan.Early == nil && s.point.Solve.Column == column.TargetRate {
		if hz, se := total.RateAndError(plan.settings); hz > 0 {
			return s.miss(1000/hz, 1000/hz*se/hz), nil
		}
		return tooSlow, nil
	}
	if total.Censored >= total.Intervals {
		return tooSlow, nil
	}
	return s.miss(total.MeanAndError(plan.settings)), nil
}

// nextChunks runs the chunk first, and a later one on each worker that is idle.
func (w *Worker) nextChunks(ctx context.Context, plan *Plan, first int64) ([]*stats.Tally, error) {
	team := []*Worker{w}
	for idle := true; idle && first+int64(len(team)) < plan.Chunks; {
		select {
		case other := <-w.Idle:
			team = append(team, other)
		default:
			idle = false
		}
	}
	tallies, errs := make([]*stats.Tally, len(team)), make([]error, len(team))
	var others sync.WaitGroup
	for i := 1; i < len(team); i++ {
		others.Go(func() {
			tallies[i], errs[i] = team[i].Chunk(ctx, plan, first+int64(i))
			w.Idle <- team[i]
		})
	}
	tallies[0], errs[0] = w.Chunk(ctx, plan, first)
	others.Wait()
	return tallies, cmp.Or(errs...)
}
