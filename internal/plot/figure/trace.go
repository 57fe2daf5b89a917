package figure

import (
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// trace is the state against time, with a panel for each variable of a few rows.
type trace struct{}

func (trace) declare() declaration {
	return declaration{
		rules: plotspec.Kind{Name: plotspec.Trace, NeedsKey: "measure.trace_ms"},
		table: stats.Traces.Name,
	}
}

func (trace) draw(v *view) error {
	profiles, note, err := v.few()
	for i, name := range variables(profiles) {
		for _, whole := range profiles {
			c, p := *v.chart, whole.having(column.Variable, name)
			c.X.Label, c.Y.Label, c.Squat, c.Title = "Time (ms)", name, true, ""
			line, spikes := p.style, chart.Series{Colour: chart.Colour(1), Marker: 1.8}
			line.X, line.Y, line.Label = p.column("time_ms"), slices.Clone(p.column("value")), ""
			top := clipRunaways(line.Y, p.column("spike"))
			for j, fired := range p.column("spike") {
				if fired == 1 && i == 0 {
					spikes.Add(line.X[j], top)
				}
			}
			if c.Series = []chart.Series{line, spikes}; i == 0 {
				c.Title = p.style.Label
			}
			if v.summary.Get(column.Status).Text(p.row) == stats.Diverged && i == 0 {
				c.Title = strings.TrimSpace(c.Title + " (diverged)")
			}
			v.panels = append(v.panels, &c)
		}
	}
	if v.panels != nil {
		v.panels[len(v.panels)-len(profiles)].Note = "Dots mark spikes. " + note
	}
	v.panelsAcross = len(profiles)
	return err
}

// clipRunaways keeps the overshoot of a spike from flattening the rest, and returns the highest value.
func clipRunaways(values, spikes []float64) (top float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for i, y := range values {
		if spikes[i] == 0 && !math.IsNaN(y) {
			low, high = min(low, y), max(high, y)
		}
	}
	top = high
	for i, y := range values {
		if spikes[i] == 1 && !math.IsNaN(y) {
			values[i] = min(y, high+(high-low)/2)
			top = max(top, values[i])
		}
	}
	return top
}
