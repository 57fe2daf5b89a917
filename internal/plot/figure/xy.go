package figure

import (
	"fmt"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// xyPlot is one column of the summary against another.
type xyPlot struct{}

func (xyPlot) declare() declaration {
	return declaration{
		rules: plotspec.Kind{
			Name:        plotspec.XY,
			Axes:        2,
			DefaultX:    column.Mean,
			DefaultY:    column.SD,
			DefaultName: xyName,
		},
	}
}

func xyName(s plotspec.Spec) string {
	if s.X == column.Mean && s.Y == column.SD {
		return plotspec.Default().Name
	}
	return s.Y + "_vs_" + s.X
}

// Beyond crowdedRows, markers and lines of the usual size would hide one another.
const (
	crowdedRows   = 300
	crowdedRadius = 1.1
	crowdedWidth  = 0.4
)

// draw puts the lines at the bottom, then the markers, then the crosses of the rows in doubt.
func (xyPlot) draw(v *view) error {
	if err := v.keepShown(v.spec.X, v.spec.Y); err != nil {
		return err
	}
	layouts, by := v.curveLayouts()
	v.thin()
	if v.spec.By != nil {
		by = v.spec.By
	} else if len(by) == 1 && len(layouts) > mostKeys {
		by = nil
		v.chart.Note += fmt.Sprintf("The %d cases are too many for a legend, and are drawn alike. ", len(layouts))
	}
	groups, err := v.groups(by)
	if err != nil {
		return err
	}
	radius, width := markerRadius, theoryWidth
	if len(v.rows) > crowdedRows {
		radius, width = crowdedRadius, crowdedWidth
	}
	var markers, theoryDots []chart.Series
	for _, g := range groups {
		sound, _ := v.splitByDoubt(g.rows)
		simulated, theoryOnly := v.splitByTheory(sound)
		if theoryOnly != nil {
			dots := v.points(theoryOnly, g.style)
			dots.Marker = crowdedRadius
			dots.Label = ""
			theoryDots = append(theoryDots, dots)
		}
		points := v.points(simulated, g.style)
		points.Marker = radius
		if len(v.rows) > mostBars {
			points.XErr, points.YErr = nil, nil
		}
		markers = append(markers, points)
		if !v.dir.Sampled {
			g.style.Line = width
			v.connectAll(g, layouts)
		}
	}
	if len(markers) == 1 && v.chart.Keys != nil && (theoryDots == nil || len(markers[0].X) > 0) {
		markers[0].Label = "simulated"
	}
	v.chart.Series = slices.Concat(v.chart.Series, theoryDots, markers)
	for _, g := range groups {
		_, doubtful := v.splitByDoubt(g.rows)
		v.addCrosses(doubtful, g.style.Colour, radius)
	}
	v.noteErrorBars()
	return nil
}

func (v *view) noteErrorBars() {
	if len(v.rows) > mostBars {
		v.chart.Note += "There are too many points for error bars."
	} else if anyKnown(v.numbers(column.SE(v.spec.X), v.rows)) || anyKnown(v.numbers(column.SE(v.spec.Y), v.rows)) {
		v.chart.Note += errorBarNote
	}
}

// mostBars is how many error bars can be told apart.
const mostBars = 2000

func (v *view) points(rows []int, style chart.Series) chart.Series {
	style.X, style.Y = v.numbers(v.spec.X, rows), v.numbers(v.spec.Y, rows)
	style.XErr, style.YErr = v.numbers(column.SE(v.spec.X), rows), v.numbers(column.SE(v.spec.Y), rows)
	return style
}
