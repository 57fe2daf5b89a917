package figure

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
)

const bandNote = "Shaded: ±1 standard error."

// middles returns those of the bins between two columns.
func (p profile) middles(low, high string) []float64 {
	x := floats.AddTo(make([]float64, p.data.Len()), p.column(low), p.column(high))
	floats.Scale(0.5, x)
	return x
}

// band draws a column with its error, over the middles of its bins.
func (p profile) band(low, high, name string) chart.Series {
	s := p.style
	s.X, s.Y, s.YErr, s.Line, s.Band = p.middles(low, high), slices.Clone(p.column(name)), p.column(column.SE(name)), 0.9, true
	return s
}

// rates draws a rate against the bins of a table, for each row.
func (v *view) rates(unit, name, xLabel, yLabel string) error {
	profiles, err := v.profiles()
	c := v.chart
	c.X.Label, c.Y.Label, c.X.Zero, c.Y.Zero, c.Note = xLabel, yLabel, true, true, bandNote
	for _, p := range profiles {
		c.Series = append(c.Series, p.band("low_"+unit, "high_"+unit, name))
	}
	return err
}
