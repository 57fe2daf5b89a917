package simulate

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// A Query asks for some columns of a point's row, as a search for parameters needs them many times over.
type Query struct {
	Columns []string
	// Salt keeps its noise apart from that of other queries, and of the row.
	Salt string
	// WantedMS, if not 0, is the mean interval that is sought. A much slower cell gets fewer intervals.
	WantedMS float64
	// Thorough asks for the correlation of the errors, and for the checks that a row gets.
	Thorough bool
}

// A Reading answers a Query. Checkpoints store it by the names of its fields.
type Reading struct {
	// Values and Errors have one for each column. Values is nil if the cell is silent or diverges.
	Values, Errors []float64
	// Correlation is that of the errors, by rows. It is nil unless the query was thorough.
	Correlation []float64
	// Intervals counts those, or trials. It is 0 if theory gave the values.
	Intervals float64
	// StepMS is the step, if that was chosen.
	StepMS float64
	// Status and Caveat are the row's, if the query was thorough.
	Status, Caveat string
}

// ReadTheory returns the reading of a point by its exact theory. known is false if some column has none.
func ReadTheory(ctx context.Context, p point.Point, q Query) (r Reading, known bool, err error) {
	if p.Measure.Trials() || !AreMoments(q.Columns) {
		return r, false, nil
	}
	t, err := exactTheory(ctx, p, q.WantedMS)
	if errors.Is(err, errNoTheory) || err == nil && p.Own && !(t.MeanMS > 0 && t.SDMS > 0) {
		return r, false, nil
	} else if err != nil {
		return r, false, err
	}
	if t.Below != nil && t.Below(p.MaxMS()) < 0.5 {
		return r, true, nil
	}
	gapMS := t.MeanMS
	if t.UncensoredMeanMS > 0 {
		gapMS = t.UncensoredMeanMS
	}
	values := map[string]float64{column.Mean: t.MeanMS, column.SD: t.SDMS, column.CV: t.SDMS / t.MeanMS, column.Rate: 1000 / gapMS}
	for _, name := range q.Columns {
		r.Values = append(r.Values, portmath.Round(values[name], theoryDigits))
	}
	r.Errors = make([]float64, len(r.Values))
	return r, true, nil
}

// Moments are the columns that need no more than the mean and the SD, and so can be read by theory.
var Moments = []string{column.Mean, column.Rate, column.SD, column.CV}

// AreMoments reports whether some columns are all among Moments.
func AreMoments(columns []string) bool {
	return !slices.ContainsFunc(columns, func(name string) bool { return !slices.Contains(Moments, name) })
}

// Read simulates a point that has no goal.
func (w *Worker) Read(ctx context.Context, p point.Point, q Query) (Reading, error) {
	p.Measure = measureFor(p.Measure, q.Columns)
	p.Precision = 0
	p.StepMeant = p.StepMeant || !q.Thorough
	plan, err := w.prepareReading(ctx, p, q)
	if err != nil || plan.Early != nil {
		return Reading{}, err
	}
	var total stats.Tally
	for done := int64(0); done < plan.Chunks; {
		tallies, err := w.nextChunks(ctx, plan, done)
		if errors.Is(err, models.ErrDiverged) {
			return Reading{}, nil
		} else if err != nil {
			return Reading{}, err
		}
		for _, tally := range tallies {
			total.Merge(tally)
			done++
		}
	}
	if !q.Thorough {
		return plan.reading(plan.Result(&total), q), ctx.Err()
	}
	result, err := w.Finish(ctx, plan, &total)
	if err != nil {
		return Reading{}, err
	}
	if !p.StepMeant {
		result.ApplyStepVerdict()
	}
	return plan.reading(result, q), nil
}

// measureFor leaves out what costs time, and gives none of some columns.
func measureFor(m stats.Options, columns []string) stats.Options {
	unneeded := []stats.Key{stats.TraceMS.Key, stats.KeepIntervals.Key, stats.FanoWindowsMS.Key}
	isPlain := func(name string) bool {
		return strings.HasPrefix(name, column.SerialPrefix) || slices.Contains(Moments, name)
	}
	if !m.Trials() && !slices.ContainsFunc(columns, func(name string) bool { return !isPlain(name) }) {
		unneeded = append(unneeded, stats.WithSpectrum.Key, stats.State.Key, stats.AtSpike.Key, stats.Against.Key, stats.LockHz.Key, stats.CountStart.Key)
	}
	for _, key := range unneeded {
		m = m.With(key, key.Default)
	}
	return m.With(stats.WithTheory.Key, false)
}

func (w *Worker) prepareReading(ctx context.Context, p point.Point, q Query) (*Plan, error) {
	const mostSlower, leastIntervals = 3, 256
	var pieces *pieces
	if q.Thorough || !haveErrors(p.Measure, q.Columns) {
		pieces = newPieces(q.Columns)
	}
	plan, err := w.prepare(ctx, p, nil, []byte(q.Salt), pieces)
	if err != nil || q.WantedMS == 0 || q.Thorough || plan.meanMS <= mostSlower*q.WantedMS || p.Intervals <= leastIntervals {
		return plan, err
	}
	p.Intervals = max(int64(float64(p.Intervals)*q.WantedMS/plan.meanMS), leastIntervals)
	return w.prepare(ctx, p, nil, []byte(q.Salt), pieces)
}

func haveErrors(m stats.Options, columns []string) bool {
	all := column.Names(stats.Columns(m))
	return !slices.ContainsFunc(columns, func(name string) bool { return !slices.Contains(all, column.SE(name)) })
}

func (p *Plan) reading(result *stats.Result, q Query) (r Reading) {
	if result.Status == stats.Silent {
		return r
	}
	r.Intervals = result.Get(p.settings.SizeColumn())
	errors, correlation := p.pieces.scatter(len(q.Columns))
	for i, name := range q.Columns {
		r.Values = append(r.Values, result.Get(name))
		if se := result.Get(column.SE(name)); !math.IsNaN(se) {
			errors[i] = se
		}
	}
	r.Errors = errors
	if p.step != nil {
		r.StepMS = p.step.ms
	}
	if q.Thorough {
		r.Correlation = correlation
		r.Status, r.Caveat = result.Status, strings.Join(result.Caveats, ". ")
	}
	return r
}
