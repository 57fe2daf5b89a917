package stats

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/stat"
)

// A Span is a time for which a recorded cell was observed without a gap.
type Span struct {
	LengthMS float64
	// SpikesMS are in order, and count from its start.
	SpikesMS []float64
}

// Spans are all of one cell's.
type Spans []Span

// Totals returns the spikes, and the time in which they came.
func (all Spans) Totals() (spikes int, ms float64) {
	for _, s := range all {
		spikes += len(s.SpikesMS)
		ms += s.LengthMS
	}
	return spikes, ms
}

// Rate returns the spikes over the time observed, in Hz. Its error comes from the counts in equal parts of that time.
func (all Spans) Rate() (hz, se float64) {
	const spikesInPart, mostParts = 30, 64
	spikes, ms := all.Totals()
	counts := make([]float64, min(max(spikes/spikesInPart, leastWindows), mostParts))
	parts, before := float64(len(counts)), 0.0
	for _, s := range all {
		for _, at := range s.SpikesMS {
			counts[min(int((before+at)/ms*parts), len(counts)-1)]++
		}
		before += s.LengthMS
	}
	// The phase of the train at each end of a span moves the count by up to one spike, however regular it is.
	const varianceOfEnds = 1.0 / 6
	variance := max(parts*stat.Variance(counts, nil), varianceOfEnds*float64(len(all)))
	se = 1000 * studentOverNormal(parts-1) * math.Sqrt(variance) / ms
	if spikes < spikesInPart { // too few to show their own spread
		se = max(se, PoissonBar(float64(spikes), ms))
	}
	return 1000 * float64(spikes) / ms, se
}

func (s Span) windows(windowMS float64) float64 {
	return math.Floor((s.LengthMS + recordedSlackMS) / windowMS)
}

// counts yields the count of each window that fits in a span, with how many in a row have it.
func (s Span) counts(windowMS float64) iter.Seq2[int, float64] {
	windowOf := func(ms float64) float64 { return math.Floor((ms + recordedSlackMS) / windowMS) }
	return func(yield func(int, float64) bool) {
		next, windows := 0.0, s.windows(windowMS)
		for spikes := s.SpikesMS; len(spikes) > 0 && windowOf(spikes[0]) < windows; {
			at, count := windowOf(spikes[0]), 0
			for count < len(spikes) && windowOf(spikes[count]) == at {
				count++
			}
			if !yield(0, at-next) || !yield(count, 1) {
				return
			}
			next = at + 1
			spikes = spikes[count:]
		}
		yield(0, windows-next)
	}
}

// countObserved counts spikes in windows of which none reaches into a gap. Each batch has its share of them, in a row.
func (t *Tally) countObserved(set Settings, all Spans, batches int) {
	windowMS, total := CountWindowMS.Of(set.Options), 0.0
	for _, s := range all {
		total += s.windows(windowMS)
	}
	perBatch := max(math.Floor(total/float64(max(batches, leastWindows))), 1)
	w := windowCounter{tally: part[countSums](&t.parts), shift: countShift(set)}
	for _, s := range all {
		for count, windows := range s.counts(windowMS) {
			for windows > 0 {
				taken := min(windows, perBatch-w.windows)
				w.add(count, taken)
				windows -= taken
				if w.windows == perBatch {
					w.endBatch()
				}
			}
		}
	}
	w.endBatch()
}

// DropCounts makes null all that comes from counting windows.
func (r *Result) DropCounts() {
	delete(r.Values, "count_windows")
	for _, c := range countColumns {
		delete(r.Values, c.Name)
	}
	*part[countResult](&r.parts) = countResult{}
}
