package native

import (
	"math"
	"slices"
	"testing"
)

// watched gives a train the spikes at some times, and leaves it if it is not done by then. Its stretch begins at 100 ms.
func watched(w *Watch, spikesMS ...float64) *Train {
	train := new(Train)
	train.Reset(100)
	lastMS := 0.0
	for _, ms := range spikesMS {
		w.Spike(train, ms, ms-lastMS)
		lastMS = ms
		if train.Done() {
			return train
		}
	}
	w.Leave(train)
	return train
}

func TestWhatAWatchKeepsOfATrain(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name     string
		change   func(*Watch)
		spikesMS []float64
		want     Train
	}{
		{"nothing before the start, and the whole of the last interval", nil, []float64{80, 90, 105, 125, 160, 170},
			Train{LeadMS: 5, Intervals: []float64{20, 35}, SeenMS: 60}},
		{"a spike at the start is inside, and one at the end is not", nil, []float64{90, 100, 125, 150, 170},
			Train{LeadMS: 0, Intervals: []float64{25, 25}, SeenMS: 50}},
		{"the intervals that are wanted afterwards", func(w *Watch) { w.After = 2 }, []float64{90, 120, 155, 160, 170, 185},
			Train{LeadMS: 20, Intervals: []float64{35, 5, 10}, SeenMS: 70}},
		{"only one of them in a hurry", func(w *Watch) { w.After, w.HurryMS = 5, 1 }, []float64{90, 120, 155, 160, 170},
			Train{LeadMS: 20, Intervals: []float64{35, 5}, SeenMS: 60}},
		{"a silence counts from the last spike", nil, []float64{90, 120, 140},
			Train{LeadMS: 20, Intervals: []float64{20, inf}, SeenMS: 80}},
		{"a silent train is watched to the end of its stretch", nil, []float64{90},
			Train{LeadMS: inf, SeenMS: 50, Lapsed: true}},
		{"a start within a censored interval", nil, []float64{70, 120, 155},
			Train{LeadMS: 20, Intervals: []float64{35}, SeenMS: 55, Lapsed: true}},
		{"a start within an interval of just MaxMS", nil, []float64{80, 120, 155},
			Train{LeadMS: 20, Intervals: []float64{35}, SeenMS: 55}},
		{"no more than there is room for", func(w *Watch) { w.Room = 2 }, []float64{90, 101, 102, 103, 104},
			Train{LeadMS: 1, Intervals: []float64{1, 1}, SeenMS: 3, Flooded: true}},
		{"no more than one train may have", func(w *Watch) { w.Most = 2 }, []float64{90, 101, 102, 103, 104},
			Train{LeadMS: 1, Intervals: []float64{1, 1}, SeenMS: 3, Flooded: true}},
		{"a train that just fits is whole", func(w *Watch) { w.Room = 1 }, []float64{90, 120, 155},
			Train{LeadMS: 20, Intervals: []float64{35}, SeenMS: 55}},
	} {
		w := &Watch{SpanMS: 50, MaxMS: 40, Room: 100, Most: 100}
		if c.change != nil {
			c.change(w)
		}
		got := watched(w, c.spikesMS...)
		sameTimes := got.LeadMS == c.want.LeadMS && got.SeenMS == c.want.SeenMS && slices.Equal(got.Intervals, c.want.Intervals)
		if !got.Done() || !sameTimes || got.Lapsed != c.want.Lapsed || got.Flooded != c.want.Flooded {
			t.Errorf("%s:\n got %+v\nwant %+v", c.name, *got, c.want)
		}
	}
}

func TestSpikesAreTimedFromTheStartAndStopBeforeTheEnd(t *testing.T) {
	inf := math.Inf(1)
	train := Train{LeadMS: 5, Intervals: []float64{20, 10, inf}}
	for endMS, want := range map[float64][]float64{5: nil, 35: {5, 25}, inf: {5, 25, 35}} {
		if got := slices.Collect(train.Spikes(endMS)); !slices.Equal(got, want) {
			t.Errorf("up to %v ms: got %v, want %v", endMS, got, want)
		}
	}
}
