package figure

import (
	"math"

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
		bins, widths, start = append(bins, b), append(widths, fourDigits(b.high[0]-b.low[0])), min(start, b.start())
	}
	v.chart.X.Label, v.chart.Y.Label = "Interval (ms)", "Fraction of intervals in a bin"
	if b := bins[0]; len(distinct(widths)) == 1 && fourDigits(b.high[len(b.high)-1]-b.low[len(b.low)-1]) == widths[0] {
		v.chart.Y.Label = "Fraction of intervals in a " + chart.Number(widths[0], 4) + " ms bin"
	}
	v.histograms(bins, start)
	return nil
}
