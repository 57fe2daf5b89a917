package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

const errorBarNote = "Error bars: ±1 standard error, where larger than the marker."

// mostBars is how many error bars can be told apart.
const mostBars = 2000

// along returns the axis of the sweep that a case's curves run along, or "": x itself,
// else a solver's target, else the longest numeric axis that is not to be told apart.
func (v *view) along(rows []int) (axis string) {
	groups := v.count(rows, v.By...)
	longest := groups
	for _, name := range v.dir.Axes {
		s, n := v.summary.Get(name), v.count(rows, append(slices.Clip(v.By), name)...)
		switch {
		case s == nil || s.Kind == column.Text || n == groups:
		case name == v.X:
			return name
		case name == column.TargetMean || name == column.TargetRate:
			axis, longest = name, len(rows)+1
		case n >= longest:
			axis, longest = name, n
		}
	}
	return axis
}

// A course says how the rows of one case make curves.
type course struct {
	along string
	// across are the axes that tell the curves apart. One zipped with along is not among them.
	across []string
}

// curves draws one column against another.
func (v *view) curves() error {
	if err := v.keepShown(v.X, v.Y); err != nil {
		return err
	}
	courses, by := map[string]course{}, []string{column.Case}
	for _, rows := range v.split(v.rows, column.Case) {
		c := course{along: v.along(rows)}
		others := without(v.dir.Axes, c.along)
		for _, zipped := range v.dir.Zipped {
			if names := strings.Split(zipped, "+"); slices.Contains(names, c.along) {
				others = slices.DeleteFunc(others, func(name string) bool { return slices.Contains(names, name) })
			}
		}
		c.across = v.varying(rows, others...)
		courses[v.caseOf(rows[0])], by = c, append(by, c.across...)
	}
	v.thin()
	if v.By != nil {
		by = v.By
	} else if len(by) == 1 && len(courses) > mostKeys {
		by = nil
		v.chart.Note += fmt.Sprintf("The %d cases are too many for a legend, and are drawn alike. ", len(courses))
	}
	groups, err := v.groups(by)
	if err != nil {
		return err
	}
	marker, line := 2.4, 1.0
	if len(v.rows) > 300 {
		marker, line = 1.1, 0.4
	}
	var markers []chart.Series
	for _, g := range groups {
		sound, _ := v.sift(g.rows)
		points := v.points(sound, g.style)
		points.Marker, g.style.Line = marker, line
		if len(v.rows) > mostBars {
			points.XErr, points.YErr = nil, nil
		}
		markers = append(markers, points)
		if !v.dir.Sampled {
			v.connectAll(g, courses)
		}
	}
	if len(markers) == 1 && v.chart.Keys != nil {
		markers[0].Label = "simulated"
	}
	v.chart.Series = append(v.chart.Series, markers...)
	for _, g := range groups {
		_, doubtful := v.sift(g.rows)
		v.addCrosses(doubtful, g.style.Colour, marker)
	}
	if len(v.rows) > mostBars {
		v.chart.Note += "There are too many points for error bars."
	} else if anyKnown(v.numbers(column.SE(v.X), v.rows)) || anyKnown(v.numbers(column.SE(v.Y), v.rows)) {
		v.chart.Note += errorBarNote
	}
	return nil
}

func (v *view) caseOf(row int) string { return v.summary.Get(column.Case).Text(row) }

// connectAll draws the lines of a group. Cases of one point each make one curve between them.
func (v *view) connectAll(g group, courses map[string]course) {
	var single []int
	for _, rows := range v.split(g.rows, column.Case) {
		c := courses[v.caseOf(rows[0])]
		if c.along == "" {
			single = append(single, rows[0])
			continue
		}
		for _, curve := range v.split(rows, c.across...) {
			v.connect(curve, c.along, g.style)
		}
	}
	if len(single) > 1 && v.By != nil && anyKnown(v.theory(v.Y, single)) {
		v.connect(single, v.X, g.style)
	}
}

func without(names []string, name string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(n string) bool { return n == name })
}

func (v *view) points(rows []int, style chart.Series) chart.Series {
	style.X, style.Y = v.numbers(v.X, rows), v.numbers(v.Y, rows)
	style.XErr, style.YErr = v.numbers(column.SE(v.X), rows), v.numbers(column.SE(v.Y), rows)
	return style
}

// connect draws a curve's theory as a line, or else a dotted guide through its points.
func (v *view) connect(rows []int, axis string, style chart.Series) {
	order := v.summary.Get(axis)
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(order.Number(a), order.Number(b)) })
	rows = slices.CompactFunc(rows, func(a, b int) bool { return order.Number(a) == order.Number(b) })
	style.X, style.Y, style.Label = v.theory(v.X, rows), v.theory(v.Y, rows), ""
	known := anyKnown(style.Y) || anyKnown(style.X) && slices.Contains(v.dir.Axes, v.Y)
	if !known || !anyKnown(style.X) {
		style.X = v.numbers(v.X, rows)
	}
	if !anyKnown(style.Y) {
		style.Y = v.numbers(v.Y, rows)
	}
	if known {
		v.addTheory(style)
		return
	}
	for i, row := range rows {
		if v.doubt(row) == stats.Unsettled {
			style.Y[i] = math.NaN()
		}
	}
	style.Dash, style.Line = chart.Dotted, style.Line*0.7
	v.chart.Series = append(v.chart.Series, style)
}

// overlay adds the points of other results, such as recordings, as black symbols.
func (v *view) overlay(dir *results.Dir, n int) error {
	spec := v.Spec
	spec.By, spec.Where = nil, nil
	other, err := newView(dir, spec)
	if err == nil {
		err = other.keepShown(v.X, v.Y)
	}
	if err != nil {
		return err
	}
	other.thin()
	const firstOpenShape, openShapes = 3, 5
	cells := other.split(other.rows, column.Case)
	if len(cells) > openShapes {
		cells = [][]int{other.rows}
	}
	for i, rows := range cells {
		style := chart.Series{Label: other.label(rows[0], []string{column.Case}), Colour: chart.Black, Marker: 3.5,
			Shape: firstOpenShape + (n+i)%openShapes}
		if style.Label == "" || other.count(rows, column.Case) > 1 {
			style.Label = dir.Name()
		}
		v.chart.Series = append(v.chart.Series, other.points(rows, style))
	}
	return nil
}
