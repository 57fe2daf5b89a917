package runner

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
	"spikesweep/runner/internal/simulate"
	"spikesweep/sweep"
)

// WholeTrains returns an unbroken train for each row of a folder of results whose cell has memory, and which keeps intervals.
// Such a row is measured on many short trains. This one is simulated afresh, with as many intervals as the row keeps, and is the same
// at every call. The spikes are in ms from the first, by the row's point. own are the models of your own that the sweep names.
func WholeTrains(ctx context.Context, dir string, own ...models.Model) (map[string][]float64, error) {
	d, err := results.Open(dir)
	if err != nil {
		return nil, err
	}
	s, err := sweep.Parse("the sweep of "+dir, []byte(d.Sweep), sweep.Options{Models: own, Dir: dir})
	if err != nil {
		return nil, err
	}
	summary, err := d.Summary(append(d.Solved, column.Point, column.Mean, point.StepParam)...)
	if err != nil {
		return nil, err
	}
	rowOf := map[string]int{}
	for row := range summary.Len() {
		rowOf[summary.Get(column.Point).Text(row)] = row
	}
	grid, trains := s.Grid(), make([][]float64, summary.Len())
	tasks, ctx := errgroup.WithContext(ctx)
	tasks.SetLimit(Cores())
	for i := range grid.Len() {
		p := grid.Point(i)
		if row, isThere := rowOf[p.ID()]; isThere && stats.KeepIntervals.Of(p.Measure) > 0 {
			delete(rowOf, p.ID())
			tasks.Go(func() (err error) {
				trains[row], err = wholeTrain(ctx, p, summary, row)
				return err
			})
		}
	}
	err = tasks.Wait()
	byPoint := map[string][]float64{}
	for row, train := range trains {
		if train != nil {
			byPoint[summary.Get(column.Point).Text(row)] = train
		}
	}
	return byPoint, err
}

// wholeTrain takes from a row of the summary what its run found: the solved value, and the step.
func wholeTrain(ctx context.Context, p point.Point, summary table.Frame, row int) ([]float64, error) {
	meanMS := summary.Get(column.Mean).Number(row)
	if math.IsNaN(meanMS) {
		return nil, nil
	}
	if p.Solve != nil {
		p = p.With(summary.Get(p.Solve.Param).Number(row))
	}
	if p.AutoStep() {
		p = p.WithStep(summary.Get(point.StepParam).Number(row))
	}
	if cell, err := p.Cell(); err != nil || cell.MemoryMS == 0 {
		return nil, err
	}
	return simulate.NewWorker(kernel.Choose(false)).WholeTrain(ctx, p, meanMS, int(stats.KeepIntervals.Of(p.Measure)))
}
