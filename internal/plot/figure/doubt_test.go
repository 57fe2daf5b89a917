package figure

import (
	"math"
	"strings"
	"testing"

	"spikesweep/internal/plot/plotspec"
)

func TestRowsInDoubtAreCrossedAndExplained(t *testing.T) {
	f := swept("mu", `point, mu, status,    censored, rate_hz, cv,  theory_mean_isi_ms
		a, 1, silent,    64, 0,   ,
		b, 2, censored,  5,  0.1, 0.6, 4000
		c, 3, unsettled, 0,  10,  0.5, 100
		d, 4, ok,        0,  20,  0.4, 50`)
	nan := math.NaN()
	c := f.chart(t, plotspec.Spec{Kind: plotspec.XY, X: "mu", Y: "rate_hz"})
	expectSeries(t, c,
		drawn{look: line, x: values{1, 2, 3, 4}, y: values{nan, nan, 10, 20}},
		drawn{look: markers, label: "simulated", x: values{1, 2, 4}, y: values{0, 0.1, 20}},
		drawn{look: markers, x: values{3}, y: values{10}})
	expect(t, "the shape", c.Series[2].Shape, crossShape)
	expect(t, "the note", c.Note, " In doubt: 1 unsettled row(s); see the column caveat.")

	c = f.chart(t, plotspec.Spec{Kind: plotspec.XY, X: "mu", Y: "cv"})
	expectSeries(t, c,
		drawn{look: guide, x: values{2, 3, 4}, y: values{0.6, nan, 0.4}},
		drawn{look: markers, x: values{4}, y: values{0.4}},
		drawn{look: markers, x: values{2, 3}, y: values{0.6, 0.5}})
	expect(t, "the note tells of censoring", strings.Contains(c.Note, "1 censored row(s)"), true)
}

func TestCensoringPutsACorrelogramInDoubt(t *testing.T) {
	c := swept("mu", "point, mu, status, serial_corr_1\n a, 1, censored, 0.2").chart(t, plotspec.Spec{Kind: "correlogram"})
	expect(t, "the shape", c.Series[1].Shape, crossShape)
	expect(t, "the label", c.Series[1].Label, "(censored)")
}
