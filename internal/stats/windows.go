package stats

import (
	"math"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/portmath"
)

// windowCounter gathers the counts of one batch at a time.
type windowCounter struct {
	tally                *countSums
	shift                float64
	windows, sum, square float64
}

// countShift is a whole number near the counts.
func countShift(set Settings) float64 {
	if !(set.TypicalMS > 0) {
		return 0
	}
	return math.Round(min(CountWindowMS.Of(set.Options)/set.TypicalMS, 1e7))
}

func (w *windowCounter) add(count int, windows float64) {
	w.tally.CountHistogram.add(count, int64(windows))
	d := float64(count) - w.shift
	w.windows += windows
	w.sum += float64(windows * d)
	w.square += float64(windows * d * d)
}

func (w *windowCounter) endBatch() {
	if w.windows > 0 {
		w.tally.Windows.add(w.windows, w.sum, w.square)
	}
	w.windows, w.sum, w.square = 0, 0, 0
}

// recordedSlackMS delays the windows of a recording, so that rounding cannot move
// a spike that lies on an edge.
const recordedSlackMS = 1e-6

// countRunning counts spikes in consecutive windows.
//
// A train of independent intervals begins and ends at a spike, so dropping its last window would
// bias the counts. It is closed into a ring instead. The windows start at a uniform
// offset, and the last runs on round the ring: every moment is then equally likely
// to open a window, which is what equilibrium means.
func (t *Tally) countRunning(set Settings, b *trains, uniform func() float64) {
	window, offset := CountWindowMS.Of(set.Options), recordedSlackMS
	if uniform != nil {
		total := 0.0
		for i := range b.Batches {
			total += b.duration(i, set)
		}
		if total < 2*window {
			return
		}
		offset = float64(uniform() * window)
	}
	w := windowCounter{tally: part[countSums](&t.parts), shift: countShift(set)}
	left, count, open := offset, 0, false // left is the time to the next edge
	for i := range b.Batches {
		w.endBatch()
		for x := b.x[b.bounds[i]:b.bounds[i+1]]; ; {
			var inside int
			inside, left = spikesWithin(x, left)
			if count += inside; inside == len(x) {
				break
			}
			if open {
				w.add(count, 1)
			}
			left = left - x[inside] + window
			if left <= 0 {
				empty := math.Floor(-left/window) + 1
				w.add(0, empty)
				left += float64(empty * window)
			}
			x, count, open = x[inside+1:], 1, true
		}
	}
	if uniform != nil {
		inside, _ := spikesWithin(b.x, left)
		w.add(count+inside, 1)
	}
	w.endBatch()
}

// spikesWithin returns how many of the intervals end before a time, and what is then
// left of it. It goes by fours while it can, since each subtraction waits for the last.
func spikesWithin(x []float64, left float64) (int, float64) {
	rest := x
	for ; len(rest) >= 4; rest = rest[4:] {
		four := (rest[0] + rest[1]) + (rest[2] + rest[3])
		if four >= left {
			break
		}
		left -= four
	}
	for ; len(rest) > 0 && rest[0] < left; rest = rest[1:] {
		left -= rest[0]
	}
	return len(x) - len(rest), left
}

// countRested opens each window with a rested wait, and fills it with the sample's
// next intervals. A window that has begun is always finished, from the start of the
// sample if need be, so that long and short ones are equally likely to count.
func (t *Tally) countRested(set Settings, s *trains) {
	w := windowCounter{tally: part[countSums](&t.parts), shift: countShift(set)}
	n, window := len(s.Intervals), CountWindowMS.Of(set.Options)
	var counts []int
	for used := 0; used < n && len(counts) < len(s.Rested); {
		count := 0
		for at := s.Rested[len(counts)]; at < window; used++ {
			if count++; count > n/2 {
				return // too few intervals for such a window
			}
			at += s.Intervals[used%n]
		}
		counts = append(counts, count)
	}
	for i := range s.Batches {
		for _, count := range counts[Cut(len(counts), s.Batches, i):Cut(len(counts), s.Batches, i+1)] {
			w.add(count, 1)
		}
		w.endBatch()
	}
}

// countStretches counts spikes in as many windows as fit in each stretch. A stretch
// starts at a random moment, so its windows are those of a steady train.
func (t *Tally) countStretches(set Settings, watch *native.Watch) {
	window := CountWindowMS.Of(set.Options)
	w := windowCounter{tally: part[countSums](&t.parts), shift: countShift(set)}
	for _, train := range watch.Trains {
		// The next spike comes wait after the window opens, and x are the intervals after it.
		wait, x := train.LeadMS, train.Intervals
		for left := float64(portmath.Floor(watch.SpanMS, window)); left > 0; {
			if wait >= window {
				empty := min(math.Floor(wait/window), left)
				w.add(0, empty)
				wait, left = wait-float64(empty*window), left-empty
				continue
			}
			inside, rest := spikesWithin(x, window-wait)
			w.add(1+inside, 1)
			if inside == len(x) {
				break
			}
			wait, x, left = x[inside]-rest, x[inside+1:], left-1
		}
		w.endBatch()
	}
}
