package stats

import (
	"math"
	"testing"
)

// fallingSpectrum has the power 60 - f at each whole frequency f, and a line of the given height at 30 Hz.
func fallingSpectrum(line float64) *Result {
	r := Empty(OK, 0, 0)
	s := &part[spectrumResult](&r.parts).Spectrum
	s.StepHz = 1
	for hz := 1.0; hz < 60; hz++ {
		s.Power = append(s.Power, 60-hz)
	}
	s.Power[29] += line
	return r
}

func TestAPeaksBaselineIsTheHighestSixthOfTheBand(t *testing.T) {
	r := fallingSpectrum(100)
	r.reportPeak(100, []float64{20, 50})
	wantValue(t, r, "peak_hz", 30)
	wantValue(t, r, "peak_height", 130-12.5) // the power falls from 15 at 45 Hz to 10 at 50 Hz
}

func TestTheEdgeOfTheBandIsNoPeak(t *testing.T) {
	r := fallingSpectrum(0)
	r.reportPeak(100, []float64{20, 50})
	wantValue(t, r, "peak_hz", math.NaN())
}
