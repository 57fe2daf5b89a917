package models

import (
	"math"
	"slices"
	"testing"
)

// Without noise, Eqs. 4 and 5 give the intervals directly.
func TestAfterpotentialFollowsItsEquations(t *testing.T) {
	const warmUp, n = 20, 10
	for _, c := range [][3]float64{{-50, 0, 9}, {-55, 4, 9}, {-30, 0.001, 20}, {-58, 30, 0.01}} {
		drive, tau, phi := c[0], c[1], c[2]
		var want []float64
		for initial, steps := (drive-90)/2, 8; len(want) < warmUp+n; steps++ {
			since := float64(steps)*0.1 - 0.7
			if d := drive + (initial-drive)*math.Exp(-since/phi); d >= -60+1/math.Expm1(since/tau) {
				want, initial, steps = append(want, float64(steps)/10), (d-90)/2, 7
			}
		}
		cell := cellOf(t, afterpotentialModel(), Values{"drive_mv": drive, "tau_ms": tau, "phi_ms": phi, "noise_sd_mv": 0.0})
		if got := sample(t, cell, n); !slices.Equal(got, want[warmUp:]) {
			t.Errorf("%v: the intervals are %v, want %v", c, got, want[warmUp:])
		}
	}
}
