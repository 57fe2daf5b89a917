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
	if err != nil {
		return err
	}
	c := v.chart
	c.X.Label, c.Y.Label = stats.Label(column.CountWindow), stats.Label(column.Fano)
	c.Note = errorBarNote
	for _, p := range profiles {
		s := guidedMarkers(p.style)
		s.X, s.Y = p.column("window_ms"), p.column(column.Fano)
		s.YErr = p.column(column.SE(column.Fano))
		if theory := p.column(column.Theory(column.Fano)); anyKnown(theory) {
			v.addTheory(chart.Series{X: s.X, Y: theory, Colour: s.Colour, Line: theoryWidth})
			s.Line = 0
		}
		c.Series = append(c.Series, s)
	}
	return nil
}
