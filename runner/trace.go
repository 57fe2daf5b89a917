package runner

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/message"
	"spikesweep/internal/output/folder"
	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/runner/internal/simulate"
	"spikesweep/sweep"
)

// TraceOptions say what Trace draws.
type TraceOptions struct {
	// Rows are of the sweep. Up to three of them are drawn; nil chooses from all.
	Rows []int
	// MS is the length of the traces. 0 stands for the sweep's trace_ms, a trial, or 500.
	MS float64
	// Format is "png", the default, "svg" or "pdf".
	Format string
	// Panels, if not empty, names what is traced: the variables and named parts of each panel.
	Panels [][]string
	// Warn, if not nil, is told why a cell diverges.
	Warn func(message string)
}

// Trace returns a picture of the variables and spikes of a few rows, without running the sweep.
func Trace(ctx context.Context, s *sweep.Sweep, o TraceOptions) ([]byte, error) {
	grid, spec := s.Grid(), plotspec.Spec{Kind: plotspec.Trace, Format: o.Format, Panels: o.Panels}
	spec.Labels = grid.Look.Labels
	var err error
	spec.Complete(figure.Kinds(), nil, func(key, problem string) { err = message.Input("%s: %s", key, problem) })
	points, problem := traced(grid, o)
	if err = cmp.Or(err, problem); err != nil {
		return nil, err
	}
	if err := traceOnly(slices.Concat(o.Panels...), points); err != nil {
		return nil, err
	}
	rows := make([]results.Row, len(points))
	tasks, ctx := errgroup.WithContext(ctx)
	for i, p := range points {
		tasks.Go(func() (err error) {
			rows[i] = results.Row{Labels: p.Labels(), Measure: p.Measure}
			rows[i].Result, err = simulate.NewWorker(kernel.Choose(false)).Trace(ctx, p)
			return err
		})
	}
	if err := tasks.Wait(); err != nil {
		return nil, err
	}
	for _, r := range rows {
		if r.Status != stats.OK && o.Warn != nil {
			o.Warn(strings.Join(append([]string{"a point is " + r.Status}, r.Caveats...), ": "))
		}
	}
	return drawApart(grid, rows, spec)
}

// traced returns the points to trace.
func traced(grid *point.Grid, o TraceOptions) (points []point.Point, err error) {
	rows := o.Rows
	for row := 0; o.Rows == nil && row < grid.Len(); row += grid.Replicates {
		rows = append(rows, row)
	}
	if len(rows) == 0 || slices.Min(rows) < 0 || slices.Max(rows) >= grid.Len() || !(o.MS >= 0) {
		return nil, message.Input("a trace needs a length of over 0 ms, and rows from 0 to %d", grid.Len()-1)
	}
	for _, row := range figure.Spread(rows) {
		p := grid.Point(row)
		ms := cmp.Or(o.MS, stats.TraceMS.Of(p.Measure), stats.TrialDurationMS.Of(p.Measure), 500)
		if !point.HasState(p.Model) || p.Own {
			return nil, message.Input("model %q has no state to trace; this is for equations, threshold, afterpotential and integrate_fire", p.Model.Name)
		}
		if !p.AutoStep() && ms/p.Params.Float(point.StepParam) > lanes.MaxSteps {
			return nil, message.Input("a trace of %g ms is over the limit of %.0e steps; shorten it", ms, lanes.MaxSteps)
		}
		p.Measure = p.Measure.With(stats.TraceMS.Key, ms)
		points = append(points, p)
	}
	return points, nil
}

// traceOnly has each point trace those of some names that its cell has. With no names, it leaves the choice to the sweep.
func traceOnly(names []string, points []point.Point) error {
	if len(names) == 0 {
		return nil
	}
	var known []string
	for i, p := range points {
		offered, _ := p.StateNames()
		known = append(known, offered...)
		chosen := slices.DeleteFunc(slices.Clone(offered), func(name string) bool { return !slices.Contains(names, name) })
		if len(chosen) > 0 {
			points[i].Measure = p.Measure.With(stats.State.Key, stats.Names(strings.Join(chosen, " ")))
		}
	}
	slices.Sort(known)
	known = slices.Compact(known)
	for _, name := range names {
		if !slices.Contains(known, name) {
			return message.Input("a panel names %.60q, which is no variable of this cell; %s", name, message.Hint(name, known))
		}
	}
	return nil
}

// drawApart draws some rows through tables in a folder of their own.
func drawApart(grid *point.Grid, rows []results.Row, spec plotspec.Spec) ([]byte, error) {
	path, err := os.MkdirTemp("", "spikesweep")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(path) }()
	f, err := folder.Open(path)
	if err != nil {
		return nil, err
	}
	var ways []stats.Options
	for _, r := range rows {
		ways = append(ways, r.Measure)
	}
	set, err := results.Create(f, table.Arrow, "trace", results.Standard(grid.Columns, ways...), results.Metadata{Sweep: grid.Text, Axes: grid.Axes})
	if err != nil {
		return nil, err
	}
	defer set.Abandon()
	for _, r := range rows {
		set.Add(r)
	}
	if _, err := set.Commit(); err != nil {
		return nil, err
	}
	dir, err := results.Open(path)
	if err != nil {
		return nil, err
	}
	return figure.Draw(dir, spec)
}
