package figure

import (
	"math"
	"testing"

	"spikesweep/internal/plot/plotspec"
)

const (
	oneRow  = "point, case, tau_ms \n a, , 1"
	twoRows = oneRow + "\n b, , 2"
)

// binomialSE returns the standard errors of fractions of n.
func binomialSE(n float64, fractions ...float64) (errors values) {
	for _, p := range fractions {
		errors = append(errors, math.Sqrt(p*(1-p)/n))
	}
	return errors
}

func TestOneISIHistogramIsBarsUnderItsTheory(t *testing.T) {
	c := swept("tau_ms", oneRow).with("isi_histogram", `point, low_ms, high_ms, count, fraction, theory_fraction
		a, 2, 4, 20, 0.2, 0.25
		a, 4, 6, 50, 0.5, 0.45
		a, 6, 8, 30, 0.3, 0.28`).chart(t, plotspec.Spec{Kind: "isi_histogram"})
	expectSeries(t, c,
		drawn{look: markers, x: values{3, 5, 7}, y: values{0.2, 0.5, 0.3}, yErr: binomialSE(100, 0.2, 0.5, 0.3)},
		drawn{look: bars, label: "simulated", x: values{2, 2, 4, 4, 6, 6, 8, 8}, y: values{0, 0.2, 0.2, 0.5, 0.5, 0.3, 0.3, 0}},
		drawn{look: line, x: values{3, 5, 7}, y: values{0.25, 0.45, 0.28}})
	expect(t, "the y label", c.Y.Label, "Fraction of intervals in a 2 ms bin")
	expect(t, "the x range", [2]float64(c.X.Range), [2]float64{0, 8})
}

func TestSeveralISIHistogramsAreOutlinesOrMarkersOnTheory(t *testing.T) {
	c := swept("tau_ms", twoRows).with("isi_histogram", `point, low_ms, high_ms, count, fraction, theory_fraction
		a, 0, 1, 10, 1,
		b, 1, 2, 4,  0.4, 0.45
		b, 2, 3, 6,  0.6, 0.55`).chart(t, plotspec.Spec{Kind: "isi_histogram"})
	expectSeries(t, c,
		drawn{look: line, label: "τ = 1 ms", x: values{0, 0, 1, 1}, y: values{0, 1, 1, 0}},
		drawn{look: markers, label: "τ = 2 ms", x: values{1.5, 2.5}, y: values{0.4, 0.6}, yErr: binomialSE(10, 0.4, 0.6)},
		drawn{look: line, x: values{1.5, 2.5}, y: values{0.45, 0.55}})
}

func TestCountHistogramCentresItsBarsOnWholeNumbers(t *testing.T) {
	c := swept("tau_ms", oneRow).with("count_histogram", `point, spikes, count, fraction, theory_fraction
		a, 3, 10, 0.25, 0.3
		a, 4, 30, 0.75, 0.7`).chart(t, plotspec.Spec{Kind: "count_histogram"})
	expectSeries(t, c,
		drawn{look: markers, x: values{3, 4}, y: values{0.25, 0.75}, yErr: binomialSE(40, 0.25, 0.75)},
		drawn{look: bars, label: "simulated", x: values{2.5, 2.5, 3.5, 3.5, 4.5, 4.5}, y: values{0, 0.25, 0.25, 0.75, 0.75, 0}},
		drawn{look: line, x: values{3, 4}, y: values{0.3, 0.7}})
	expect(t, "the x range", [2]float64(c.X.Range), [2]float64{2.5, 4.5})
}

func TestSpectrumIsABandWithItsTheory(t *testing.T) {
	f, spec := swept("tau_ms", oneRow), plotspec.Spec{Kind: "spectrum"}
	f.refuses(t, spec, "has no table spectrum")
	c := f.with("spectrum", `point, frequency_hz, power, power_se, theory_power, shuffled_power
		a, 10, 31, 1, 30,
		a, 20, 52, 2, 50,`).chart(t, spec)
	expectSeries(t, c,
		drawn{look: band, label: "simulated", x: values{10, 20}, y: values{31, 52}, yErr: values{1, 2}},
		drawn{look: line, x: values{10, 20}, y: values{30, 50}})
}

func TestCorrelogramDrawsEachRowOverALineAtZero(t *testing.T) {
	spec := plotspec.Spec{Kind: "correlogram"}
	c := swept("tau_ms", `point, case, tau_ms, serial_corr_1, serial_corr_1_se, serial_corr_2, serial_corr_2_se
		a, , 1, -0.4, 0.01, -0.1, 0.02
		b, , 2, , , ,
		c, , 3, 0.3,  0.03, 0.2,  0.04`).chart(t, spec)
	expectSeries(t, c,
		drawn{look: line, x: values{0.7, 2.3}, y: values{0, 0}},
		drawn{look: markers, label: "τ = 1 ms", x: values{1, 2}, y: values{-0.4, -0.1}, yErr: values{0.01, 0.02}},
		drawn{look: markers, label: "τ = 3 ms", x: values{1, 2}, y: values{0.3, 0.2}, yErr: values{0.03, 0.04}})
	swept("tau_ms", oneRow).refuses(t, spec, "no row has a serial correlation")
}
