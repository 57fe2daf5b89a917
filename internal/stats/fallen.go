package stats

import "spikesweep/internal/compute/native"

// fallenSums tell whether some trains of a cell with memory have fallen silent for good.
//
// In a steady state long silences end as often as they begin. A train that has fired, and is then
// left in a silence longer than any warm-up, has fallen. If next to no train is seen to recover from
// a long silence, the share of those that still fire is set by the warm-up, and so is the rate.
type fallenSums struct{ Fallen, Recovered int64 }

const (
	// A train that stops within this part of its warm-up never left its initial state for a firing one.
	// A longer warm-up would not change the share of such trains.
	startingShare = 1.0 / 8
	// A silence that ends is a recovery if it lasted this part of a fall, so that in a steady state
	// recoveries are far more common than falls.
	recoveryShare = 1.0 / 4
	// fallsForRecovery is how many falls there must be for each recovery.
	fallsForRecovery = 4
	// leastForFalls is the fewest intervals from which the lack of a recovery means anything.
	leastForFalls = 32
)

func (s *fallenSums) add(w *native.Watch) {
	var fallMS float64
	for i := range w.Trains {
		fallMS = max(fallMS, w.Trains[i].StartMS)
	}
	for i := range w.Trains {
		train := &w.Trains[i]
		lastMS, silentMS := train.FinalSilence()
		if silentMS > fallMS && lastMS > startingShare*train.StartMS {
			s.Fallen++
		}
		s.Recovered += recoveries(train, recoveryShare*fallMS, w.SpanMS)
	}
}

// recoveries counts the silences of over leastMS that end within a train's span. Later ones
// would favour the trains that were waited for.
func recoveries(train *native.Train, leastMS, spanMS float64) (n int64) {
	endMS, lengthMS := train.LeadMS, train.LeadIntervalMS
	for i := 0; endMS < spanMS; i++ {
		if lengthMS > leastMS {
			n++
		}
		if i == len(train.Intervals) {
			break
		}
		lengthMS = train.Intervals[i]
		endMS += lengthMS
	}
	return n
}

func (s *fallenSums) merge(other fallenSums) {
	s.Fallen += other.Fallen
	s.Recovered += other.Recovered
}

func (s *fallenSums) report(r *Result, intervals, trains int64) {
	if s.Fallen > fallsForRecovery*s.Recovered && intervals >= leastForFalls {
		r.Unsettle("%d of %d trains fell silent for longer than the warm-up and did not fire again, so the rate depends on how long the cell has run; "+
			"if such silences end, make the warm-up (warmup_ms) ten times as long as they last, and otherwise measure it with [trials]", s.Fallen, trains)
	}
}
