package stats

import (
	"math/rand/v2"
	"strings"
	"testing"

	"spikesweep/internal/compute/native"
)

func TestTrainsThatChangeOverTheirStretchAreUnsettled(t *testing.T) {
	const spanMS = 8000
	for _, c := range []struct {
		name   string
		next   func(random *rand.Rand, nowMS float64) float64
		steady bool
	}{
		{"steady", func(random *rand.Rand, _ float64) float64 { return 10 * random.ExpFloat64() }, true},
		{"fast at the start", func(random *rand.Rand, nowMS float64) float64 {
			if nowMS < spanMS/16 {
				return 8 * random.ExpFloat64()
			}
			return 10 * random.ExpFloat64()
		}, false},
		// Both laws have a mean of 10 ms, and the same mean of (x - 10)/(x + 10). Only its spread tells them apart.
		{"changing in spread alone", func(random *rand.Rand, nowMS float64) float64 {
			switch {
			case nowMS < spanMS/2:
				return []float64{5, 15}[random.IntN(2)]
			case random.IntN(16) == 0:
				return 40
			}
			return 8
		}, false},
	} {
		random := rand.New(rand.NewPCG(1, 0))
		var trains [][]float64
		for range 64 {
			trains = append(trains, renewalTimes(spanMS, func(nowMS float64) float64 { return c.next(random, nowMS) }))
		}
		r := resultOf(t, Settings{MaxMS: 1e4, TypicalMS: 10, StretchMS: spanMS}, stretchesOf(spanMS, trains...))
		doubted := strings.Contains(strings.Join(r.Caveats, ". "), "not in a steady state")
		if doubted == c.steady || (r.Status == OK) != c.steady {
			t.Errorf("%s: got %s, %q", c.name, r.Status, r.Caveats)
		}
	}
}

func TestTroubleThatTheSimulationSawIsReported(t *testing.T) {
	for _, c := range []struct {
		trouble        func(*native.Watch)
		status, caveat string
	}{
		{func(w *native.Watch) { w.Trains[0].Flooded = true }, Unsettled, "far faster than in its pilot"},
		{func(w *native.Watch) { w.UnresetRefires = 1 }, Unsettled, Refired},
		{func(w *native.Watch) { w.Refires = 1 }, OK, Refired},
	} {
		sample := stretchesOf(100, regularTimes(100, 10))
		c.trouble(sample.Watch)
		r := resultOf(t, Settings{MaxMS: 1e4, TypicalMS: 10, StretchMS: 100}, sample)
		if r.Status != c.status || !strings.Contains(strings.Join(r.Caveats, ". "), c.caveat) {
			t.Errorf("got %s, %q; want %s, %q", r.Status, r.Caveats, c.status, c.caveat)
		}
	}
}
