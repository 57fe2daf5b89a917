package figure

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// expectOverlaid checks the last series of a chart.
func expectOverlaid(t *testing.T, c *chart.Chart, x, y, yErr values) {
	t.Helper()
	s := c.Series[len(c.Series)-1]
	if s.Label != "cell 7" || s.Colour != chart.Black || !same(s.X, x) || !same(s.Y, y) || !same(s.YErr, yErr) {
		t.Errorf("got %+v", s)
	}
}

func TestAnOverlaidHistogramIsOnTheScaleOfThePlotsBins(t *testing.T) {
	const header = "point, low_ms, high_ms, count, fraction\n"
	model := swept("", "point\na").with("isi_histogram", header+"a, 0, 2, 50, 0.5\na, 2, 4, 50, 0.5")
	cell := recorded("point, case\np, 7").with("isi_histogram", header+"p, 0, 10, 3, 0.75\np, 10, 20, 1, 0.25").open(t)
	se := 0.2 * math.Sqrt(0.75*0.25/4)
	expectOverlaid(t, model.chart(t, plotspec.Spec{Kind: "isi_histogram"}, cell), values{5, 15}, values{0.15, 0.05}, values{se, se})
}

func TestAnOverlaidCorrelogramAndSpectrum(t *testing.T) {
	const header = "point, frequency_hz, power, power_se\n"
	model := swept("", "point, serial_corr_1\na, 0.1").with("spectrum", header+"a, 1, 5, 0.1\na, 2, 6, 0.1")
	cell := recorded("point, case, serial_corr_1, serial_corr_1_se\np, 7, -0.3, 0.05").with("spectrum", header+"p, 1, 7, 0.5\np, 2, 8, 0.6").open(t)
	expectOverlaid(t, model.chart(t, plotspec.Spec{Kind: "correlogram"}, cell), values{1}, values{-0.3}, values{0.05})
	expectOverlaid(t, model.chart(t, plotspec.Spec{Kind: "spectrum"}, cell), values{1, 2}, values{7, 8}, values{0.5, 0.6})
}

func TestAnOverlaidPSTHJoinsBinsOfFewSpikes(t *testing.T) {
	const header = "point, low_ms, high_ms, rate_hz, rate_hz_se\n"
	model := swept("", "point\na").with("psth", header+"a, 0, 1, 5, 0.1")
	cell := recorded("point, case, trials\np, 7, 10").with("psth", header+"p, -5, 0, 20, 2\np, 0, 5, 40, 3").open(t)
	expectOverlaid(t, model.chart(t, plotspec.Spec{Kind: "psth"}, cell), values{-5, 0, 0, 5}, values{20, 20, 40, 40}, values{2, 2, 3, 3})

	// Three bins could be joined, but t = 0 would then lie within one.
	bins := header
	var x values
	for ms := -10; ms < 50; ms++ {
		bins += fmt.Sprintf("p, %d, %d, %d, 1\n", ms, ms+1, 100*(ms&1))
		x = append(x, float64(ms+ms&1))
	}
	cell = recorded("point, case, trials\np, 7, 10").with("psth", bins).open(t)
	expectOverlaid(t, model.chart(t, plotspec.Spec{Kind: "psth"}, cell), x, slices.Repeat(values{50}, 60), nil)
}

func TestARecordedRasterShowsItsEmptyTrials(t *testing.T) {
	dir := recorded("point, case, trials\np, 7, 9").with("psth", "point, low_ms, high_ms, rate_hz\np, -5, 0, 20\np, 0, 5, 40").
		with("spikes", "point, trial, time_ms\np, 2, 1.5").open(t)
	charts, err := responseCharts(dir, "7")
	must(t, err)
	if ticks := charts[0]; !same(ticks.Y.Range, values{-1, 9}) || !same(ticks.X.Range, values{-5, 5}) || !same(ticks.Series[0].Y, values{2}) {
		t.Errorf("got %+v", ticks)
	}
}
