package figure

import (
	"fmt"
	"testing"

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
