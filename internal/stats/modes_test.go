package stats

import (
	"slices"
	"testing"
)

func TestModesAreTheCentresOfTheirBins(t *testing.T) {
	x := slices.Concat(slices.Repeat([]float64{5.2}, 300), slices.Repeat([]float64{20.7}, 900))
	r := resultOf(t, Settings{MaxMS: 100}, oneTrain(1, x...))
	wantValue(t, r, "modes", 2)
	wantValue(t, r, "first_mode_ms", 5.5)
	wantValue(t, r, "tallest_mode_ms", 20.5)
}

func TestOneTrainThatDwellsOnAnIntervalMakesNoMode(t *testing.T) {
	const spanMS = 5000
	trains := append(slices.Repeat([][]float64{regularTimes(spanMS, 10.5)}, 15), regularTimes(spanMS, 20.5))
	r := resultOf(t, Settings{MaxMS: 100, StretchMS: spanMS}, stretchesOf(spanMS, trains...))
	wantValue(t, r, "modes", 1)
}
