package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// countHistogram is the distribution of the number of spikes in a window.
type countHistogram struct{}

func (countHistogram) declare() declaration {
	return declaration{
		rules: plotspec.Kind{Name: "count_histogram"},
		table: stats.CountHistogram.Name,
	}
}

func (countHistogram) draw(v *view) error {
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	var bins []binned
	first := math.Inf(1)
	for _, p := range profiles {
		b := binned{p, slices.Clone(p.column("spikes")), slices.Clone(p.column("spikes"))}
		floats.AddConst(-0.5, b.low) // a bar is centred on its count
		floats.AddConst(0.5, b.high)
		bins = append(bins, b)
		first = min(first, b.low[0])
	}
	v.chart.X.Label, v.chart.Y.Label = "Spikes in a window", "Fraction of windows"
	v.chart.X.Whole = true
	v.histograms(bins, first)
	return nil
}
