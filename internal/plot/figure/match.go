package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

// Matched is some points, and a model that was matched to them.
type Matched struct {
	Title string
	// Along, if not nil, is what the points make a curve along.
	Along   *MatchedColumn
	Columns []MatchedColumn
	// InDoubt has one for each point. Unmatched counts those that have no model, and are left out.
	InDoubt   []bool
	Unmatched int
}

// A MatchedColumn has the value of each point, its error, and the model's value.
type MatchedColumn struct {
	Name                  string
	Log                   bool
	Values, Errors, Model []float64
}

// Add appends a point.
func (c *MatchedColumn) Add(value, se, model float64) {
	c.Values = append(c.Values, value)
	c.Errors = append(c.Errors, se)
	c.Model = append(c.Model, model)
}

// matchedWidth is that of the model's line, in points: it is what the figure is for.
const matchedWidth = 1.2

// Match draws a panel for each column.
func Match(m Matched) ([]byte, error) {
	var panels []*chart.Chart
	for _, c := range m.Columns {
		if m.Along != nil {
			panels = append(panels, matchedCurve(*m.Along, c))
		} else {
			panels = append(panels, modelAgainstData(c, m.InDoubt))
		}
		if panels[len(panels)-1].Title = m.Title; anyKnown(c.Errors) {
			panels[len(panels)-1].Note = errorBarNote
		}
	}
	if slices.Contains(m.InDoubt, true) {
		panels[0].Note += " The table match says why a cell is in doubt."
	}
	if m.Unmatched > 0 {
		panels[0].Note += fmt.Sprintf(" %d cell(s) could not be matched, and are left out.", m.Unmatched)
	}
	return chart.Render(chart.Page{Format: "png"}, int(math.Ceil(math.Sqrt(float64(len(panels))))), panels...)
}

func matchedCurve(along, c MatchedColumn) *chart.Chart {
	markers := chart.Series{Label: "points", X: along.Values, XErr: along.Errors, Y: c.Values, YErr: c.Errors, Colour: chart.Black, Marker: markerRadius}
	line := chart.Series{Label: "matched", X: slices.Clone(along.Values), Colour: chart.Colour(0), Line: matchedWidth}
	order := make([]int, len(c.Model))
	floats.Argsort(line.X, order)
	for _, i := range order {
		line.Y = append(line.Y, c.Model[i])
	}
	return &chart.Chart{
		X:      chart.Axis{Label: stats.Label(along.Name), Log: along.Log},
		Y:      chart.Axis{Label: stats.Label(c.Name), Log: c.Log},
		Series: []chart.Series{line, markers},
	}
}

func modelAgainstData(c MatchedColumn, inDoubt []bool) *chart.Chart {
	panel := &chart.Chart{X: chart.Axis{Label: "Data: " + stats.Label(c.Name)}, Y: chart.Axis{Label: "Model: " + stats.Label(c.Name)}}
	if c.Values == nil {
		panel.Title, panel.Empty = stats.Label(c.Name), "no cell was matched"
		return panel
	}
	var ends []float64
	sound := chart.Series{Label: "matched", Colour: chart.Colour(0), Marker: markerRadius}
	doubtful := chart.Series{Label: "in doubt", Colour: chart.Black, Marker: crossEnlargement * markerRadius, Shape: crossShape}
	for i, x := range c.Values {
		s := &sound
		if inDoubt[i] {
			s = &doubtful
		}
		s.Add(x, c.Model[i])
		s.XErr = append(s.XErr, c.Errors[i])
		ends = append(ends, x, c.Model[i])
		if c.Errors[i] > 0 {
			ends = append(ends, x-c.Errors[i], x+c.Errors[i])
		}
	}
	ends = []float64{slices.Min(ends), slices.Max(ends)}
	equal := chart.Series{Label: "equal", X: ends, Y: ends, Colour: chart.Black, Line: guideWidth, Dash: chart.Dotted}
	panel.Series = slices.DeleteFunc([]chart.Series{equal, sound, doubtful}, func(s chart.Series) bool { return s.X == nil })
	return panel
}
