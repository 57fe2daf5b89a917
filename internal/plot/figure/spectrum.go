package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// spectrum is the power spectrum of each row's trains.
type spectrum struct{}

func (spectrum) declare() declaration {
	return declaration{
		rules: plotspec.Kind{
			Name:        "spectrum",
			NeedsKey:    "measure.spectrum",
			NeedsColumn: "peak_hz",
			NoColumn:    "no spectrum is measured; set spectrum = true under [measure]",
		},
		table: stats.SpectrumTable.Name,
	}
}

func (spectrum) draw(v *view) error {
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	c := v.chart
	c.X.Label, c.Y.Label, c.X.Zero, c.Y.Zero = "Frequency (Hz)", "Power ((spikes/s)²/Hz)", true, true
	c.Note = "Shaded: ±1 standard error."
	for _, p := range profiles {
		hz, s := p.column("frequency_hz"), p.style
		s.X, s.Y, s.YErr, s.Line, s.Band = hz, p.column("power"), p.column("power_se"), 0.8, true
		if shuffled := p.column("shuffled_power"); anyKnown(shuffled) {
			if k := neighboursToAverage(s); k > 1 {
				c.Note = "Averaged over neighbouring frequencies, since the train is short. Shaded: ±1 standard error."
				s.X, s.Y, s.YErr, shuffled = average(hz, k), average(s.Y, k), average(s.YErr, k), average(shuffled, k)
				floats.Scale(1/math.Sqrt(float64(k)), s.YErr)
			}
			v.addKey(chart.Series{Label: "shuffled", Colour: chart.Grey, Line: 0.8})
			c.Series = append(c.Series, chart.Series{X: s.X, Y: shuffled, Colour: chart.Grey, Line: 0.8})
			if len(profiles) == 1 {
				s.Label = "recorded"
			}
		} else if len(profiles) == 1 {
			s.Label = "simulated"
		}
		c.Series = append(c.Series, s)
		if theory := p.column("theory_power"); anyKnown(theory) {
			v.addTheory(chart.Series{X: hz, Y: theory, Colour: chart.Black, Line: 0.8})
		}
	}
	return nil
}

// neighboursToAverage says how many frequencies make an error of about a fifth.
func neighboursToAverage(s chart.Series) int {
	relative := floats.Sum(s.YErr) / floats.Sum(s.Y)
	if math.IsNaN(relative) {
		relative = 1 // as for a single segment
	}
	return min(int(25*relative*relative), len(s.Y)/32)
}

func average(values []float64, k int) (means []float64) {
	for group := range slices.Chunk(values, k) {
		means = append(means, floats.Sum(group)/float64(len(group)))
	}
	return means
}
