package stats

import (
	"math"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/models"
)

// WithTheory says whether a model's theory is set beside what was measured.
var WithTheory = Typed[bool]{Key{Name: "theory", Default: true}}

// theoryMeasure has no sums or columns. Each measure adds its own theory.
var theoryMeasure = measure{
	keys: []Key{WithTheory.Key},
	reportRevisions: []revision{
		{4, func(_ *Result, of Origin) bool { return of.Theory.Corrected },
			"its theory is wrong, as is any value that was solved by it, since the noise dies out or a term jumps"},
		{4, func(_ *Result, of Origin) bool { return of.Theory.Contradicted }, "it contradicts its theory, and would be unsettled"},
	},
}

// A TheoryReview holds a saved row against the theory of today.
type TheoryReview struct {
	// Corrected says that its theory's columns have changed, and Contradicted that its estimates disagree with the theory.
	Corrected, Contradicted bool
}

// TheoryColumns returns the columns that end a simulated row.
func TheoryColumns() (all []column.Column) {
	for _, c := range Columns(nil) {
		if slices.Contains([]string{column.Mean, column.SD, column.CountMean, column.CountVar}, c.Name) {
			all = append(all, column.Column{Name: column.Theory(c.Name), Label: c.Label + ", theory"})
		}
	}
	return all
}

// AddTheory sets what is known of a cell beside what was measured.
func (r *Result) AddTheory(set Settings, known *models.Theory) {
	for _, m := range measures {
		if m.theory != nil && m.wantedBy(set.Options) {
			m.theory(r, set, known)
		}
	}
}

// element returns a point of a curve that may be nil, or NaN.
func element(curve []float64, i int) float64 {
	if curve == nil || math.IsInf(curve[i], 0) {
		return math.NaN()
	}
	return curve[i]
}
