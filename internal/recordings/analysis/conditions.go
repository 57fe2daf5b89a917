package analysis

import (
	"math"
	"slices"
	"strconv"

	"spikesweep/internal/output/column"
)

// withConditions puts a column for each kind of condition after that of the cell. It is of numbers if all its values are.
func withConditions(summary []column.Column, cells []*Cell) (all, conditions []column.Column) {
	for i, name := range cells[0].By {
		for column.Reserved(name) || slices.Contains(column.Names(slices.Concat(summary, conditions)), name) {
			name = "by_" + name
		}
		kind := column.Float
		if slices.ContainsFunc(cells, func(c *Cell) bool { return c.Condition[i] != "" && math.IsNaN(numberIn(c.Condition[i])) }) {
			kind = column.Text
		}
		conditions = append(conditions, column.Column{Name: name, Kind: kind})
	}
	return slices.Insert(summary, slices.Index(column.Names(summary), column.Cell)+1, conditions...), conditions
}

// numberIn returns NaN for text that is no finite number.
func numberIn(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// labelConditions fills in those columns.
func (c *Cell) labelConditions(conditions []column.Column) {
	for i, of := range conditions {
		switch value := c.Condition[i]; {
		case value == "":
		case of.Kind == column.Text:
			c.Labels[of.Name] = value
		default:
			c.Labels[of.Name] = numberIn(value)
		}
	}
}
