package figure

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// fano is the Fano factor against the length of the counting window.
type fano struct{}

func (fano) declare() declaration {
	return declaration{
		rules: plotspec.Kind{Name: "fano", NeedsKey: "measure.fano_windows_ms", DefaultLog: "xy"},
		table: stats.FanoTable.Name,
	}
}

func (fano) draw(v *view) error {
	profiles, err := v.profiles()
	c := v.chart
	c.X.Label, c.Y.Label, c.Note = stats.Label(column.CountWindow), stats.Label(column.Fano), errorBarNote
	for _, p := range profiles {
		s := p.style
		s.X, s.Y, s.YErr, s.Marker, s.Line, s.Dash = p.column("window_ms"), p.column(column.Fano), p.column(column.SE(column.Fano)), 2.4, 0.7, chart.Dotted
		if theory := p.column(column.Theory(column.Fano)); anyKnown(theory) {
			v.addTheory(chart.Series{X: s.X, Y: theory, Colour: s.Colour, Line: 1})
			s.Line = 0
		}
		c.Series = append(c.Series, s)
	}
	return err
}
