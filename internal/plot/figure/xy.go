package figure

import (
	"fmt"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// xyPlot is one column of the summary against another.
type xyPlot struct{}

func (xyPlot) declare() declaration {
	return declaration{
		rules: plotspec.Kind{
			Name:          plotspec.XY,
			Axes:          2,
			TakesOverlays: true,
			DefaultX:      column.Mean,
			DefaultY:      column.SD,
			DefaultName:   xyName,
		},
	}
}

func xyName(s plotspec.Spec) string {
	if s.X == column.Mean && s.Y == column.SD {
		return plotspec.Default().Name
	}
	return s.Y + "_vs_" + s.X
}

func (xyPlot) draw(v *view) error {
	if err := v.keepShown(v.spec.X, v.spec.Y); err != nil {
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
	if v.spec.By != nil {
		by = v.spec.By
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
	} else if anyKnown(v.numbers(column.SE(v.spec.X), v.rows)) || anyKnown(v.numbers(column.SE(v.spec.Y), v.rows)) {
		v.chart.Note += errorBarNote
	}
	return nil
}

// mostBars is how many error bars can be told apart.
const mostBars = 2000

func (v *view) caseOf(row int) string { return v.summary.Get(column.Case).Text(row) }

func (v *view) points(rows []int, style chart.Series) chart.Series {
	style.X, style.Y = v.numbers(v.spec.X, rows), v.numbers(v.spec.Y, rows)
	style.XErr, style.YErr = v.numbers(column.SE(v.spec.X), rows), v.numbers(column.SE(v.spec.Y), rows)
	return style
}
