package figure

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// dress gives some charts the look of their plot, and returns its page.
func dress(charts []*chart.Chart, spec plotspec.Spec) chart.Page {
	for _, c := range charts {
		c.Relabel(func(label string) string { return relabelled(label, spec.Labels) })
		c.X.Label, c.Y.Label = cmp.Or(spec.XLabel, c.X.Label), cmp.Or(spec.YLabel, c.Y.Label)
		if spec.Note != nil && !*spec.Note {
			c.Note = ""
		}
	}
	page := chart.Page{Format: spec.Format, SizeMM: spec.SizeMM}
	if spec.FontPt != nil {
		page.FontPt = *spec.FontPt
	}
	return page
}

// relabelled puts the user's label of a column or a variable in the place of ours.
func relabelled(label string, own map[string]string) string {
	for _, name := range slices.Sorted(maps.Keys(own)) {
		for _, prefix := range []string{"", "Data: ", "Model: ", "Mean of ", "SD of "} {
			if label == prefix+name || label == prefix+stats.Label(name) {
				return prefix + own[name]
			}
		}
	}
	return label
}

// wordsAndUnit returns what a legend calls a column, and its unit or "".
func (v *view) wordsAndUnit(name string) (words, unit string) {
	own, isGiven := v.spec.Labels[name]
	if !isGiven {
		stem, unit := column.Unit(name)
		return column.Words(strings.NewReplacer("target_mean_isi", "mean", "target_", "").Replace(stem)), unit
	}
	if at := strings.Index(own, " ("); at >= 0 && strings.HasSuffix(own, ")") {
		return own[:at], own[at+len(" (") : len(own)-1]
	}
	return own, ""
}
