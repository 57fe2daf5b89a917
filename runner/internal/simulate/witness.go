package simulate

import (
	"fmt"
	"math"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

const (
	// witnessBars is how many error bars a row may lie from its theory. A normal error passes it once in 1.7 million.
	witnessBars = 5
	// A row of n intervals gets 1 + smallRow/n times as many, since its bars are themselves uncertain.
	smallRow = 100
	// theoryAccuracy is the part of the mean to which every theory is good. That of "threshold" is the roughest.
	theoryAccuracy = 2e-4
	// gridError is the part by which a grid's rate must be too high, before unmet silences are blamed.
	gridError = 0.1
	// A theory's SD of so many times both the row's mean and its SD comes of silences that the row lacks.
	unmetSpread = 3
	// An event that was expected so many times goes unseen once in 160,000 rows.
	unseenEvents = 12
)

// A witness holds a row against its cell's theory.
type witness struct {
	row   *stats.Result
	known *models.Theory
	// gridMS is the step of which the row's intervals are multiples, or 0.
	gridMS float64
	// stepError is the part of each value that the time step may explain.
	stepError float64
}

// checkTheory unsettles a row that contradicts its own theory. If a given step may be the cause, that is part of the step's verdict.
func (p *Plan) checkTheory(r *stats.Result, known *models.Theory) {
	switch caveat := contradiction(p.asked, p.cell, r, known); {
	case caveat == "":
	case known.Approximate && !p.asked.AutoStep():
		r.SetStepVerdict(stats.StepVerdict{Caveat: caveat, Unsettled: true})
	default:
		r.Unsettle("%s", caveat)
	}
}

// contradiction words how a row contradicts its own theory, or is "". p is its point, with "auto" still
// in place if the step was chosen.
func contradiction(p point.Point, cell models.Cell, r *stats.Result, known *models.Theory) string {
	w := witness{row: r, known: known, gridMS: cell.StepMS}
	remedy := "raise intervals, since rare long intervals may be missing from the sample"
	names := []string{column.Mean, column.SD, column.Rate}
	switch {
	case p.Own:
		return ""
	case !known.Approximate:
	case p.AutoStep():
		remedy += ", or set a short dt_ms yourself"
	case p.StepMeant:
		return ""
	case p.Params["crossing"] == equation.Continuous:
		w.stepError = mostRelativeError
		remedy = `set dt_ms = "auto", or if this step is the model that you want, step_error = false under [measure]`
	case w.lacksSilences():
		// A grid can be far slower than its limit, but it does not do away with a long tail.
		w.stepError = gridError
		names = []string{column.Rate}
	default:
		return ""
	}
	switch {
	case r.Get(column.Censored) > 0 && cell.MemoryMS == 0 && !known.Approximate:
		remedy = "raise max_isi_ms, so that the longest intervals are waited for"
	case w.lacksSilences():
		remedy = "the cell has rare long silences, of which the trains met too few; " +
			"use the theory, which intervals = 0 gives, or raise intervals and any warmup_ms until they are common"
	}
	for _, name := range names {
		if want := w.expected(name); w.contradicts(name, want) {
			return fmt.Sprintf("%s is %.6g ± %.2g, but its theory gives %.6g; %s", name, r.Get(name), r.Get(column.SE(name)), want, remedy)
		}
	}
	return ""
}

// expected returns what the theory says of a column, or NaN.
func (w witness) expected(name string) float64 {
	switch {
	case name == column.Rate:
		return 1000 / w.known.UncensoredMeanMS
	case w.known.Below == nil && w.row.Get(column.Censored) > 0: // it cannot allow for the cut
		return math.NaN()
	case name == column.Mean:
		return w.known.MeanMS
	}
	return w.known.SDMS
}

// contradicts reports whether a column is further from a value than chance, the theory's accuracy and the step allow.
func (w witness) contradicts(name string, want float64) bool {
	got, n := w.row.Get(name), w.row.Get(column.Intervals)
	bar := w.row.Get(column.SE(name))
	if got > 0 && want > got { // a sample that falls short has too small a bar as well
		bar *= min(want/got, 1+smallRow/math.Sqrt(n))
	}
	// Intervals that all take the same number of steps have no bar, though a few might take one more.
	unseenMS := unseenEvents * w.gridMS / n
	mean := w.row.Get(column.Mean)
	scale, exactness := want, float64(theoryAccuracy*want)+unseenMS/mean*want
	if name == column.SD {
		exactness = float64(theoryAccuracy*mean) + unseenMS*w.gridMS/max(got+want, theoryAccuracy*mean)
		if want < theoryAccuracy*mean { // without noise, the step's error is all the spread there is
			scale = mean
		}
	}
	chance := float64(witnessBars * (1 + smallRow/n) * bar)
	return math.Abs(got-want) > max(chance+exactness, w.stepError*scale)
}

// lacksSilences reports whether the row fires faster than a theory whose spread it comes nowhere near.
func (w witness) lacksSilences() bool {
	seen := max(w.row.Get(column.Mean), w.row.Get(column.SD))
	return w.known.UncensoredSDMS > unmetSpread*seen && w.row.Get(column.Rate) > w.expected(column.Rate)
}

// reviewTheory holds a saved row against the theory of today. Only theories of a vanishing step are worked out again.
func reviewTheory(p point.Point, r *stats.Result) (review stats.TheoryReview) {
	const sameDigits = 1e-5
	if p.Own || !point.HasLimit(p.Model) || r.Status == stats.Unsolved || r.Status == stats.Diverged {
		return review
	}
	if p.Solve != nil {
		p = p.With(r.Get(p.Solve.Param))
	}
	cell, err := p.Cell()
	if err != nil {
		return review
	}
	plan := Plan{point: p, cell: cell, settings: stats.Settings{Options: p.Measure}}
	known := plan.theory(leastBudget)
	if known == nil {
		return review
	}
	if stored := r.Get(column.Theory(column.Mean)); !math.IsNaN(stored) {
		review.Corrected = !(math.Abs(stored/known.UncensoredMeanMS-1) < sameDigits || math.Abs(stored/known.MeanMS-1) < sameDigits)
	}
	if r.Status == stats.OK || r.Status == stats.Censored {
		review.Contradicted = contradiction(p, cell, r, known) != ""
	}
	return review
}
