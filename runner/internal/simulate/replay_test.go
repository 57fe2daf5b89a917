package simulate

import (
	"math"
	"slices"
	"testing"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
)

func TestATrainThatProvesTooShortIsDrawnAgainFromTheSameNumbers(t *testing.T) {
	const trains, spanMS = 3, 1000 // about a thousand intervals, far more than the first draw has
	var firsts []float64
	cell := drawnCell(math.Inf(1), func(rng *random.Stream, train []float64) {
		poisson(1)(rng, train)
		firsts = append(firsts, train[0])
	})
	w, plan := newTestWorker(), &Plan{point: pointOfCell(cell, 1), cell: cell}
	rng := w.stream(nil, "test", 0)
	defer rng.Release()
	watch := w.newWatch(plan, trains, func() float64 { return 0 })
	watch.SpanMS = spanMS
	if err := w.replay(t.Context(), plan, nil, rng, watch); err != nil {
		t.Fatal(err)
	}
	if len(firsts) == trains {
		t.Fatal("no train was drawn again")
	}
	var leads []float64
	kept := 0
	for _, train := range watch.Trains {
		leads = append(leads, train.LeadMS)
		kept += len(train.Intervals)
		spikes := slices.Collect(train.Spikes(math.Inf(1)))
		checkNear(t, "the time of the last spike", spikes[len(spikes)-1], train.SeenMS, rounding)
		if train.Flooded || train.SeenMS < spanMS {
			t.Errorf("a train was left after %v ms", train.SeenMS)
		}
	}
	checkDistinct(t, "trains", leads)
	if drawn := slices.Compact(firsts); !slices.Equal(drawn, leads) {
		t.Errorf("the draws begin with %v, and the trains with %v", drawn, leads)
	}
	checkNear(t, "the room that was used", float64(chunkRoom-watch.Room), float64(kept), 0)
}

func TestAnIntervalThatWasGivenUpLastedMaxISI(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name        string
		drawn, want []float64
	}{
		{"within the stretch it joins the next", []float64{2, inf, 3, 9, 9, 9, 9}, []float64{13, 9, 9}},
		{"at the end it leaves the train", []float64{2, 9, 9, 9, inf}, []float64{9, 9, 9, inf}},
	} {
		watch := &native.Watch{SpanMS: 30, MaxMS: 10, Room: 100, Most: 100}
		var train native.Train
		train.Reset(0)
		if err := feed(watch, &train, c.drawn); err != nil {
			t.Fatal(err)
		}
		if !train.Done() || !slices.Equal(train.Intervals, c.want) {
			t.Errorf("%s: got %+v, want the intervals %v", c.name, train, c.want)
		}
	}
}
