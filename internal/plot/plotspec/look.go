package plotspec

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"spikesweep/internal/message"
)

// A Look is how a plot is dressed. A sweep may give one to all its plots, and each may change any part of it.
type Look struct {
	// Labels has the user's own for some columns and variables, each perhaps ending in a unit: "Current (nA)".
	Labels map[string]string
	// SizeMM is empty, or the width and height of the file. FontPt, if not nil, is the size of the axes' labels.
	SizeMM []float64
	FontPt *float64
	// Note, if not nil, says whether the small print is drawn.
	Note *bool
}

// Over returns the look, with what it leaves open taken from another.
func (l Look) Over(base Look) Look {
	labels := map[string]string{}
	maps.Copy(labels, base.Labels)
	maps.Copy(labels, l.Labels)
	if l.SizeMM == nil {
		l.SizeMM = base.SizeMM
	}
	return Look{labels, l.SizeMM, cmp.Or(l.FontPt, base.FontPt), cmp.Or(l.Note, base.Note)}
}

// Check calls report for each key that is wrong. names are those that can have a label, or nil for any.
func (l Look) Check(names []string, report func(key, problem string)) {
	const leastMM, mostMM, leastPt, mostPt = 20, 600, 3, 40
	if l.SizeMM != nil && (len(l.SizeMM) != 2 || !(slices.Min(l.SizeMM) >= leastMM && slices.Max(l.SizeMM) <= mostMM)) {
		report("size_mm", fmt.Sprintf("give the width and the height in millimetres, each from %d to %d", leastMM, mostMM))
	}
	if l.FontPt != nil && !(*l.FontPt >= leastPt && *l.FontPt <= mostPt) {
		report("font_pt", fmt.Sprintf("give the size of the axes' labels in points, from %d to %d", leastPt, mostPt))
	}
	for _, name := range slices.Sorted(maps.Keys(l.Labels)) {
		if names != nil && !slices.Contains(names, name) {
			report("labels", fmt.Sprintf("%.60q is no column or variable; %s", name, message.Hint(name, names)))
		}
	}
}
