package figure

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// isiHistogram is the distribution of each row's intervals.
type isiHistogram struct{}

func (isiHistogram) declare() declaration {
	return declaration{
		rules: plotspec.Kind{Name: "isi_histogram", ExtraDefaults: withLogBins("isi_histogram")},
		table: stats.ISIHistogram.Name,
	}
}

// withLogBins makes a kind a default, on a logarithmic x axis, of a sweep that asks for logarithmic bins.
func withLogBins(name string) func(plotspec.Sweep) []plotspec.Spec {
	return func(s plotspec.Sweep) []plotspec.Spec {
		if !s.Sets("measure.isi_bins") {
			return nil
		}
		return []plotspec.Spec{{Kind: name, Log: "x"}}
	}
}

func (isiHistogram) draw(v *view) error {
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	var bins []binned
	var widths []float64
	start := math.Inf(1)
	for _, p := range profiles {
		b := binned{p, p.column("low_ms"), p.column("high_ms")}
		bins = append(bins, b)
		widths = append(widths, fourDigits(b.firstWidth()))
		start = min(start, b.start())
	}
	v.chart.X.Label, v.chart.Y.Label = "Interval (ms)", "Fraction of intervals in a bin"
	if len(distinct(widths)) == 1 && bins[0].even() {
		v.chart.Y.Label = fractionPerBin(widths[0])
	}
	v.histograms(bins, start)
	return nil
}

// fractionPerBin is the label of a histogram of intervals whose bins have one width.
func fractionPerBin(widthMS float64) string {
	return "Fraction of intervals in a " + chart.Number(widthMS, 4) + " ms bin"
}

// overlay draws a marker for each of a few wide bars. Its height is what one of the plot's own bins would hold there.
func (isiHistogram) overlay(v, other *view, n int) error {
	own, err := v.profiles()
	if err != nil {
		return err
	}
	first := binned{own[0], own[0].column("low_ms"), own[0].column("high_ms")}
	for _, p := range own[1:] {
		if b := (binned{p, p.column("low_ms"), p.column("high_ms")}); fourDigits(b.extent(first.even())) != fourDigits(first.extent(first.even())) {
			return errors.New(`the plot's rows have bins of different widths; choose those of one with "where"`)
		}
	}
	profiles, err := other.overlaidProfiles(n)
	v.nameLoneCurve()
	for _, p := range profiles {
		b := binned{p, p.column("low_ms"), p.column("high_ms")}
		v.chart.Series = append(v.chart.Series, b.scaledTo(first))
		if v.spec.XRange == nil && v.chart.X.Range != nil {
			v.chart.X.Range = []float64{min(v.chart.X.Range[0], b.start()), max(v.chart.X.Range[1], b.end(false))}
		}
	}
	v.note(errorBarNote)
	return err
}

// extent returns that of a histogram's last bin: in ms, or in decades if the bins are not even.
func (b binned) extent(even bool) float64 {
	last := len(b.low) - 1
	if even {
		return b.high[last] - b.low[last]
	}
	return math.Log10(b.high[last] / b.low[last])
}

// scaledTo returns markers, with their binomial errors, on the scale of another histogram's bins.
func (b binned) scaledTo(model binned) chart.Series {
	bars := b.logBars()
	if model.even() {
		bars = b.linearBars(max(b.barWidth(), (b.end(false)-b.start())/mostOverlaidBars))
	}
	s, intervals := b.style, floats.Sum(b.column("count"))
	s.Marker = markerRadius
	for i, height := range barHeights(b.profile, bars) {
		each := bars[i]
		fraction := height * each.per
		middle, scale := math.Sqrt(each.low*each.high), model.extent(false)/each.per
		if model.even() {
			middle, scale = (each.low+each.high)/2, model.extent(true)/(each.high-each.low)
		}
		s.Add(middle, scale*fraction)
		s.YErr = append(s.YErr, scale*math.Sqrt(max(fraction*(1-fraction), 0)/intervals))
	}
	return s
}

// mostOverlaidBars is how many markers have room side by side.
const mostOverlaidBars = 50
