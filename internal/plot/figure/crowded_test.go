package figure

import (
	"fmt"
	"testing"

	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
)

// manyRows is a sweep of 20 values of mu, whose points are called p0 to p19.
func manyRows() fixture {
	summary := "point, mu, trials"
	for i := range 20 {
		summary += fmt.Sprintf("\n p%d, %d, 10000", i, 2*i)
	}
	return swept("mu", summary)
}

func TestRowsWithoutAMeasureGetNoColourBar(t *testing.T) {
	c := manyRows().with("psth", "point, low_ms, high_ms, rate_hz\n p3, 0, 1, 5\n p4, 0, 1, 6").chart(t, plotspec.Spec{Kind: "psth"})
	if c.Scale != nil || len(c.Series) != 2 || c.Series[1].Label != "μ = 8" {
		t.Errorf("got %+v", c)
	}
}

func TestSparseBinsAreJoinedAndAPeakIsNot(t *testing.T) {
	table := "point, low_ms, high_ms, count, fraction\n p1, 1, 2, 500, 1"
	for bin := range 40 {
		count := map[bool]int{true: 500, false: bin % 2}[bin == 20]
		table += fmt.Sprintf("\n p0, %d, %d, %d, %v", bin, bin+1, count, float64(count)/1024)
	}
	c := manyRows().with("isi_histogram", table).chart(t, plotspec.Spec{Kind: "isi_histogram", Log: "y"})
	c.Series = c.Series[:1]
	expectSeries(t, c, drawn{look: line, label: "μ = 0", x: values{0, 0, 20, 20, 21, 21, 40, 40},
		y: values{0, 0.5 / 1024, 0.5 / 1024, 500.0 / 1024, 500.0 / 1024, 10.0 / 19 / 1024, 10.0 / 19 / 1024, 0}})
}

func TestDozensOfPSTHsAreAMap(t *testing.T) {
	table := "point, low_ms, high_ms, rate_hz"
	for i := range 20 {
		table += fmt.Sprintf("\n p%d, 0, 5, 0 \n p%[1]d, 5, 10, %d", i, 10*i)
	}
	f := manyRows().with("psth", table)
	c := f.chart(t, plotspec.Spec{Kind: "psth"})
	expect(t, "the number of tiles", len(c.Tiles), 40)
	expect(t, "the later tile of mu = 6", c.Tiles[7], chart.Tile{X: [2]float64{5, 10}, Y: [2]float64{5, 7}, Colour: c.Scale.At(30)})
	expect(t, "the number of curves by mu", len(f.chart(t, plotspec.Spec{Kind: "psth", By: []string{"mu"}}).Series), 20)
}
