package stats

import (
	"math"
	"slices"
	"testing"

	"spikesweep/internal/output/column"
	"spikesweep/models"
)

func TestTheoryStandsBesideTheBinThatItDescribes(t *testing.T) {
	// The theory is made up, so that each of its numbers shows where it came from.
	known := &models.Theory{
		Below: func(ms float64) float64 { return ms * ms / 100 },
		Counts: func(windowMS float64, _ bool) (mean, variance float64, chance func(int) float64) {
			return windowMS, windowMS / 4, func(spikes int) float64 { return float64(spikes) / 10 }
		},
	}
	set := Settings{Options: Options{"count_window_ms": 10.0, "fano_windows_ms": NumbersOf(5)}, MaxMS: 100}
	r := resultOf(t, set, oneTrain(1, 3, 3, 3, 4, 5, 4)) // whose windows hold 3 and 2 spikes
	r.AddTheory(set, known)
	wantValue(t, r, column.Theory(column.CountMean), 10)
	wantValue(t, r, column.Theory(column.CountVar), 2.5)
	wantColumn(t, columnsOf(t, r, set, ISIHistogram), "theory_fraction", 0.16-0.09, 0.25-0.16, 0.36-0.25)
	wantColumn(t, columnsOf(t, r, set, CountHistogram), "theory_fraction", 0.2, 0.3)
	wantColumn(t, columnsOf(t, r, set, FanoTable), column.Theory(column.Fano), 0.25)
}

func TestTheTheoryOfASpectrumIsThatOfAFiniteSegment(t *testing.T) {
	// A clock that ticks in every other bin puts four spikes in a segment, and all their power at 100 Hz.
	const periodMS = 2 * testBinMS
	clock := &models.Theory{
		MeanMS:   periodMS,
		Spectrum: func(float64) float64 { return 0 },
		Counts: func(windowMS float64, _ bool) (mean, variance float64, chance func(int) float64) {
			mean = windowMS / periodMS
			_, fraction := math.Modf(mean)
			return mean, fraction * (1 - fraction), func(spikes int) float64 { return max(1-math.Abs(float64(spikes)-mean), 0) }
		},
	}
	set := spectrumSettings()
	r := resultOf(t, set, oneTrain(1, slices.Repeat([]float64{periodMS}, 50)...))
	r.AddTheory(set, clock)
	wantColumn(t, columnsOf(t, r, set, SpectrumTable), "theory_power", 0, 0, 0, 4*4/0.04)
}

func TestTheTheoryOfASpectrumIsSeenThroughItsBins(t *testing.T) {
	// A Poisson cell whose rate has the autocovariance variance·exp(-|t|/tau). Times are in seconds.
	const (
		rate, variance, tau = 100, 2000, 0.005
		bin, bins           = testBinMS / 1000, int(testSegmentMS / testBinMS)
	)
	known := &models.Theory{
		MeanMS: 1000.0 / rate,
		Spectrum: func(hz float64) float64 {
			omegaTau := 2 * math.Pi * hz * tau
			return rate + 2*variance*tau/(1+omegaTau*omegaTau)
		},
	}
	covarianceOfCounts := func(binsApart float64) float64 {
		if binsApart == 0 {
			return rate*bin + 2*variance*tau*(bin+tau*math.Expm1(-bin/tau))
		}
		return 2 * variance * tau * tau * (math.Cosh(bin/tau) - 1) * math.Exp(-binsApart*bin/tau)
	}
	want := make([]float64, len(testFrequencies))
	for i, hz := range testFrequencies {
		for first := range bins {
			for second := range bins {
				apart := math.Abs(float64(first - second))
				want[i] += covarianceOfCounts(apart) * math.Cos(2*math.Pi*hz*apart*bin) / (testSegmentMS / 1000)
			}
		}
	}
	set := spectrumSettings()
	r := resultOf(t, set, oneTrain(1, exponentials(1, 50, 10)...))
	r.AddTheory(set, known)
	wantColumn(t, columnsOf(t, r, set, SpectrumTable), "theory_power", want...)
}
