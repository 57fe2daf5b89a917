package simulate

import (
	"context"
	"errors"
	"math"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/point"
	"spikesweep/models"
	"spikesweep/runner/internal/rootfind"
)

// Solve returns the value of the parameter that meets a point's goal, or NaN if none
// does. All replicates of a point get the same answer.
//
// Where the model has an exact theory, that is solved. Otherwise ever larger samples
// are, until their standard error is that of the run to come. A row of theory
// alone is solved by whatever theory it has, or not at all.
//
// It goes on from a search, which may be empty, and calls advanced whenever it has added to it.
func (w *Worker) Solve(ctx context.Context, p point.Point, from *Search, advanced func() error) (float64, error) {
	p.Replicate = 0
	start, _, err := p.Start()
	if err != nil {
		return 0, err
	}
	w.within = "solving for " + p.Solve.Param + ": "
	defer func() { w.within = "" }()
	s := &solver{ctx: ctx, worker: w, point: p, identity: p.Noise(), size: byTheory, search: from, advanced: advanced}
	search := rootfind.Search{Start: start, Allowed: s.allowed, Scaled: p.Param(p.Solve.Param).Domain != models.Real}
	if x, err := s.solveByTheory(&search); !errors.Is(err, errNoTheory) {
		return x, err
	}
	if theoryOnly(p) {
		return math.NaN(), nil
	}
	return s.solveBySamples(rootfind.Search{Start: search.Start, Allowed: search.Allowed, Scaled: search.Scaled})
}

// expectedIntervals is the size of the run to come. One with a precision stops about where the SD of a normal law would meet it.
func expectedIntervals(p point.Point) float64 {
	return min(float64(p.Intervals), 1/(p.Precision*p.Precision))
}

// A solver measures by how much the log of the mean interval, or of the time for each spike, misses its target.
type solver struct {
	ctx      context.Context
	worker   *Worker
	point    point.Point
	identity []byte
	// size is the Size of its guesses, and stepMS the step that they take in place of "auto", or 0.
	size     int64
	stepMS   float64
	search   *Search
	advanced func() error
	// last is the latest theory, which is often asked for twice.
	last struct {
		x     float64
		known *models.Theory
	}
}

// at returns the point of a guess.
func (s *solver) at(x float64) point.Point {
	if s.stepMS > 0 {
		return s.point.With(x).WithStep(s.stepMS)
	}
	return s.point.With(x)
}

func (s *solver) allowed(x float64) bool {
	if !s.point.Param(s.point.Solve.Param).Domain.Allows(x) {
		return false
	}
	_, err := s.at(x).Cell()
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
