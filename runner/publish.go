package runner

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/folder"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/internal/stoppable"
	"spikesweep/internal/textfile"
	"spikesweep/runner/internal/checkpoint"
	"spikesweep/runner/internal/simulate"
)

func tables(s *point.Grid) []column.Table { return results.Standard(s.Columns, s.Measures()...) }

// checkRoom refuses, before any work is done, a folder where the outputs would cost the user something.
func checkRoom(s *point.Grid, o Options) error {
	names := results.FileNames(tables(s), o.Format)
	for _, p := range s.Plots {
		if !p.Unasked {
			names = append(names, p.File())
		}
	}
	if copyIsDue(o.Dir, s) {
		names = append(names, results.SweepCopy)
	}
	_, err := results.Guard(o.Dir, results.Writing{Sweep: s.Text, Fresh: o.Fresh, Files: names})
	return err
}

// copyIsDue is false if the sweep is in the folder already, as when it was run from there.
func copyIsDue(dir string, s *point.Grid) bool {
	data, _ := os.ReadFile(filepath.Join(dir, results.SweepCopy))
	text, _ := textfile.Decode(data)
	return string(text) != s.Text
}

// publish writes the outputs, and returns their paths.
func publish(ctx context.Context, s *point.Grid, store *checkpoint.Store, o Options) ([]string, error) {
	defer o.Doing("")
	o.Doing("writing the tables")
	store.Catalogue(o.Dir)
	paths, err := writeOutputs(ctx, s, store, o)
	for i, name := range paths {
		paths[i] = filepath.Join(o.Dir, name)
	}
	return paths, err
}

// writeOutputs writes the tables from the checkpoints, a row at a time, and then the plots.
func writeOutputs(ctx context.Context, s *point.Grid, store *checkpoint.Store, o Options) (files []string, err error) {
	f, err := folder.Open(o.Dir)
	if err != nil {
		return nil, err
	}
	origin := folder.Digest(s.Text)
	set, err := results.Create(f, o.Format, origin, tables(s), results.Metadata{
		Seed: strconv.FormatInt(s.Seed, 10), Sweep: s.Text, Axes: s.Axes, Zipped: s.Zipped, Solved: s.Solved, Sampled: s.Sampled})
	if err != nil {
		return nil, err
	}
	defer set.Abandon()
	troubles, first := map[string]int{}, map[string]string{}
	for row := range s.Len() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p := s.Point(row)
		if !store.Finished(p.Key()) { // as only in the copy that MergeFinished makes
			continue
		}
		result, err := store.Result(p.Key())
		if err != nil {
			return nil, err
		}
		if !p.StepMeant {
			result.ApplyStepVerdict()
		}
		if result.Version < stats.Version && result.MarkOutdated(simulate.Origin(p, result)) {
			troubles[outdated]++
		}
		set.Add(results.Row{Labels: p.Labels(), Measure: p.Measure, Result: result})
		for _, trouble := range troublesOf(p, result) {
			troubles[trouble]++
			if example := exampleOf(trouble, result); first[trouble] == "" && example != "" {
				first[trouble] = "\n  the first: " + example
			}
		}
	}
	if files, err = set.Commit(); err != nil {
		return nil, err
	}
	store.Forget()
	if err := removeOutputs(f, origin); err != nil {
		return files, err
	}
	if copyIsDue(o.Dir, s) {
		if err := f.WriteEditable(origin, results.SweepCopy, s.Text); err != nil {
			return files, err
		}
	}
	for _, t := range advice {
		if n := troubles[t.trouble]; n > 0 {
			o.Warn(fmt.Sprintf("%d of %d rows %s%s", n, s.Len(), t.text, first[t.trouble]))
		}
	}
	plots, err := drawPlots(ctx, f, s, o)
	return append(append(files, plots...), results.SweepCopy), err
}

// drawPlots warns of a plot that cannot be drawn: the tables stand without it.
func drawPlots(ctx context.Context, f *folder.Folder, s *point.Grid, o Options) (files []string, err error) {
	if len(s.Plots) == 0 || o.NoDefaultPlots && !s.ListsPlots {
		return nil, nil
	}
	dir, err := results.Open(o.Dir, o.Format)
	if err != nil {
		return nil, err
	}
	for _, p := range s.Plots {
		if _, err := os.Lstat(f.Path(p.File())); p.Unasked && err == nil && f.Origin(p.File()) != folder.Digest(s.Text) {
			o.Warn(p.File() + " was not drawn, since a file of yours has that name")
			continue
		}
		o.Doing("drawing " + p.File())
		data, err := stoppable.Do(ctx, func() ([]byte, error) { return figure.Draw(dir, p) })
		if ctx.Err() != nil {
			return files, ctx.Err()
		} else if err != nil {
			o.Warn(fmt.Sprintf("%s was not drawn: %v", p.File(), err))
			continue
		}
		if err := f.Write(folder.Digest(s.Text), p.File(), data); err != nil {
			return files, err
		}
		files = append(files, p.File())
	}
	return files, nil
}
