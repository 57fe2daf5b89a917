package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"spikesweep/internal/output/column"
)

func TestFreshIntervalsClearOnlyATailThatTheyLack(t *testing.T) {
	const n, times = 1000, 8
	set, exponential := Settings{MaxMS: 1e5, TypicalMS: 10}, distuv.Exponential{Rate: 0.1}
	row := mergedTally(t, set, oneTrain(64, append(idealSample(n, exponential), 300)...))
	for name, c := range map[string]struct {
		law     distuv.Quantiler
		cleared bool
	}{
		"the same law, without the pause": {exponential, true},
		"a heavy tail":                    {distuv.Pareto{Xm: 20.0 / 3, Alpha: 3}, false},
		"beyond the row's errors":         {distuv.Exponential{Rate: 0.05}, false},
	} {
		review := NewReview(row, set)
		if !review.Open() {
			t.Fatal("the pause raised no alarm")
		}
		review.Weigh(mergedTally(t, set, oneTrain(64*times, idealSample(n*times, c.law)...)), times)
		if review.Open() || review.Cleared.Tail != c.cleared {
			t.Errorf("%s: open is %v, and cleared %+v", name, review.Open(), review.Cleared)
		}
	}
}

func TestRoundingIsNoTail(t *testing.T) {
	for _, c := range []struct {
		stepMS, oddMS float64
		status        string
	}{{0, 10 + 1e-12, OK}, {0.1, 10.1, OK}, {0.1, 15, Unsettled}} {
		intervals := append(slices.Repeat([]float64{10}, 1000), c.oddMS)
		if r := resultOf(t, Settings{MaxMS: 1e4, TypicalMS: 10, StepMS: c.stepMS}, oneTrain(64, intervals...)); r.Status != c.status {
			t.Errorf("one interval of %v ms: got %s, %q", c.oddMS, r.Status, r.Caveats)
		}
	}
}

// The first slice is due 11.04 spikes of this clock, and has 11 in every train.
func TestWholeCountsAreNoDrift(t *testing.T) {
	const spanMS, trains = 1766.4, 64
	var all [][]float64
	for i := range trains {
		times := regularTimes(spanMS, 10)
		for j := range times {
			times[j] += 9 * float64(i) / trains
		}
		all = append(all, times)
	}
	if r := resultOf(t, Settings{MaxMS: 1e4, TypicalMS: 10, StretchMS: spanMS}, stretchesOf(spanMS, all...)); r.Status != OK {
		t.Errorf("got %s, %q", r.Status, r.Caveats)
	}
}

// Each train keeps one rate, so its many intervals are worth one.
func TestTheSDOfCorrelatedIntervalsIsWidenedAsThatOfFew(t *testing.T) {
	const spanMS, trains = 500, 64
	random := rand.New(rand.NewPCG(1, 0))
	var all [][]float64
	for range trains {
		all = append(all, regularTimes(spanMS, 10+random.NormFloat64()))
	}
	set := Settings{MaxMS: 1e4, TypicalMS: 10, StretchMS: spanMS}
	tally := mergedTally(t, set, stretchesOf(spanMS, all...))
	widened := tally.Result(set).Get(column.SE(column.SD))
	set.StopsAtPrecision = true
	got := widened / tally.Result(set).Get(column.SE(column.SD))
	most := 1 + skewWidening*varianceSkew/trains
	if least := math.Sqrt(most / (1 + skewWidening*mostSeen)); !(least < got && got <= most) {
		t.Errorf("the error is widened by %v, want %v to %v", got, least, most)
	}
}
