package figure

import (
	"fmt"
	"math"
	"testing"

	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

const twoCells = `point, case, serial_corr_1, serial_corr_1_se, segment_corr_1, segment_corr_1_se
	a, left,  0.9, 0.09, 0.8,  0.08
	b, right, 0.3, 0.03, -0.1, 0.01`

// panel draws one panel of the overview of the cell "right".
func (f fixture) panel(t *testing.T, declared declaration, draw func(*view) error) *chart.Chart {
	t.Helper()
	v, err := ofCell(f.open(t), "right", declared)
	must(t, err)
	must(t, draw(v))
	return v.chart
}

func TestRateOverTimeIsTheStepsOfOneCell(t *testing.T) {
	c := recorded(twoCells).with("rate", `point, low_s, high_s, rate_hz
		a, 0, 5,  99
		b, 0, 5,  20
		b, 5, 10, 30`).panel(t, declaration{table: results.Rate.Name}, (*view).rateOverTime)
	expectSeries(t, c, drawn{look: line, x: values{0, 5, 5, 10}, y: values{20, 20, 30, 30}})
}

func TestARecordingHasTwoCorrelograms(t *testing.T) {
	expectSeries(t, recorded(twoCells).panel(t, correlogram{}.declare(), (*view).bothCorrelograms),
		drawn{look: line, x: values{0.7, 1.3}, y: values{0, 0}},
		drawn{look: markers, label: "whole train", x: values{1}, y: values{0.3}, yErr: values{0.03}},
		drawn{look: markers, label: "in segments of 20", x: values{1}, y: values{-0.1}, yErr: values{0.01}})
}

// The quartiles of these 8 intervals are 4 ms apart, so a bar has 1.5·4/∛8 = 3 bins.
func TestAShortTrainHasWideBars(t *testing.T) {
	table := "point, low_ms, high_ms, count, fraction"
	for bin := range 8 {
		table += fmt.Sprintf("\n b, %d, %d, 1, 0.125", bin, bin+1)
	}
	c := recorded(twoCells).with("isi_histogram", table).panel(t, isiHistogram{}.declare(), (*view).recordedHistogram)
	expectSeries(t, c, drawn{look: bars, x: values{0, 0, 3, 3, 6, 6, 9, 9}, y: values{0, 0.375, 0.375, 0.375, 0.375, 0.25, 0.25, 0}})
	expect(t, "the y label", c.Y.Label, "Fraction of intervals in a 3 ms bin")
}

// 64 frequencies with errors of a half are averaged in pairs.
func TestANoisySpectrumIsAveragedBesideItsShuffle(t *testing.T) {
	table := "point, frequency_hz, power, power_se, shuffled_power"
	shuffled, measured := drawn{look: line}, drawn{look: band, label: "recorded"}
	for pair := range 32 {
		table += fmt.Sprintf("\n b, %d, 6, 4, 1 \n b, %d, 10, 4, 5", 2*pair, 2*pair+1)
		shuffled.x = append(shuffled.x, float64(2*pair)+0.5)
		shuffled.y = append(shuffled.y, 3)
		measured.y = append(measured.y, 8)
		measured.yErr = append(measured.yErr, 4/math.Sqrt2)
	}
	measured.x = shuffled.x
	expectSeries(t, recorded(twoCells).with("spectrum", table).panel(t, spectrum{}.declare(), spectrum{}.draw), shuffled, measured)
}

func TestLogarithmicBarsArePerDecade(t *testing.T) {
	c := recorded(twoCells).with("isi_histogram", `point, low_ms, high_ms, count, fraction
		b, 1,  10,   4, 0.4
		b, 10, 1000, 6, 0.6`).panel(t, isiHistogram{}.declare(), (*view).recordedHistogram)
	expectSeries(t, c, drawn{look: bars, x: values{1, 1, 10, 10, 1000, 1000}, y: values{0, 0.4, 0.4, 0.3, 0.3, 0}})
	expect(t, "whether x is logarithmic", c.X.Log, true)
}

func TestEachFitIsDrawnUnderItsOwnName(t *testing.T) {
	f := recorded(twoCells).with("isi_histogram", `point, low_ms, high_ms, count, fraction
		b, 0, 2, 50, 0.5
		b, 2, 4, 50, 0.5`).with("fits", `point, model, delta_aic
		b, gamma,   0
		b, weibull, 7`).with("fit_histogram", `point, model, low_ms, high_ms, fraction
		b, weibull, 0, 2, 0.125
		b, weibull, 2, 4, 0.875
		b, gamma,   0, 2, 0.25
		b, gamma,   2, 4, 0.75`)
	c, err := fitsChart(f.open(t), "right")
	must(t, err)
	expectSeries(t, c,
		drawn{look: bars, label: "recorded", x: values{0, 0, 2, 2, 4, 4}, y: values{0, 0.5, 0.5, 0.5, 0.5, 0}},
		drawn{look: line, label: "gamma, ΔAIC 0.0", x: values{1, 3}, y: values{0.25, 0.75}},
		drawn{look: line, label: "weibull, ΔAIC 7.0", x: values{1, 3}, y: values{0.125, 0.875}})
}

func TestTheRegressionSpansTheCells(t *testing.T) {
	c, err := cellsChart(recorded(`point, case, mean_isi_ms, sd_isi_ms
		a, left,  30, 12
		b, right, 10, 4`).with("regression", "slope, intercept_ms\n 0.5, -2").open(t), plotspec.Spec{})
	must(t, err)
	c.Series = c.Series[len(c.Series)-1:]
	expectSeries(t, c, drawn{look: line, label: "regression, slope 0.5", x: values{10, 30}, y: values{3, 13}})
}
