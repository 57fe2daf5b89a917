package simulate

import (
	"math"
	"slices"

	"spikesweep/internal/compute/native"
)

// A pilotRate is what the pilot of a cell with memory shows. Checkpoints store it by the names of its fields.
type pilotRate struct {
	// Fired counts the uncensored intervals.
	Fired  int
	Spiked bool
	// GapMS is the time for each spike.
	MedianMS, GapMS, WorkPerMS float64
}

// readPilot counts spikes up to a time that all trains have reached. Beyond it only the slow ones are left.
func readPilot(watch *native.Watch) (seen pilotRate, longestMS float64) {
	var lengths, fired []float64
	for _, train := range watch.Trains {
		lengths = append(lengths, train.SeenMS)
		for _, x := range train.Intervals {
			if x <= watch.MaxMS {
				fired = append(fired, x)
			}
		}
	}
	slices.Sort(fired)
	seen.Fired = len(fired)
	if seen.Fired > 0 {
		seen.MedianMS = fired[seen.Fired/2]
	}
	to := slices.Min(lengths)
	from := to / 4 // the first quarter may still be the start
	var spikes, totalMS float64
	for _, train := range watch.Trains {
		spikes += phase(train, to) - phase(train, from)
		totalMS += to - from
		seen.Spiked = seen.Spiked || !math.IsInf(train.LeadMS, 1)
	}
	seen.GapMS = totalMS / spikes
	return seen, slices.Max(lengths)
}

// phase counts the spikes of a train up to a time, with the part of an interval that has then passed.
func phase(train native.Train, ms float64) float64 {
	if ms < train.LeadMS {
		return ms / train.LeadMS
	}
	ms -= train.LeadMS
	for i, x := range train.Intervals {
		if ms < x {
			return float64(1+i) + ms/x
		}
		ms -= x
	}
	return float64(1 + len(train.Intervals))
}
