package lanes

import (
	"flag"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// Whatever the order in which the lanes fire, each train is its own lane's intervals from the end of its warm-up.
func TestEachTrainHasItsOwnLanesIntervals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const mostTrains, longest, mostWarm = 5, 4, 4
		warm := WarmUp{Spikes: rapid.IntRange(0, mostWarm).Draw(t, "warm"), CensoredWorth: rapid.IntRange(1, 3).Draw(t, "worth")}
		var trains [][]float64
		for _, n := range rapid.SliceOfN(rapid.IntRange(0, longest), 1, mostTrains).Draw(t, "lengths") {
			trains = append(trains, make([]float64, n))
		}
		// The last lane has no train. After the drawn order all take turns, so that every train fills.
		given := make([][]float64, len(trains)+1)
		order := rapid.SliceOf(rapid.IntRange(0, len(trains))).Draw(t, "order")
		for i := range (longest + mostWarm) * len(given) {
			order = append(order, i%len(given))
		}
		err := Fill(trains, warm, func(ledger *Ledger) error {
			for i := 0; !ledger.Full(); i++ {
				lane, ms := order[i], float64(i+1)
				if rapid.Bool().Draw(t, "censored") {
					ms = math.Inf(1)
					ledger.GiveUp(lane)
				} else {
					ledger.Record(lane, ms)
				}
				given[lane] = append(given[lane], ms)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for lane, train := range trains {
			want := afterWarmUp(given[lane], warm)
			if len(want) < len(train) || !slices.Equal(train, want[:len(train)]) {
				t.Fatalf("lane %d gave %v, and its train is %v", lane, given[lane], train)
			}
		}
	})
}

func afterWarmUp(intervals []float64, warm WarmUp) []float64 {
	worth := 0
	for i, ms := range intervals {
		switch {
		case worth >= warm.Spikes:
			return intervals[i:]
		case math.IsInf(ms, 1):
			worth += warm.CensoredWorth
		default:
			worth++
		}
	}
	return nil
}

func TestSplitCoversATrainOnce(t *testing.T) {
	for _, n := range []int{1, 63, 64, 65, 1000} {
		train := make([]float64, n)
		for _, piece := range Split(train) {
			for i := range piece {
				piece[i]++
			}
		}
		if slices.Min(train) != 1 || slices.Max(train) != 1 {
			t.Errorf("the intervals of a train of %d are each in %v pieces", n, train)
		}
	}
}
