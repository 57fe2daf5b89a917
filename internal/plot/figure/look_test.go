package figure

import (
	"testing"

	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

func TestTheUsersLabelsNameAxesAndKeys(t *testing.T) {
	labels := map[string]string{"I": "Current (nA)", "std_mv": "Noise (mV/√(s))", "rate_hz": "Firing rate (Hz)"}
	spec := plotspec.Spec{Kind: plotspec.XY, X: "I", Y: "rate_hz", Look: plotspec.Look{Labels: labels, Note: new(false)}}
	c := swept("std_mv,I", `point, std_mv, I, rate_hz, rate_hz_se
		a, 1, 1, 5, 1
		b, 1, 2, 6, 1
		c, 3, 1, 7, 1
		d, 3, 2, 8, 1`).chart(t, spec)
	dress([]*chart.Chart{c}, spec)
	expect(t, "the labels", [4]string{c.X.Label, c.Y.Label, c.Series[len(c.Series)-1].Label, c.Note}, [4]string{"Current (nA)", "Firing rate (Hz)", "Noise = 3 mV/√(s)", ""})
}
