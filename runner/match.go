package runner

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"spikesweep/internal/message"
	"spikesweep/internal/output/results"
	"spikesweep/runner/internal/checkpoint"
	"spikesweep/runner/internal/match"
	"spikesweep/sweep"
)

// MatchOptions say what Match finds, and where it writes.
type MatchOptions struct {
	// Params are the one to six that are found. The sweep gives their first guesses, and any ranges that they must keep to.
	Params []string
	// To are the columns of a summary that are matched. If it is empty, that is sd_isi_ms.
	To []string
	// Each matches every point by itself. Otherwise all share one value of each parameter.
	Each bool
	// NoPlots leaves out the figure.
	NoPlots bool
	// Dir, Format, Workers and Fresh are as in Options.
	Dir, Format string
	Workers     int
	Fresh       bool
	Warn        func(message string)
	// Progress and Doing are as in Options, but the part that is done is a guess: no one knows how many steps a search will take.
	Progress func(done float64)
	Doing    func(what string)
}

// Match finds the parameters at which the sweep's cell has the statistics of some points. points is a table, or a folder of results.
// If the sweep has a [solve], that gives the cell each point's mean. Match writes the tables match, match_points and matched,
// a figure and a sweep of the matched cells, and returns their paths. If ctx is cancelled, the same call later goes on from there.
func Match(ctx context.Context, s *sweep.Sweep, points string, o MatchOptions) ([]string, error) {
	common := Options{Dir: o.Dir, Format: o.Format, Workers: o.Workers, Warn: o.Warn, Progress: o.Progress, Doing: o.Doing}
	if err := common.complete(); err != nil {
		return nil, err
	}
	o.Format, o.Workers, o.Warn, o.Progress, o.Doing = common.Format, common.Workers, common.Warn, common.Progress, common.Doing
	m, err := newMatching(s.Grid(), points, o)
	if err != nil {
		return nil, err
	}
	f, err := results.Guard(o.Dir, results.Writing{Recordings: true, Files: m.fileNames()})
	if err != nil {
		return nil, err
	}
	for _, warning := range m.grid.Warnings {
		o.Warn(warning)
	}
	m.grid.WarnOfProcessor(o.Warn)
	memo, err := checkpoint.OpenMemo(o.Dir, o.Fresh)
	if err != nil {
		return nil, err
	}
	defer memo.Close()
	if err := m.findAll(ctx, match.NewBench(o.Workers, memo)); err != nil {
		return nil, err
	}
	names, err := m.write(f)
	for i, name := range names {
		names[i] = f.Path(name)
	}
	return names, cmp.Or(err, memo.Tidy())
}

// A search is the points that share their values of the parameters, and what is found of those.
type search struct {
	match.Problem
	// label names its point, if each is matched by itself.
	label string
	found match.Result
}

func (m *matching) findAll(ctx context.Context, bench *match.Bench) error {
	progress := newMatchProgress(m.MatchOptions, len(m.searches))
	tasks, ctx := errgroup.WithContext(ctx)
	tasks.SetLimit(m.Workers)
	for i, s := range m.searches {
		tasks.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.Trying = progress.follow(i, len(s.Points))
			err := m.find(ctx, bench, s)
			if err == nil {
				progress.finish(i)
			}
			return err
		})
	}
	return tasks.Wait()
}

// find gives a cell that cannot be matched its status. A whole curve that cannot is an error.
func (m *matching) find(ctx context.Context, bench *match.Bench, s *search) (err error) {
	if unfit := s.Points[0].Unfit; unfit != "" {
		s.found = match.Unmatched(match.NoData, unfit)
		return nil
	}
	s.found, err = match.Find(ctx, bench, s.Problem)
	s.found.Caveats = append(s.found.Caveats, m.caveats...)
	switch {
	case !errors.Is(err, match.ErrOutOfReach):
		return err
	case m.Each:
		s.found = match.Unmatched(match.OutOfReach, err.Error())
		return nil
	}
	return message.Input("%w", err)
}
