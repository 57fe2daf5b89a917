package stats

import (
	"math"
	"testing"
)

func TestQuartilesRankCensoredIntervalsAsTheLongest(t *testing.T) {
	// Among six values the quartiles lie at the ranks 1.25, 2.5 and 3.75, counted from 0.
	r := resultOf(t, Settings{MaxMS: 100}, oneTrain(1, 80, 10, math.Inf(1), 40, 90, 20))
	wantValue(t, r, "q25_isi_ms", 25)
	wantValue(t, r, "median_isi_ms", 60)
	wantValue(t, r, "q75_isi_ms", 87.5)
}
