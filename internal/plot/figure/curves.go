package figure

import (
	"cmp"
	"math"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

const errorBarNote = "Error bars: ±1 standard error, where larger than the marker."

// along returns the axis of the sweep that a case's curves run along, or "": x itself,
// else a solver's target, else the longest numeric axis that is not to be told apart.
func (v *view) along(rows []int) (axis string) {
	groups := v.count(rows, v.spec.By...)
	longest := groups
	for _, name := range v.dir.Axes {
		s, n := v.summary.Get(name), v.count(rows, append(slices.Clip(v.spec.By), name)...)
		switch {
		case s == nil || s.Kind == column.Text || n == groups:
		case name == v.spec.X:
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
	if len(single) > 1 && v.spec.By != nil && anyKnown(v.theory(v.spec.Y, single)) {
		v.connect(single, v.spec.X, g.style)
	}
}

func without(names []string, name string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(n string) bool { return n == name })
}

// connect draws a curve's theory as a line, or else a dotted guide through its points.
func (v *view) connect(rows []int, axis string, style chart.Series) {
	order := v.summary.Get(axis)
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(order.Number(a), order.Number(b)) })
	rows = slices.CompactFunc(rows, func(a, b int) bool { return order.Number(a) == order.Number(b) })
	style.X, style.Y, style.Label = v.theory(v.spec.X, rows), v.theory(v.spec.Y, rows), ""
	known := anyKnown(style.Y) || anyKnown(style.X) && slices.Contains(v.dir.Axes, v.spec.Y)
	if !known || !anyKnown(style.X) {
		style.X = v.numbers(v.spec.X, rows)
	}
	if !anyKnown(style.Y) {
		style.Y = v.numbers(v.spec.Y, rows)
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
