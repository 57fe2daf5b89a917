// Package figure turns tables of results into charts. It reads nothing else.
//
// Each kind of plot is a type in a file of its own, and has a line in kinds. It declares its rules, which package
// plotspec applies, and what it reads; and it draws. Draw makes a view of the results, lets the kind fill in the
// view's chart, and has package chart render that. The figures of recordings and of a match are listed apart, in
// ownFigures, since no sweep describes them. They are made of the same parts.
//
// The terms are:
//   - view: the rows of the summary that one plot shows, with the chart that is being made of them.
//   - group: rows that are drawn alike, and share an entry in the legend.
//   - profile: one row drawn as a whole curve, such as its histogram, from its part of another table.
//   - panel: one of several charts in a file.
//   - in doubt: said of a row that is unsettled, or censored where censoring biases what is plotted.
package figure

import (
	"math"

	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// Draw returns the file of a plot. The results in overlays are laid over it.
// The error says why there is nothing to draw.
func Draw(dir *results.Dir, spec plotspec.Spec, overlays ...*results.Dir) ([]byte, error) {
	charts, columns, err := chartsOf(dir, spec, overlays)
	if err != nil {
		return nil, err
	}
	return chart.Render(dress(charts, spec), columns, charts...)
}

// chartsOf returns those of a plot, and how many stand side by side.
func chartsOf(dir *results.Dir, spec plotspec.Spec, overlays []*results.Dir) (charts []*chart.Chart, columns int, err error) {
	for _, f := range ownFigures() {
		if f.name == spec.Kind {
			charts, err = f.draw(dir, spec)
			return charts, int(math.Ceil(math.Sqrt(float64(len(charts))))), err
		}
	}
	v, err := build(dir, spec, overlays...)
	switch {
	case err != nil:
		return nil, 0, err
	case v.panels != nil:
		return v.panels, v.panelsAcross, nil
	}
	return []*chart.Chart{v.chart}, 1, nil
}

// build returns the view of a plot, with its charts filled in.
func build(dir *results.Dir, spec plotspec.Spec, overlays ...*results.Dir) (*view, error) {
	k, err := kindNamed(spec.Kind)
	if err != nil {
		return nil, err
	}
	v, err := newView(dir, spec, k.declare())
	if err != nil {
		return nil, err
	}
	v.isOverlaid = len(overlays) > 0
	if err := k.draw(v); err != nil {
		return nil, err
	}
	v.noteDoubts() // on the single chart; panels have only the notes that their kind gives them
	for i, other := range overlays {
		if err := v.overlay(k, other, i); err != nil {
			return nil, err
		}
	}
	return v, nil
}
