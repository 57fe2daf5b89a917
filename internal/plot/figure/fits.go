package figure

import (
	"fmt"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
)

const (
	// mostFamilies is how many fitted curves can be told apart over one histogram.
	mostFamilies = 6
	// bestFitWidth sets the best fit off from the others, in points.
	bestFitWidth = 1.8
	// fitHeadroom ends the y axis a little above the histogram and the best fit. A poor fit may run off it.
	fitHeadroom = 1.2
)

// fitsChart draws a train's fitted distributions over its histogram, the best first and boldest.
func fitsChart(dir *results.Dir, name string) (*chart.Chart, error) {
	v, err := ofCell(dir, name, isiHistogram{}.declare())
	if err != nil {
		return nil, err
	}
	bars, err := v.widenedHistogram()
	if err != nil {
		return nil, err
	}
	point := v.summary.Get(column.Point).Text(v.rows[0])
	ranked, err := dir.Rows(results.Fits, point)
	if err != nil {
		return nil, err
	}
	curves, err := dir.Rows(results.FitHistogram.Name, point)
	if err != nil {
		return nil, err
	}
	c := v.chart
	c.Title = name
	c.Series[0].Label = "recorded"
	tallest := slices.Max(c.Series[0].Y)
	fits := ranked[point]
	for rank := range min(fits.Len(), mostFamilies) {
		family := fits.Get(column.Model).Text(rank)
		heights := barHeights(profile{data: curves[point]}.having(column.Model, family), bars)
		if heights == nil {
			continue
		}
		s := chart.Series{Colour: chart.Colour(rank), Line: curveWidth, Dash: rank,
			Label: fmt.Sprintf("%s, ΔAIC %.1f", column.Words(family), fits.Get("delta_aic").Number(rank))}
		for i, b := range bars {
			s.Add((b.low+b.high)/2, heights[i])
		}
		if rank == 0 {
			s.Line = bestFitWidth
			tallest = max(tallest, slices.Max(heights))
		}
		c.Series = append(c.Series, s)
	}
	c.Y.Range = []float64{0, fitHeadroom * tallest}
	return c, nil
}
