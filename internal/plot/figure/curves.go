package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

// along returns the axis of the sweep that a case's curves run along, or "": x itself,
// else a solver's target, else the longest numeric axis that is not to be told apart.
func (v *view) along(rows []int) (axis string) {
	groups := v.count(rows, v.spec.By...)
	longest := groups
	for _, name := range v.dir.Axes {
		s := v.summary.Get(name)
		n := v.count(rows, append(slices.Clip(v.spec.By), name)...)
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

// A curveLayout says how the rows of one case make curves.
type curveLayout struct {
	along string
	// across are the axes that tell the curves apart. One zipped with along is not among them.
	across []string
}

// curveLayouts returns the layout of each case, and the columns that tell all their curves apart.
func (v *view) curveLayouts() (layouts map[string]curveLayout, by []string) {
	layouts = map[string]curveLayout{}
	by = []string{column.Case}
	for _, rows := range v.split(v.rows, column.Case) {
		along := v.along(rows)
		others := without(v.dir.Axes, along)
		for _, zipped := range v.dir.Zipped {
			if names := strings.Split(zipped, "+"); slices.Contains(names, along) {
				others = slices.DeleteFunc(others, func(name string) bool { return slices.Contains(names, name) })
			}
		}
		across := v.varying(rows, others...)
		layouts[v.caseOf(rows[0])] = curveLayout{along, across}
		by = append(by, across...)
	}
	return layouts, by
}

// connectAll draws the lines of a group. Cases of one point each make one curve between them.
func (v *view) connectAll(g group, layouts map[string]curveLayout) {
	var single []int
	for _, rows := range v.split(g.rows, column.Case) {
		c := layouts[v.caseOf(rows[0])]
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

// connect draws a curve's theory as a line, or else a dotted guide through its points.
func (v *view) connect(rows []int, axis string, style chart.Series) {
	order := v.summary.Get(axis)
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(order.Number(a), order.Number(b)) })
	rows = slices.CompactFunc(rows, func(a, b int) bool { return order.Number(a) == order.Number(b) })
	style.Label = ""
	style.X, style.Y = v.theory(v.spec.X, rows), v.theory(v.spec.Y, rows)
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
	style.Dash = chart.Dotted
	style.Line *= guideWidth / theoryWidth
	v.chart.Series = append(v.chart.Series, style)
}

func (v *view) caseOf(row int) string { return v.summary.Get(column.Case).Text(row) }
