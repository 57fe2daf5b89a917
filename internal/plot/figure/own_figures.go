package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// The kinds of the figures that analyze, fit and match draw. No sweep can ask for them.
const (
	Overview   = "overview"
	Fits       = "fits"
	Response   = "response"
	Cells      = "cells"
	Groups     = "groups"
	Population = "population"
	Tuning     = "tuning"
	Match      = "match"
)

// An ownFigure is one of those. It has its own axes, and takes from a plot only its rows and its look.
type ownFigure struct {
	name string
	// table is one that the results must have, and from is the command that writes it.
	table, from string
	charts      func(*results.Dir, plotspec.Spec) ([]*chart.Chart, error)
}

func ownFigures() []ownFigure {
	return []ownFigure{
		{Overview, results.Rate.Name, "analyze", ofOneRow(overviewCharts)},
		{Fits, results.Fits, "fit", ofOneRow(func(dir *results.Dir, name string) ([]*chart.Chart, error) { return alone(fitsChart(dir, name)) })},
		{Response, stats.PSTH.Name, "analyze with trials", ofOneRow(responseCharts)},
		{Cells, results.Groups.Name, "analyze", func(dir *results.Dir, s plotspec.Spec) ([]*chart.Chart, error) { return alone(cellsChart(dir, s)) }},
		{Groups, results.Groups.Name, "analyze", func(dir *results.Dir, s plotspec.Spec) ([]*chart.Chart, error) { return alone(groupsChart(dir, s)) }},
		{Population, results.Groups.Name, "analyze", populationCharts},
		{Tuning, stats.PSTH.Name, "analyze with trials", func(dir *results.Dir, s plotspec.Spec) ([]*chart.Chart, error) { return alone(tuningChart(dir, s)) }},
		{Match, results.MatchPoints, "match", matchCharts},
	}
}

// AllKinds returns Kinds, and after them those figures.
func AllKinds() plotspec.Kinds {
	all := Kinds()
	for _, f := range ownFigures() {
		all = append(all, plotspec.Kind{Name: f.name})
	}
	return all
}

func alone(c *chart.Chart, err error) ([]*chart.Chart, error) { return []*chart.Chart{c}, err }

// draw also gives the first chart the plot's title, and a lone one its axes.
func (f ownFigure) draw(dir *results.Dir, spec plotspec.Spec) ([]*chart.Chart, error) {
	if !dir.Has(f.table) || dir.Sweep != "" {
		return nil, fmt.Errorf("it is a figure of the results of %s, and these are none; choose another kind", f.from)
	}
	charts, err := f.charts(dir, spec)
	if err != nil {
		return nil, err
	}
	c, setsAxes := charts[0], spec.XRange != nil || spec.YRange != nil || spec.IsLog('x') || spec.IsLog('y')
	c.Title = cmp.Or(spec.Title, c.Title)
	if setsAxes && len(charts) > 1 {
		return nil, errors.New("its panels have different axes, so it takes no log or range; draw one of them by its own kind")
	}
	setAxis(&c.X, spec.IsLog('x'), spec.XRange)
	setAxis(&c.Y, spec.IsLog('y'), spec.YRange)
	return charts, nil
}

func setAxis(a *chart.Axis, log bool, ends []float64) {
	if log && !a.Log {
		a.Log, a.Range = true, nil
	}
	if ends != nil {
		a.Range = ends
	}
}

// ofOneRow draws the first sound row of those that a plot chooses.
func ofOneRow(charts func(dir *results.Dir, name string) ([]*chart.Chart, error)) func(*results.Dir, plotspec.Spec) ([]*chart.Chart, error) {
	return func(dir *results.Dir, spec plotspec.Spec) ([]*chart.Chart, error) {
		v, err := newView(dir, spec, declaration{})
		if err != nil {
			return nil, err
		}
		sound := slices.DeleteFunc(v.rows, func(row int) bool { return v.summary.Get(column.Status).Text(row) != stats.OK })
		if len(sound) == 0 {
			return nil, errors.New("none of its rows has enough spikes")
		}
		all, err := charts(dir, v.caseOf(sound[0]))
		if err == nil && len(sound) > 1 {
			all[0].Note += fmt.Sprintf(" This is the first of %d rows; choose another with \"where\".", len(sound))
		}
		return all, err
	}
}
