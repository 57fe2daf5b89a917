package sweep

import (
	"math"
	"strconv"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
	"spikesweep/internal/recordings/spikefile"
)

// writtenPoints returns a table of points that the sweep holds itself, as a list for each column; or nil.
func (c *checker) writtenPoints(at *node) *spikefile.Table {
	before := c.faults
	var columns table.Frame
	for _, field := range at.Fields() {
		s := &table.Series{Column: column.Column{Name: field.Name, Kind: column.Text}}
		for _, item := range field.Items() {
			s.Texts = append(s.Texts, c.spelt(item))
		}
		if columns = append(columns, s); !field.IsList() || len(s.Texts) != len(columns[0].Texts) {
			c.fail(field, "every column must be a list, with a value for each point; %s has %d", columns[0].Name, len(columns[0].Texts))
		}
	}
	if c.faults > before {
		return nil
	}
	return spikefile.TableOf("[points]", columns)
}

// spelt returns a number or a text as a file would have it. nan is an empty field.
func (c *checker) spelt(n *node) string {
	switch value := n.Value.(type) {
	case int64:
		return strconv.FormatInt(value, 10)
	case float64:
		if math.IsNaN(value) {
			return ""
		}
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return c.text(n, "")
}
