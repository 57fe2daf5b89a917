package stats

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// stateOf measures a variable v. Each of its values is a chunk of one train.
func stateOf(values, weights []float64) (*Result, Settings) {
	set := Settings{Options: Options{"state": Names("v")}, Ranges: []Range{{Typical: 3, Width: 1, First: -200}}}
	var total Tally
	for i, v := range values {
		meter := NewStateMeter(set, 1)
		meter.Add(0, weights[i], []float64{v})
		var chunk Tally
		meter.AddTo(&chunk)
		total.Merge(&chunk)
	}
	return total.Result(set), set
}

func TestTheStateIsWeighedByTime(t *testing.T) {
	values := []float64{-1.5, 0.5, 0.25, 1.5}
	weights := []float64{1, 2, 3, 2}
	r, set := stateOf(values, weights)
	mean, sd := stat.PopMeanStdDev(values, weights)
	wantValue(t, r, "state_mean_v", mean)
	wantValue(t, r, "state_sd_v", sd)
	table := columnsOf(t, r, set, StateHistogram)
	wantColumn(t, table, "low", -2, -1, 0, 1)
	wantColumn(t, table, "fraction", 1.0/8, 0, 5.0/8, 2.0/8)
}

func TestErrorsOfTheStateComeFromItsTrains(t *testing.T) {
	values := oneToN(12)
	r, _ := stateOf(values, slices.Repeat([]float64{1}, len(values)))
	mean, sd := stat.PopMeanStdDev(values, nil)
	var inSD []float64 // each train's part in the SD, by the delta method
	for _, v := range values {
		inSD = append(inSD, (v-mean)*(v-mean)/(2*sd))
	}
	wantWidenedError(t, r.Get("state_mean_v_se"), values, 1)
	wantWidenedError(t, r.Get("state_sd_v_se"), inSD, skewFactor(inSD))
}

func TestAVariableThatWasOnceUndefinedHasNoMean(t *testing.T) {
	r, _ := stateOf([]float64{1, math.NaN(), 2}, []float64{1, 1, 1})
	wantValue(t, r, "state_mean_v", math.NaN())
	wantValue(t, r, "state_sd_v", math.NaN())
}
