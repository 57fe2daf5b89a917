package simulate

// A rhythm is the firing of some trials during a long warm-up. It tells how much of a change in their
// response may come of nothing but the phase at which a regular cell meets the stimulus.
type rhythm struct {
	// shortMS and longMS are the two warm-ups that are compared.
	shortMS, longMS float64
	// counts has the spikes of all trials, in equal bins up to longMS.
	counts []int32
	// These sum the intervals, and their squares.
	sumMS, squares float64
}

// rhythmBins gives a cycle of 5 ms twenty bins, in the longest check of the default warm-up.
const rhythmBins = 1 << 16

func newRhythm(shortMS, longMS float64) *rhythm {
	return &rhythm{shortMS: shortMS, longMS: longMS, counts: make([]int32, rhythmBins)}
}

func (r *rhythm) bin(ms float64) int { return min(max(int(ms/r.longMS*rhythmBins), 0), rhythmBins-1) }

func (r *rhythm) add(atMS, intervalMS float64) {
	if atMS < r.shortMS/2 { // a burst at the start is no rhythm
		return
	}
	r.counts[r.bin(atMS)]++
	r.sumMS += intervalMS
	r.squares += float64(intervalMS * intervalMS)
}

// phaseEffect returns the most by which the phase should change the mean count of so many trials, and their mean latency.
func (r *rhythm) phaseEffect(trials int, durationMS float64) (spikes, ms float64) {
	const (
		cycles    = 3 // are looked at, beside the end of each warm-up; a cycle of bursts may be twice the gap between them
		leastBins = 8
	)
	if r.sumMS == 0 {
		return 0, 0
	}
	// The interval in which a random moment falls: the period of a regular cell, or about the gap between bursts.
	gapMS := r.squares / r.sumMS
	bins, short := max(r.bin(cycles*gapMS), leastBins), r.bin(r.shortMS)
	atShort := unevenness(r.counts[short:min(short+bins, rhythmBins)])
	atLong := unevenness(r.counts[rhythmBins-bins:])
	spikes = (atShort + atLong) / float64(trials)
	return spikes, float64(min(spikes, cycles) * min(gapMS, durationMS))
}

// unevenness returns the range of a cumulative count about its straight line. For each trial that is about
// 1 if they fire in step, the size of a burst if they burst in step, and 0 if they have lost their phase.
func unevenness(counts []int32) float64 {
	var total float64
	for _, count := range counts {
		total += float64(count)
	}
	var ahead, least, most float64
	for _, count := range counts {
		ahead += float64(count) - total/float64(len(counts))
		least = min(least, ahead)
		most = max(most, ahead)
	}
	return most - least
}
