package figure

import (
	"fmt"
	"slices"
	"strings"

	"spikesweep/internal/plot/chart"
)

// pageColumns is how many panels of full size fit across a page.
const pageColumns = 2

// MostPanels is how many rows are shown side by side.
const MostPanels = 3

// Spread returns up to MostPanels rows, the first and the last among them.
func Spread(rows []int) (some []int) {
	for i := range MostPanels {
		some = append(some, rows[i*(len(rows)-1)/(MostPanels-1)])
	}
	return slices.Compact(some)
}

// fewProfiles loads the declared table for a few of the rows that have it, and titles each with what tells it from the others.
func (v *view) fewProfiles() (profiles []profile, note string, err error) {
	if err := v.keepMeasured(); err != nil {
		return nil, "", err
	}
	all := len(v.rows)
	names := v.varying(v.rows, v.identifying()...)
	v.rows = Spread(v.rows)
	if len(v.rows) < all {
		note = fmt.Sprintf("%d of %d rows are shown; choose others with \"where\".", len(v.rows), all)
	}
	profiles, err = v.loadProfiles()
	for i, p := range profiles {
		profiles[i].style = chart.Series{Colour: chart.Colour(0), Line: fineWidth, Label: strings.TrimSpace(v.spec.Title + " " + v.label(p.row, names))}
	}
	return profiles, note, err
}

// stack makes one column of panels that share an x axis. The first keeps the title and the legend, and the last has the note.
func (v *view) stack(panels []*chart.Chart, note string) {
	for i, c := range panels {
		c.Squat = len(panels) > 1
		c.LinesOnTop = true
		if i > 0 {
			c.Title = ""
			c.Scale = nil
			for j := range c.Series {
				c.Series[j].Label = ""
			}
		}
	}
	panels[len(panels)-1].Note = note
	v.panels = panels
	v.panelsAcross = 1
}
