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
