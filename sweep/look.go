package sweep

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/sweep/internal/tomltree"
)

// lookKeys are those of [figures], which each [[plot]] may also have.
var lookKeys = []string{"labels", "size_mm", "font_pt", "note"}

// StoredLook returns the [figures] of a sweep that has been run. Its type is internal to this module.
func StoredLook(text string) plotspec.Look {
	root, _ := tomltree.Parse(text) // which was checked when it was run
	return new(checker).look(root.Get("figures"), nil)
}

// look reads one from a table. labelled are the names that can have a label, or nil for any.
func (c *checker) look(n *node, labelled []string) plotspec.Look {
	l := plotspec.Look{Labels: map[string]string{}, SizeMM: c.floats(n.Get("size_mm"))}
	for _, field := range c.table(n.Get("labels")).Fields() {
		l.Labels[field.Name] = c.text(field, "")
	}
	if given := n.Get("font_pt"); given != nil {
		if pt, ok := c.float(given); ok {
			l.FontPt = &pt
		}
	}
	if given := n.Get("note"); given != nil {
		l.Note = new(c.flag(given, true))
	}
	l.Check(labelled, func(key, problem string) { c.fail(n.Get(key), "%s", problem) })
	return l
}

func (c *checker) floats(n *node) (all []float64) {
	for _, item := range n.Items() {
		x, _ := c.float(item)
		all = append(all, x)
	}
	return all
}

// labelledNames returns the columns and the variables. It returns nil for a stored sweep, whose variables are not known.
func (r *reader) labelledNames() (names []string) {
	if r.sweep.Cases == nil || r.faults > 0 {
		return nil
	}
	for _, v := range r.sweep.Cases {
		variables, _ := v.Point(0).StateNames()
		names = append(names, variables...)
	}
	return append(column.Names(r.sweep.Columns), names...)
}
