package stats

import (
	"testing"

	"spikesweep/internal/output/column"
)

func TestAStretchHasTheIntervalsThatStartInIt(t *testing.T) {
	// The intervals 10, 30 and 80 start in the stretch. The next, of 20, only ends a pair.
	sample := stretchesOf(100, []float64{5, 15, 45, 125, 145, 150})
	sample.Watch.After = 1
	r := resultOf(t, Settings{MaxMS: 1000, TypicalMS: 25, StretchMS: 100}, sample)
	wantValue(t, r, column.Intervals, 3)
	wantValue(t, r, column.Mean, 40)
	wantValue(t, r, "cv2", 2*(20.0/40+50.0/110+60.0/100)/3)
	// The deviations from the mean are -30, -10, 40 and then -20.
	wantValue(t, r, column.Serial(1), (300.0-400-800)/(900+100+1600))
}
