package figure

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// A matchedColumn has the value of each point, its error, and the model's value.
type matchedColumn struct {
	name                  string
	log                   bool
	values, errors, model []float64
}

// matchedWidth is that of the model's line, in points: it is what the figure is for.
const matchedWidth = 1.2

// matchCharts draws a panel for each column that was matched: as curves if the points lie along something, and otherwise model against data.
func matchCharts(dir *results.Dir, _ plotspec.Spec) (panels []*chart.Chart, _ error) {
	found, err := dir.Table(results.Match)
	if err != nil {
		return nil, err
	}
	points, err := dir.Table(results.MatchPoints)
	if err != nil {
		return nil, err
	}
	m := matchTables{found, points}
	rows, inDoubt := m.matchedRows()
	along, isCurve := m.along(rows)
	for _, name := range m.matchedNames() {
		c := m.column(name, rows)
		panel := modelAgainstData(c, inDoubt)
		if c.log = along.log && column.IsPositive(name); isCurve {
			panel = matchedCurve(along, c)
		}
		if panel.Title = m.title(); anyKnown(c.errors) {
			panel.Note = errorBarNote
		}
		panels = append(panels, panel)
	}
	if panels == nil {
		return nil, errors.New("its table " + results.MatchPoints + " has no column of the model; run the match again")
	}
	if slices.Contains(inDoubt, true) {
		panels[0].Note += " The table match says why a cell is in doubt."
	}
	if left := points.Len() - len(rows); left > 0 {
		panels[0].Note += fmt.Sprintf(" %d cell(s) could not be matched, and are left out.", left)
	}
	return panels, nil
}

func matchedCurve(along, c matchedColumn) *chart.Chart {
	markers := chart.Series{Label: "points", X: along.values, XErr: along.errors, Y: c.values, YErr: c.errors, Colour: chart.Black, Marker: markerRadius}
	line := chart.Series{Label: "matched", X: slices.Clone(along.values), Colour: chart.Colour(0), Line: matchedWidth}
	order := make([]int, len(c.model))
	floats.Argsort(line.X, order)
	for _, i := range order {
		line.Y = append(line.Y, c.model[i])
	}
	return &chart.Chart{
		X:      chart.Axis{Label: stats.Label(along.name), Log: along.log},
		Y:      chart.Axis{Label: stats.Label(c.name), Log: c.log},
		Series: []chart.Series{line, markers},
	}
}

func modelAgainstData(c matchedColumn, inDoubt []bool) *chart.Chart {
	panel := &chart.Chart{X: chart.Axis{Label: "Data: " + stats.Label(c.name)}, Y: chart.Axis{Label: "Model: " + stats.Label(c.name)}}
	if c.values == nil {
		panel.Title, panel.Empty = stats.Label(c.name), "no cell was matched"
		return panel
	}
	var ends []float64
	sound := chart.Series{Label: "matched", Colour: chart.Colour(0), Marker: markerRadius}
	doubtful := chart.Series{Label: "in doubt", Colour: chart.Black, Marker: crossEnlargement * markerRadius, Shape: crossShape}
	for i, x := range c.values {
		s := &sound
		if inDoubt[i] {
			s = &doubtful
		}
		s.Add(x, c.model[i])
		s.XErr = append(s.XErr, c.errors[i])
		ends = append(ends, x, c.model[i])
		if c.errors[i] > 0 {
			ends = append(ends, x-c.errors[i], x+c.errors[i])
		}
	}
	ends = []float64{slices.Min(ends), slices.Max(ends)}
	equal := chart.Series{Label: "equal", X: ends, Y: ends, Colour: chart.Black, Line: guideWidth, Dash: chart.Dotted}
	panel.Series = slices.DeleteFunc([]chart.Series{equal, sound, doubtful}, func(s chart.Series) bool { return s.X == nil })
	return panel
}
