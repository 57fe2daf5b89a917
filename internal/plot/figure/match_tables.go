package figure

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
	"spikesweep/internal/stats"
)

// matchTables are what a match found, and its points. Where each point was matched by itself, both have a row for each.
type matchTables struct{ found, points table.Frame }

func (m matchTables) isOfEach() bool { return m.points.Get(column.Case) != nil }

func (m matchTables) status(row int) string {
	return cmp.Or(m.found.Get(column.Yielded+column.Status), m.found.Get(column.Status)).Text(row)
}

// matchedNames returns the columns that the model has a value of.
func (m matchTables) matchedNames() (names []string) {
	for _, s := range m.points {
		if m.points.Get(column.OfModel(s.Name)) != nil && !strings.HasSuffix(s.Name, column.SE("")) {
			names = append(names, s.Name)
		}
	}
	return names
}

// matchedRows returns the points that have a model, and which of those are in doubt.
func (m matchTables) matchedRows() (rows []int, inDoubt []bool) {
	for row := range m.points.Len() {
		for _, name := range m.matchedNames() {
			if !math.IsNaN(m.points.Get(column.OfModel(name)).Number(row)) {
				rows = append(rows, row)
				inDoubt = append(inDoubt, m.isOfEach() && row < m.found.Len() && m.status(row) != stats.OK)
				break
			}
		}
	}
	return rows, inDoubt
}

func (m matchTables) column(name string, rows []int) matchedColumn {
	c := matchedColumn{name: name}
	for _, row := range rows {
		c.values = append(c.values, m.points.Get(name).Number(row))
		c.errors = append(c.errors, m.points.Get(column.SE(name)).Number(row))
		c.model = append(c.model, m.points.Get(column.OfModel(name)).Number(row))
	}
	return c
}

// along returns what the points make a curve along: the statistic that was solved for, or else the first parameter that they give.
func (m matchTables) along(rows []int) (c matchedColumn, isCurve bool) {
	if m.isOfEach() || len(m.points) == 0 {
		return c, false
	}
	for _, name := range []string{column.Mean, column.Rate, m.points[0].Name} {
		if m.points.Get(name) != nil && m.points.Get(column.OfModel(name)) == nil {
			c = m.column(name, rows)
			c.log = name == column.Mean || name == column.Rate
			return c, true
		}
	}
	return c, false
}

// title gives the values that all points share.
func (m matchTables) title() string {
	if m.isOfEach() || m.found.Len() == 0 {
		return ""
	}
	const unbroken = "\u00a0" // a space at which no line ends
	var parts []string
	for _, s := range m.found {
		if se := m.found.Get(column.SE(s.Name)); se != nil {
			spelt, hasError := message.WithError(s.Number(0), se.Number(0))
			if !hasError {
				spelt = fmt.Sprintf("%.4g", s.Number(0))
			}
			parts = append(parts, strings.ReplaceAll(s.Name+" = "+spelt, " ", unbroken))
		}
	}
	if m.status(0) != stats.OK {
		return strings.Join(parts, ", ") + " (" + m.status(0) + ")"
	}
	return strings.Join(parts, ", ")
}
