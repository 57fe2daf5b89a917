package figure

import (
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// raster is the spikes of each trial, with a panel for each of a few rows.
type raster struct{}

func (raster) declare() declaration {
	return declaration{
		rules: plotspec.Kind{Name: "raster", NeedsKey: "trials.count"},
		table: stats.Raster.Name,
	}
}

func (raster) draw(v *view) error {
	profiles, note, err := v.few()
	for _, p := range profiles {
		c := *v.chart
		c.Title, c.X.Label, c.Y.Label, c.X.Zero, c.Y.Whole, c.Note = p.style.Label, "Time (ms)", "Trial", true, true, note
		c.Series = []chart.Series{{X: p.column("time_ms"), Y: p.column("trial"), Colour: chart.Black, Line: 0.7, Ticks: 0.8}}
		v.panels = append(v.panels, &c)
	}
	v.panelsAcross = len(v.panels)
	return err
}
