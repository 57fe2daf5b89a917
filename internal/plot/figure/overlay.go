package figure

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
)

// overlayRadius lets an open symbol surround a marker that it lies on.
const overlayRadius = 3.5

// overlay adds the points of other results, such as recordings, as black symbols. It is the n'th overlay, from 0.
func (v *view) overlay(dir *results.Dir, n int) error {
	spec := v.spec
	spec.By, spec.Where = nil, nil
	other, err := newView(dir, spec, v.declared)
	if err == nil {
		err = other.keepShown(v.spec.X, v.spec.Y)
	}
	if err != nil {
		return err
	}
	other.thin()
	const openShapes = chart.Shapes - chart.FirstOpenShape
	cells := other.split(other.rows, column.Case)
	if len(cells) > openShapes {
		cells = [][]int{other.rows}
	}
	for i, rows := range cells {
		style := chart.Series{Label: other.label(rows[0], []string{column.Case}), Colour: chart.Black, Marker: overlayRadius,
			Shape: chart.FirstOpenShape + (n+i)%openShapes}
		if style.Label == "" || other.count(rows, column.Case) > 1 {
			style.Label = dir.Name()
		}
		v.chart.Series = append(v.chart.Series, other.points(rows, style))
	}
	return nil
}
