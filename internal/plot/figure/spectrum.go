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
	c.X.Label, c.Y.Label = "Frequency (Hz)", "Power ((spikes/s)²/Hz)"
	c.X.Zero, c.Y.Zero = true, true
	c.Note = bandNote
	for _, p := range profiles {
		hz := p.column("frequency_hz")
		s := p.power()
		if shuffled := p.column("shuffled_power"); anyKnown(shuffled) {
			if k := neighboursToAverage(s); k > 1 {
				c.Note = "Averaged over neighbouring frequencies, since the train is short. " + bandNote
				shuffled = average(shuffled, k)
				s = averaged(s, k)
			}
			v.addKey(chart.Series{Label: "shuffled", Colour: chart.Grey, Line: curveWidth})
			c.Series = append(c.Series, chart.Series{X: s.X, Y: shuffled, Colour: chart.Grey, Line: curveWidth})
			if len(profiles) == 1 {
				s.Label = "recorded"
			}
		} else if len(profiles) == 1 {
			s.Label = "simulated"
		}
		c.Series = append(c.Series, s)
		if theory := p.column("theory_power"); anyKnown(theory) {
			v.addTheory(chart.Series{X: hz, Y: theory, Colour: chart.Black, Line: curveWidth})
		}
	}
	return nil
}

func (p profile) power() chart.Series {
	s := p.shaded("frequency_hz", "power", "power_se")
	s.Line = curveWidth
	return s
}

func (spectrum) overlay(v, other *view, n int) error {
	profiles, err := other.overlaidProfiles(n)
	for _, p := range profiles {
		s := p.power()
		s.Dash++ // since theory is black too
		if k := neighboursToAverage(s); k > 1 {
			v.note("The overlay is averaged over neighbouring frequencies.")
			s = averaged(s, k)
		}
		v.chart.Series = append(v.chart.Series, s)
	}
	return err
}

// averaged joins every k frequencies, whose errors are independent.
func averaged(s chart.Series, k int) chart.Series {
	s.X, s.Y = average(s.X, k), average(s.Y, k)
	s.YErr = average(s.YErr, k)
	floats.Scale(1/math.Sqrt(float64(k)), s.YErr)
	return s
}

const (
	// wantedError is the relative error at which the shape of a spectrum shows through its noise.
	wantedError = 0.2
	// fewestFrequencies must be left after averaging, lest a peak be smoothed away.
	fewestFrequencies = 32
)

// neighboursToAverage says how many frequencies bring the relative error to about wantedError.
func neighboursToAverage(s chart.Series) int {
	relative := floats.Sum(s.YErr) / floats.Sum(s.Y)
	if math.IsNaN(relative) {
		relative = 1 // as for a single segment
	}
	return min(int(1/(wantedError*wantedError)*relative*relative), len(s.Y)/fewestFrequencies)
}

func average(values []float64, k int) (means []float64) {
	for group := range slices.Chunk(values, k) {
		means = append(means, floats.Sum(group)/float64(len(group)))
	}
	return means
}
