package simulate

import (
	"math"
	"testing"

	"spikesweep/internal/output/column"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// poissonRow returns a row of n intervals that has exactly the estimates of a Poisson cell.
func poissonRow(meanMS, n float64) *stats.Result {
	r := stats.Empty(stats.OK, int64(n), 0)
	for name, value := range map[string]float64{column.Mean: meanMS, column.SD: meanMS, column.Rate: 1000 / meanMS} {
		r.Set(name, value)
		r.Set(column.SE(name), value/math.Sqrt(n))
	}
	return r
}

func TestAnExactTheoryJudgesEachEstimate(t *testing.T) {
	for name, c := range map[string]struct {
		known models.Theory
		n     float64
		own   bool
		want  string
	}{
		"four bars":           {models.Theory{MeanMS: 10.4, SDMS: 10.4, UncensoredMeanMS: 10.4}, 1e4, false, stats.OK},
		"the mean":            {models.Theory{MeanMS: 10.6, SDMS: 10, UncensoredMeanMS: 10}, 1e4, false, stats.Unsettled},
		"the SD":              {models.Theory{MeanMS: 10, SDMS: 9.4, UncensoredMeanMS: 10}, 1e4, false, stats.Unsettled},
		"the rate":            {models.Theory{MeanMS: 10, SDMS: 10, UncensoredMeanMS: 10.6}, 1e4, false, stats.Unsettled},
		"a Go program's":      {models.Theory{MeanMS: 20, SDMS: 20, UncensoredMeanMS: 20}, 1e4, true, stats.OK},
		"the theory's digits": {models.Theory{MeanMS: 10.001, SDMS: 10.001, UncensoredMeanMS: 10.001}, 1e12, false, stats.OK},
	} {
		r, p := poissonRow(10, c.n), pointOfCell(models.Cell{}, int64(c.n))
		p.Own = c.own
		(&Plan{asked: p}).checkTheory(r, &c.known)
		if r.Status != c.want {
			t.Errorf("%s: the row is %s: %v", name, r.Status, r.Caveats)
		}
	}
}

func TestASavedRowIsReviewedByTodaysTheory(t *testing.T) {
	p := pointOfCell(models.Cell{Theory: func(float64) *models.Theory {
		return &models.Theory{MeanMS: 10, SDMS: 10, UncensoredMeanMS: 10, UncensoredSDMS: 10}
	}}, 1e4)
	p.Model.Name = "equations"
	for want, means := range map[stats.TheoryReview][2]float64{{}: {10, 10}, {Corrected: true}: {10, 9}, {Contradicted: true}: {9, 10}} {
		r := poissonRow(means[0], 1e4)
		r.Set(column.Theory(column.Mean), means[1])
		if got := reviewTheory(p, r); got != want || r.Status != stats.OK {
			t.Errorf("with a mean and theory of %v: got %+v, and the row is %s", means, got, r.Status)
		}
	}
}
