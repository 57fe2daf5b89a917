package analysis

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/folder"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/recordings/fit"
	"spikesweep/internal/recordings/spikefile"
	"spikesweep/internal/stats"
)

// Options say what to find, and where to write it.
type Options struct {
	Dir, Format string
	Measure     stats.Options
	Fit, Plots  bool
	// CellPlots draws each cell even in a population.
	CellPlots bool
	Workers   int
	// Progress, if not nil, is told the part of the cells that is done.
	Progress func(done float64)
}

// A Report is what was found, and the names of the files that hold it.
type Report struct {
	Cells      []*Cell
	Regression *Regression
	Files      []string

	// columns are those of the summary, and conditions those among them that --by adds.
	columns, conditions []column.Column
}

// Run analyses one or more trains.
func Run(ctx context.Context, trains []spikefile.Train, o Options) (*Report, error) {
	if _, err := results.Guard(o.Dir, results.Writing{Recordings: true}); err != nil { // before the work, and again before writing
		return nil, err
	}
	r := &Report{Cells: nameCells(trains)}
	measure := func(ctx context.Context, c *Cell) error { return c.measure(ctx, o.Measure, o.Fit) }
	columns := summaryColumns
	if o.ofTrials() {
		measure = func(ctx context.Context, c *Cell) error { return c.measureTrials(ctx, o.Measure) }
		columns = trialColumns
	}
	if err := r.each(ctx, o, measure); err != nil {
		return nil, err
	}
	r.columns, r.conditions = withConditions(columns(o.Measure), r.Cells)
	var means, sds []float64
	var ids strings.Builder
	for _, c := range r.Cells {
		c.labelConditions(r.conditions)
		ids.WriteString(c.point())
		if c.Status == stats.OK && !o.ofTrials() {
			means, sds = append(means, c.Get(column.Mean)), append(sds, c.Get(column.SD))
		}
	}
	r.Regression = regress(means, sds)

	// Fits stay beside a later analysis of the same trains, and go when the trains change.
	origin := folder.Digest(fmt.Sprint(ids.String(), o.Measure))
	pictures := r.pictures(o)
	names := results.FileNames(r.tables(o), o.Format)
	for _, p := range pictures {
		names = append(names, p.File())
	}
	for _, c := range r.Cells {
		if c.fitted() {
			names = append(names, c.sweepName())
		}
	}
	f, err := results.Guard(o.Dir, results.Writing{Recordings: true, Files: names})
	if err != nil {
		return nil, err
	}
	if err := r.writeSweeps(f, origin); err != nil {
		return nil, err
	}
	if err := r.writeTables(f, origin, o); err != nil {
		return nil, err
	}
	if err := f.Remove(func(_, from string) bool { return !strings.HasPrefix(from, origin) }); err != nil {
		return nil, err
	}
	return r, r.draw(ctx, f, origin, pictures, o)
}

func (c *Cell) point() string { return c.Labels[column.Point].(string) }

func (r *Report) each(ctx context.Context, o Options, do func(context.Context, *Cell) error) error {
	tasks, ctx := errgroup.WithContext(ctx)
	tasks.SetLimit(o.Workers)
	var mu sync.Mutex
	done := 0.0
	for _, c := range r.Cells {
		tasks.Go(func() error {
			defer func() {
				mu.Lock()
				defer mu.Unlock()
				if done++; o.Progress != nil {
					o.Progress(done / float64(len(r.Cells)))
				}
			}()
			if err := ctx.Err(); err != nil {
				return err
			}
			return do(ctx, c)
		})
	}
	return tasks.Wait()
}

func picture(kind, name string) plotspec.Spec {
	return plotspec.Spec{Kind: kind, Name: name, Format: "png"}
}

// picture returns a figure of the cell alone.
func (c *Cell) picture(kind string) plotspec.Spec {
	p := picture(kind, kind+"_"+c.stem)
	p.Where = map[string][]any{column.Case: {c.Name}}
	return p
}

func (r *Report) pictures(o Options) (all []plotspec.Spec) {
	if !o.Plots {
		return nil
	}
	const mostApart = 24
	many := len(r.Cells) > mostApart
	if o.ofTrials() {
		return r.trialPictures(!many || o.CellPlots)
	}
	for _, c := range r.Cells {
		if many && !o.CellPlots {
			break
		}
		if c.Status == stats.OK {
			all = append(all, c.picture(figure.Overview))
		}
		if c.fitted() {
			all = append(all, c.picture(figure.Fits))
		}
	}
	if !slices.ContainsFunc(r.Cells, func(c *Cell) bool { return c.Status == stats.OK }) {
		return all
	}
	if all = append(all, picture(figure.Cells, "mean_vs_sd")); many {
		return append(all, picture(figure.Population, "population"))
	}
	if slices.ContainsFunc(r.Cells, func(c *Cell) bool { return c.groups != nil }) {
		all = append(all, picture(figure.Groups, "mean_vs_sd_groups"))
	}
	return all
}

func (r *Report) draw(ctx context.Context, f *folder.Folder, origin string, pictures []plotspec.Spec, o Options) error {
	if pictures == nil {
		return nil
	}
	dir, err := results.Open(o.Dir, o.Format)
	if err != nil {
		return err
	}
	dir.KeepInMemory()
	var names []string
	for _, p := range pictures {
		names = append(names, p.File())
	}
	if err := f.Claim(origin, names...); err != nil {
		return err
	}
	tasks, ctx := errgroup.WithContext(ctx)
	tasks.SetLimit(o.Workers)
	for _, p := range pictures {
		tasks.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			data, err := figure.Draw(dir, p)
			if err != nil {
				return fmt.Errorf("%s was not drawn: %w; the tables are written", p.File(), err)
			}
			return folder.WriteFile(f.Path(p.File()), data)
		})
	}
	r.Files = append(r.Files, names...)
	return tasks.Wait()
}

func (c *Cell) fitted() bool { return c.Fits != nil && c.Fits[0].Params != nil }

func (c *Cell) sweepName() string { return "fitted_" + c.stem + ".toml" }

// writeSweeps writes, for each cell, the sweep file of its best fit.
func (r *Report) writeSweeps(f *folder.Folder, origin string) error {
	for _, c := range r.Cells {
		if !c.fitted() {
			continue
		}
		best := c.Fits[0]
		text := fmt.Sprintf("# The cell %q as its best fit, %s, to %d intervals\n\nintervals = 1_000_000\n%smax_isi_ms = %.0f\n\n"+
			"[measure]\nisi_bin_ms = %g\n\n[[plot]]\nkind = \"isi_histogram\"\n",
			c.Name, best.Family, len(c.Intervals), best.Cell, fit.MaxMS(slices.Max(c.Intervals)), c.binMS())
		name := c.sweepName()
		if err := f.WriteEditable(origin, name, text); err != nil {
			return err
		}
		r.Files = append(r.Files, name)
	}
	return nil
}
