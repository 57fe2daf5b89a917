// Package figure turns tables of results into charts. It reads nothing else.
package figure

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// A view is the rows of a summary that one plot shows.
type view struct {
	plotspec.Spec
	dir     *results.Dir
	summary table.Frame
	rows    []int
	chart   *chart.Chart
}

// Draw returns the file of a plot. The results in overlays are laid over an xy plot.
// The error says why there is nothing to draw.
func Draw(dir *results.Dir, spec plotspec.Spec, overlays ...*results.Dir) ([]byte, error) {
	if draw, stacked := stacks[spec.Kind]; stacked {
		v, err := newView(dir, spec)
		if err != nil {
			return nil, err
		}
		columns, panels, err := draw(v)
		if err != nil {
			return nil, err
		}
		return chart.Render(spec.Format, columns, panels...)
	}
	c, err := build(dir, spec, overlays...)
	if err != nil {
		return nil, err
	}
	return chart.Render(spec.Format, 1, c)
}

func build(dir *results.Dir, spec plotspec.Spec, overlays ...*results.Dir) (*chart.Chart, error) {
	v, err := newView(dir, spec)
	if err != nil {
		return nil, err
	}
	err = map[string]func() error{
		plotspec.XY: v.curves, plotspec.Heatmap: v.heatmap, plotspec.Correlogram: v.correlogram,
		plotspec.ISIHistogram: v.isiHistogram, plotspec.CountHistogram: v.countHistogram, plotspec.Spectrum: v.spectrum,
		plotspec.Hazard: v.hazard, plotspec.Fano: v.fano, plotspec.CycleHistogram: v.cycleHistogram, plotspec.PSTH: v.psth,
	}[spec.Kind]()
	v.noteDoubts()
	for i := 0; err == nil && i < len(overlays); i++ {
		err = v.overlay(overlays[i], i)
	}
	return v.chart, err
}

func newView(dir *results.Dir, spec plotspec.Spec, more ...string) (*view, error) {
	needed := slices.Concat([]string{column.Case, column.Replicate, column.Status, column.Censored}, dir.Axes, spec.By, slices.Collect(maps.Keys(spec.Where)),
		column.Names(stats.TheoryColumns()), more)
	for _, name := range []string{spec.X, spec.Y, spec.Z} {
		needed = append(needed, name, column.SE(name))
	}
	if spec.Kind != plotspec.XY && spec.Kind != plotspec.Heatmap { // whose rows may be many, and which read no other table
		needed = append(needed, column.Point)
	}
	for lag := 1; spec.Kind == plotspec.Correlogram && lag <= len(dir.Columns); lag++ {
		needed = append(needed, column.Serial(lag), column.SE(column.Serial(lag)), column.Segment(lag), column.SE(column.Segment(lag)))
	}
	summary, err := dir.Summary(needed...)
	if err != nil {
		return nil, err
	}
	v := &view{Spec: spec, dir: dir, summary: summary, chart: &chart.Chart{
		Title: spec.Title,
		X:     chart.Axis{Label: stats.Label(spec.X), Log: spec.IsLog('x'), Range: spec.XRange},
		Y:     chart.Axis{Label: stats.Label(spec.Y), Log: spec.IsLog('y'), Range: spec.YRange},
	}}
	for row := range summary.Len() {
		if v.selects(row) {
			v.rows = append(v.rows, row)
		}
	}
	if v.rows == nil {
		return nil, errors.New("no row has the values that \"where\" asks for; compare them with \"spikesweep show\"")
	}
	return v, nil
}

// selects matches numbers to 4 digits, as a user would copy them from a printed table.
func (v *view) selects(row int) bool {
	for name, wanted := range v.Where {
		value := v.summary.Get(name).Value(row)
		if !slices.ContainsFunc(wanted, func(want any) bool {
			number, isNumber := value.(float64)
			return want == value || isNumber && want == fourDigits(number)
		}) {
			return false
		}
	}
	return true
}

func (v *view) numbers(name string, rows []int) []float64 {
	s, values := v.summary.Get(name), make([]float64, len(rows))
	for i, row := range rows {
		values[i] = s.Number(row)
	}
	return values
}

// theory returns what the theory columns say of a column, or NaNs.
func (v *view) theory(name string, rows []int) []float64 {
	of := func(name string) []float64 { return v.numbers(column.Theory(name), rows) }
	var over, under []float64
	switch name {
	case column.CV:
		over, under = of(column.SD), of(column.Mean)
	case column.Rate:
		over, under = slices.Repeat([]float64{1000}, len(rows)), of(column.Mean)
		for i, censored := range v.numbers(column.Censored, rows) {
			if censored > 0 { // the theory's mean leaves out their time
				under[i] = math.NaN()
			}
		}
	case column.Fano:
		over, under = of(column.CountVar), of(column.CountMean)
	default:
		return of(name)
	}
	for i := range over {
		over[i] /= under[i]
	}
	return over
}

func anyKnown(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) })
}

// keepShown drops the rows that have no place on the axes, and says so below them.
func (v *view) keepShown(names ...string) error {
	all, axes := len(v.rows), []chart.Axis{v.chart.X, v.chart.Y, {Log: v.IsLog('z')}}
	for i, name := range names {
		s := v.summary.Get(name)
		if v.rows = slices.DeleteFunc(v.rows, func(row int) bool { return !axes[i].Shows(s.Number(row)) }); len(v.rows) == 0 {
			return fmt.Errorf("no row has a value of %s that its axis can show", name)
		}
	}
	if left := all - len(v.rows); left > 0 {
		v.chart.Note = fmt.Sprintf("%d of %d rows have no value that these axes can show. ", left, all)
	}
	return nil
}

// mostPoints is about as many as a figure can resolve.
const mostPoints = 10_000

// thin keeps an evenly spread part of too many rows.
func (v *view) thin() {
	if len(v.rows) <= mostPoints {
		return
	}
	v.chart.Note += fmt.Sprintf("%d of %d points are drawn. ", mostPoints, len(v.rows))
	kept := make([]int, mostPoints)
	for i := range kept {
		// An irrational offset, lest the choice fall in step with an axis.
		_, offset := math.Modf(float64(i) * math.Phi)
		kept[i] = v.rows[int((float64(i)+offset)*float64(len(v.rows))/mostPoints)]
	}
	v.rows = slices.Compact(kept)
}
