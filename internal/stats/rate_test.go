package stats

import (
	"math"
	"testing"

	"spikesweep/internal/output/column"
)

func TestTheRateCountsTheTrueLengthOfACensoredInterval(t *testing.T) {
	sample := oneTrain(1, 10, 20, math.Inf(1), 30)
	sample.Whole = []float64{10, 20, 340, 30}
	r := resultOf(t, Settings{MaxMS: 100, PatienceMS: 3200, TypicalMS: 15}, sample)
	wantValue(t, r, column.Rate, 4/0.4)
	wantValue(t, r, column.Mean, 20)
}

func TestTheRateCountsASilentTrain(t *testing.T) {
	firing := regularTimes(100, 10)
	sample := stretchesOf(100, firing, firing, firing, nil)
	sample.Watch.Trains[3].Lapsed = true
	r := resultOf(t, Settings{MaxMS: 50, TypicalMS: 9, StretchMS: 100}, sample)
	wantValue(t, r, column.Rate, 30/0.4)
	wantValue(t, r, column.Mean, 10)
	if r.Status != Censored {
		t.Errorf("the status is %s", r.Status)
	}
}

func TestAnIntervalOfExactlyTheLongestIsNotCensored(t *testing.T) {
	r := resultOf(t, Settings{MaxMS: 100}, oneTrain(1, 50, 100, 101))
	wantValue(t, r, column.Censored, 1)
	wantValue(t, r, column.Mean, 75)
}
