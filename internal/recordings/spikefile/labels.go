package spikefile

import "slices"

// labelColumn returns the column that --label chooses cells by, or -1. It is one of text that has such a label, the likeliest by its name first.
func (c *collector) labelColumn(s source, l layout) int {
	if c.Labels == nil || len(c.labels) > 0 && c.owner.name == "" {
		return -1
	}
	texts := matching(s.names, func(j int, _ heading) bool { return s.isText[j] && l.isFree(j) })
	hasLabel := map[int]bool{}
	for r := range s.rows {
		for _, j := range texts {
			hasLabel[j] = hasLabel[j] || slices.Contains(c.Labels, r.text(j))
		}
	}
	found := matching(s.names,
		func(j int, h heading) bool { return hasLabel[j] && h.has(labelWords) },
		func(j int, _ heading) bool { return hasLabel[j] },
		func(j int, h heading) bool { return slices.Contains(texts, j) && h.has(labelWords) }, // whose labels an error will list
	)
	if found == nil {
		return -1
	}
	c.account.use("labels from %s", s.title(found[0]))
	return found[0]
}
