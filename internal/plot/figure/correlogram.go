package figure

import (
	"errors"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// correlogram is the serial correlation of intervals against the lag.
type correlogram struct{}

func (correlogram) declare() declaration {
	return declaration{
		rules: plotspec.Kind{
			Name:        "correlogram",
			NeedsColumn: column.Serial(1),
			NoColumn:    "no serial correlation is measured; set serial_lags under [measure]",
		},
		moreColumns:       correlationColumns,
		biasedByCensoring: true,
	}
}

// correlationColumns covers every lag that the summary can have: each lag takes a column.
func correlationColumns(dir *results.Dir) (names []string) {
	for lag := 1; lag <= len(dir.Columns); lag++ {
		names = append(names, column.Serial(lag), column.SE(column.Serial(lag)), column.Segment(lag), column.SE(column.Segment(lag)))
	}
	return names
}

// zeroOverhang is how far the line at 0 runs past the first and the last lag, to keep their markers off the edges.
const zeroOverhang = 0.3

func (correlogram) draw(v *view) error {
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	c := v.chart
	c.X.Label, c.Y.Label = "Lag (intervals)", "Serial correlation"
	c.X.Whole = true
	c.Note = errorBarNote
	c.Series = []chart.Series{{X: []float64{1 - zeroOverhang, 1 + zeroOverhang}, Y: []float64{0, 0}, Colour: chart.Grey, Line: faintWidth}}
	drawn := false
	for _, p := range profiles {
		if v.addCorrelogram(p.row, column.Serial, p.style) {
			drawn = true
		}
	}
	if !drawn {
		return errors.New("no row has a serial correlation")
	}
	return nil
}

// addCorrelogram draws the columns that name gives for each lag, if the row has any,
// and stretches the line at 0 to them.
func (v *view) addCorrelogram(row int, name func(lag int) string, s chart.Series) bool {
	s = guidedMarkers(s)
	for lag := 1; v.summary.Get(name(lag)) != nil; lag++ {
		s.Add(float64(lag), v.summary.Get(name(lag)).Number(row))
		s.YErr = append(s.YErr, v.summary.Get(column.SE(name(lag))).Number(row))
	}
	if !anyKnown(s.Y) {
		return false
	}
	zero := v.chart.Series[0].X
	zero[1] = max(zero[1], float64(len(s.X))+zeroOverhang)
	v.chart.Series = append(v.chart.Series, s)
	return true
}

func (correlogram) overlay(v, other *view, n int) error {
	profiles, err := other.overlaidProfiles(n)
	if err != nil {
		return err
	}
	v.nameLoneCurve()
	other.chart = v.chart
	before := len(v.chart.Series)
	for _, p := range profiles {
		other.addCorrelogram(p.row, column.Serial, p.style)
	}
	if len(v.chart.Series) == before {
		return errors.New("no row has a serial correlation")
	}
	return nil
}
