package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

func ofCell(dir *results.Dir, name string, declared declaration) (*view, error) {
	return newView(dir, plotspec.Spec{Where: map[string][]any{column.Case: {name}}}, declared)
}

// Overview draws one recorded train: its rate over time, histogram, correlogram and spectrum.
func Overview(dir *results.Dir, name string) ([]byte, error) {
	var charts []*chart.Chart
	for _, panel := range []struct {
		title    string
		declared declaration
		draw     func(*view) error
	}{
		{name, declaration{table: results.Rate.Name}, (*view).rateOverTime},
		{"Intervals", isiHistogram{}.declare(), (*view).recordedHistogram},
		{"Serial correlation", correlogram{}.declare(), (*view).bothCorrelograms},
		{"Spectrum", spectrum{}.declare(), spectrum{}.draw},
	} {
		v, err := ofCell(dir, name, panel.declared)
		if err != nil {
			return nil, err
		}
		if err := panel.draw(v); err != nil {
			v.chart = &chart.Chart{Empty: "not measured, or the train is too short for it"}
		}
		v.chart.Title = panel.title
		charts = append(charts, v.chart)
	}
	return chart.Render("png", 2, charts...)
}

func (v *view) rateOverTime() error {
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	p := profiles[0]
	s, rates := chart.Series{Colour: p.style.Colour, Line: 0.8}, p.column("rate_hz")
	for i, rate := range rates {
		s.Add(p.column("low_s")[i], rate)
		s.Add(p.column("high_s")[i], rate)
	}
	v.chart.X, v.chart.Y = chart.Axis{Label: "Time (s)", Zero: true}, chart.Axis{Label: stats.Label(column.Rate), Zero: true}
	v.chart.Series = []chart.Series{s}
	return nil
}

// bothCorrelograms sets the correlation within segments of 20 beside that of the whole train.
func (v *view) bothCorrelograms() error {
	err := correlogram{}.draw(v)
	if err != nil {
		return err
	}
	v.chart.Series[len(v.chart.Series)-1].Label = "whole train"
	v.addCorrelogram(v.rows[0], column.Segment, chart.Series{Label: "in segments of 20", Colour: chart.Colour(1), Shape: 1})
	return nil
}

func (v *view) recordedHistogram() error {
	_, err := v.widenedHistogram()
	return err
}

// A bar is some bins of a histogram. Its height is their fraction over per.
type bar struct{ low, high, per float64 }

// widenedHistogram draws a short train in bars of several bins, about as the rule of Freedman and
// Diaconis would have them. A bursty train gets a logarithmic axis, on which its short intervals show.
func (v *view) widenedHistogram() (all []bar, err error) {
	profiles, err := v.profiles()
	if err != nil {
		return nil, err
	}
	p, c := profiles[0], v.chart
	b := binned{p, p.column("low_ms"), p.column("high_ms")}
	width, n, end := b.high[0]-b.low[0], floats.Sum(p.column("count")), b.high[len(b.high)-1]
	if uneven := fourDigits(end-b.low[len(b.low)-1]) != fourDigits(width); uneven || b.quantile(0.9) > 25*b.quantile(0.15) {
		ratio := math.Pow(end/b.high[0], 1/min(max(4*math.Cbrt(n), 12), 80))
		for i := 0; i < len(b.low); i++ {
			low := cmp.Or(b.low[i], width/2)
			for i < len(b.low)-1 && b.high[i] < low*ratio {
				i++
			}
			all = append(all, bar{low, b.high[i], math.Log10(b.high[i] / low)})
		}
		c.X, c.Y = chart.Axis{Label: "Interval (ms)", Log: true}, chart.Axis{Label: "Fraction of intervals per decade", Zero: true}
	} else {
		barMS := width * max(math.Floor(1.5*(b.quantile(0.75)-b.quantile(0.25))/math.Cbrt(n)/width), 1)
		c.X = chart.Axis{Label: "Interval (ms)", Range: []float64{b.start(), b.reach(false)}}
		c.Y = chart.Axis{Label: "Fraction of intervals in a " + chart.Number(barMS, 4) + " ms bin", Zero: true}
		for low := b.low[0] - barMS*math.Ceil((b.low[0]-b.start())/barMS); low < b.reach(false) && len(all) < mostPoints; low += barMS {
			all = append(all, bar{low, low + barMS, 1})
		}
		if end > b.reach(false) {
			c.Note = "The tail is cut: the longest interval is " + chart.Number(end, 3) + " ms."
		}
	}
	outline, shares := chart.Series{Colour: chart.Grey, Line: 0.6, Fill: true}, sharesOf(b.low, b.high, p.column("fraction"), all)
	outline.Add(all[0].low, 0)
	for i, each := range all {
		outline.Add(each.low, shares[i])
		outline.Add(each.high, shares[i])
	}
	outline.Add(all[len(all)-1].high, 0)
	c.Series = []chart.Series{outline}
	return all, nil
}

// sharesOf returns the height of each bar, from the fractions in some bins. It is nil if there are none.
func sharesOf(low, high, fractions []float64, bars []bar) (heights []float64) {
	var cumulative interp.PiecewiseLinear
	if len(low) == 0 || cumulative.Fit(append(low[:1:1], high...), append([]float64{0}, floats.CumSum(make([]float64, len(low)), fractions)...)) != nil {
		return nil
	}
	for _, b := range bars {
		heights = append(heights, (cumulative.Predict(b.high)-cumulative.Predict(b.low))/b.per)
	}
	return heights
}

// Fits draws a train's fitted distributions over its histogram, the best first and boldest.
func Fits(dir *results.Dir, name string) ([]byte, error) {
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
	c, fits, shares := v.chart, ranked[point], curves[point]
	c.Title, c.Series[0].Label = name, "recorded"
	tallest := slices.Max(c.Series[0].Y)
	const mostFamilies = 6
	for rank := range min(fits.Len(), mostFamilies) {
		family := fits.Get(column.Model).Text(rank)
		s := chart.Series{Colour: chart.Colour(rank), Line: 0.8, Dash: rank,
			Label: fmt.Sprintf("%s, ΔAIC %.1f", column.Words(family), fits.Get("delta_aic").Number(rank))}
		p := profile{data: shares}.having(column.Model, family)
		s.Y = sharesOf(p.column("low_ms"), p.column("high_ms"), p.column("fraction"), bars)
		for _, b := range bars[:len(s.Y)] {
			s.X = append(s.X, (b.low+b.high)/2)
		}
		if s.X != nil && rank == 0 {
			s.Line, tallest = 1.8, max(tallest, slices.Max(s.Y))
		}
		if s.X != nil {
			c.Series = append(c.Series, s)
		}
	}
	c.Y.Range = []float64{0, 1.2 * tallest}
	return chart.Render("png", 1, c)
}

// Cells draws mean against SD across recorded cells, with their regression if there is one.
func Cells(dir *results.Dir) ([]byte, error) {
	spec := plotspec.Default()
	spec.Log = ""
	v, err := build(dir, spec)
	if err != nil {
		return nil, err
	}
	c := v.chart
	if dir.Has(results.Regression.Name) {
		rows, err := dir.Rows(results.Regression.Name, "")
		if err != nil {
			return nil, err
		}
		slope, intercept := rows[""].Get("slope").Number(0), rows[""].Get("intercept_ms").Number(0)
		line := chart.Series{Colour: chart.Black, Line: 1, Label: "regression, slope " + chart.Number(slope, 3)}
		var means []float64
		for _, s := range c.Series {
			means = append(means, s.X...)
		}
		for _, mean := range []float64{slices.Min(means), slices.Max(means)} {
			line.Add(mean, intercept+slope*mean)
		}
		c.Series = append(c.Series, line)
	}
	return chart.Render(spec.Format, 1, c)
}

// Groups draws each recorded train's curve of mean against SD, from groups of 20 intervals.
func Groups(dir *results.Dir) ([]byte, error) {
	spec := plotspec.Default()
	v, err := newView(dir, spec, declaration{table: results.Groups.Name})
	if err != nil {
		return nil, err
	}
	if len(v.rows) > mostKeys {
		v.spec.By = []string{}
	}
	profiles, err := v.loadProfiles()
	if err != nil {
		return nil, err
	}
	for _, p := range profiles {
		s := p.style
		s.X, s.Y, s.XErr, s.YErr = p.column(column.Mean), p.column(column.SD), p.column(column.SE(column.Mean)), p.column(column.SE(column.SD))
		s.Marker, s.Line, s.Dash = 2.2, 0.6, chart.Dotted
		v.chart.Series = append(v.chart.Series, s)
	}
	v.chart.Title, v.chart.Note = "Groups of 20 intervals, averaged by mean", errorBarNote
	return chart.Render(spec.Format, 1, v.chart)
}
