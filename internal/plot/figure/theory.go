package figure

import (
	"fmt"
	"math"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

const msPerSecond = 1000

// theory returns what the theory columns say of a column, or NaNs.
func (v *view) theory(name string, rows []int) []float64 {
	of := func(name string) []float64 { return v.numbers(column.Theory(name), rows) }
	var numerator, denominator []float64
	switch name {
	case column.CV:
		numerator, denominator = of(column.SD), of(column.Mean)
	case column.Rate:
		numerator, denominator = slices.Repeat([]float64{msPerSecond}, len(rows)), of(column.Mean)
		for i, censored := range v.numbers(column.Censored, rows) {
			if censored > 0 && v.status(rows[i]) != stats.Silent { // the theory's mean leaves out their time
				denominator[i] = math.NaN()
			}
		}
	case column.Fano:
		numerator, denominator = of(column.CountVar), of(column.CountMean)
	default:
		return of(name)
	}
	for i := range numerator {
		numerator[i] /= denominator[i]
	}
	return numerator
}

func (v *view) status(row int) string { return v.summary.Get(column.Status).Text(row) }

// splitByTheory parts the rows that were simulated from those that have only their theory.
func (v *view) splitByTheory(rows []int) (simulated, theoryOnly []int) {
	for _, row := range rows {
		if v.status(row) == stats.Theory {
			theoryOnly = append(theoryOnly, row)
		} else {
			simulated = append(simulated, row)
		}
	}
	return simulated, theoryOnly
}

// standInTheory gives the rows that were not simulated their theory in the place of some columns, and says so.
func (v *view) standInTheory(names ...string) {
	_, rows := v.splitByTheory(v.rows)
	if rows == nil {
		return
	}
	for _, name := range names {
		for i, value := range v.theory(name, rows) {
			if s := v.summary.Get(name); s != nil && !math.IsNaN(value) {
				s.Numbers[rows[i]] = value
			}
		}
	}
	v.chart.Note += fmt.Sprintf("%d of %d rows were not simulated, and show their theory. ", len(rows), len(v.rows))
}

// addTheory draws a line of theory, and explains such lines in the legend.
func (v *view) addTheory(line chart.Series) {
	line.Label = ""
	line.Marker = 0
	line.Line = max(line.Line, faintWidth)
	v.chart.Series = append(v.chart.Series, line)
	for i := 1; i < len(line.X); i++ {
		if !math.IsNaN(line.X[i-1] + line.Y[i-1] + line.X[i] + line.Y[i]) {
			v.addKey(chart.Series{Label: "theory", Colour: chart.Black, Line: theoryWidth})
			break
		}
	}
}
