package simulate

import (
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"spikesweep/internal/stats"
)

// pieces has some columns as each independent piece of a sample gives them. Their scatter shows how the errors
// of the columns are correlated, and gives an error to a column that has none.
type pieces struct {
	columns []string

	mu sync.Mutex
	// ofChunks has the values of each piece, by the Index of their sample.
	ofChunks map[int64][][]float64
}

func newPieces(columns []string) *pieces {
	return &pieces{columns: columns, ofChunks: map[int64][][]float64{}}
}

// measure tallies a chunk's sample, and notes its pieces if the plan wants them.
func (w *Worker) measure(ctx context.Context, p *Plan, sample stats.Sample) (*stats.Tally, error) {
	if p.pieces != nil && !p.isReview {
		if err := p.pieces.add(ctx, &w.meter, p.settings, sample); err != nil {
			return nil, err
		}
	}
	return w.meter.Measure(ctx, p.settings, sample)
}

func (p *pieces) add(ctx context.Context, meter *stats.Meter, set stats.Settings, sample stats.Sample) error {
	var found [][]float64
	for _, piece := range cutUp(sample, set.TrialsInBatch()) {
		tally, err := meter.Measure(ctx, set, piece)
		if err != nil {
			return err
		}
		result := tally.Result(set)
		values := make([]float64, len(p.columns))
		for i, name := range p.columns {
			values[i] = result.Get(name)
		}
		found = append(found, values)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.ofChunks[sample.Index] = found
	return nil
}

// cutUp returns each train of a sample, or equal parts of its one train, or of its batches of trials.
func cutUp(sample stats.Sample, trialsInBatch int) (all []stats.Sample) {
	const partsOfTrials = 32
	if batches := len(sample.Trials) / trialsInBatch; batches > 0 {
		parts := min(batches, partsOfTrials)
		for i := range parts {
			from, to := stats.Cut(batches, parts, i), stats.Cut(batches, parts, i+1)
			all = append(all, stats.Sample{Trials: sample.Trials[from*trialsInBatch : to*trialsInBatch]})
		}
		return all
	}
	if sample.Watch != nil {
		for i := range sample.Watch.Trains {
			one := *sample.Watch
			one.Trains = one.Trains[i : i+1]
			all = append(all, stats.Sample{Watch: &one})
		}
		return all
	}
	for i := range sample.Batches {
		part := func(x []float64) []float64 {
			return x[stats.Cut(len(x), sample.Batches, i):stats.Cut(len(x), sample.Batches, i+1)]
		}
		all = append(all, stats.Sample{Intervals: part(sample.Intervals), Rested: part(sample.Rested), Trains: 1, Batches: 1})
	}
	return all
}

// scatter returns the standard error of each of n columns, and their correlation. Where the pieces lack a column, its
// error is 0, and it is correlated with no other. p may be nil.
func (p *pieces) scatter(n int) (errors, correlation []float64) {
	const fewest = 16
	var all [][]float64
	if p != nil {
		for _, index := range slices.Sorted(maps.Keys(p.ofChunks)) {
			all = append(all, p.ofChunks[index]...)
		}
	}
	errors, correlation = make([]float64, n), make([]float64, n*n)
	scores := make([][]float64, n)
	for i := range n {
		var values []float64
		for _, piece := range all {
			values = append(values, piece[i])
		}
		if m := meanOf(values); len(values) >= fewest && m.squares > 0 {
			errors[i] = m.se()
			for _, x := range values {
				scores[i] = append(scores[i], (x-m.mean)/math.Sqrt(m.squares))
			}
		}
		for j := range i {
			for k := range min(len(scores[i]), len(scores[j])) {
				correlation[i*n+j] += float64(scores[i][k] * scores[j][k])
			}
			correlation[j*n+i] = correlation[i*n+j]
		}
		correlation[i*n+i] = 1
	}
	return errors, correlation
}
