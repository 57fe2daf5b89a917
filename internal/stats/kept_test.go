package stats

import (
	"math"
	"testing"

	"spikesweep/internal/output/column"
)

func TestKeptIntervalsAreTheFirstOfTheRow(t *testing.T) {
	later := oneTrain(1, 40, 50, 60)
	later.Index = 3
	set := Settings{Options: Options{"keep_intervals": int64(5)}, MaxMS: 100}
	r := resultOf(t, set, later, oneTrain(1, 10, 200, 30))
	table := columnsOf(t, r, set, column.Table{Name: "intervals"})
	wantColumn(t, table, "index", 0, 1, 2, 3, 4)
	wantColumn(t, table, "isi_ms", 10, math.NaN(), 30, 40, 50)
}

func TestKeptIntervalsOfACellWithMemoryNameTheirTrain(t *testing.T) {
	set := Settings{Options: Options{"keep_intervals": int64(10)}, MaxMS: 1000, StretchMS: 100}
	r := resultOf(t, set, stretchesOf(100, []float64{5, 45, 105}, []float64{10, 130}))
	table := columnsOf(t, r, set, column.Table{Name: "intervals"})
	wantColumn(t, table, "train", 0, 0, 1)
	wantColumn(t, table, "isi_ms", 40, 60, 120)
}
