package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/output/column"
)

// observedColumn is the time for which a cell was observed, where its file says so.
const observedColumn = "observed_ms"

// allowForGaps corrects, or makes null, what is wrong if it is found from the intervals alone.
func (c *Cell) allowForGaps() {
	isShort := c.partsAreShort()
	if isShort {
		c.rates = nil
	}
	switch {
	case c.Observed != nil:
		c.useObservedTime(isShort)
	case isShort:
		c.DropCounts()
		for _, name := range []string{column.Rate, column.SE(column.Rate), CountsRate, CountsDeadTime} {
			delete(c.Values, name)
		}
		c.warn("its trials are short and of unknown length, so its rate and counts are null, and its intervals and spectrum favour short intervals; " +
			"give the extent of a trial, as in --window=0s,1s")
	}
}

// partsAreShort reports whether the ends of its trials have cut off enough of the long intervals to bias their mean.
func (c *Cell) partsAreShort() bool {
	const leastPerPart, leastCovered = 2, 1.0 / 3
	if c.Parts == 0 || len(c.Intervals) == 0 {
		return false
	}
	// An interval fits into a trial less often the longer it is, which lowers the mean by about CV² over the intervals in a trial.
	perPart := float64(len(c.Intervals)) / float64(c.Parts)
	bias := c.Get(column.CV) * c.Get(column.CV) / perPart
	return perPart < leastPerPart || bias > c.Get(column.SE(column.Mean))/c.Get(column.Mean) ||
		floats.Sum(c.Intervals) < leastCovered*float64(c.Parts)*c.extentOfTrials() // as if it only bursts
}

// extentOfTrials returns the time from the earliest spike in a trial to the latest. It is 0 unless each trial has its own clock.
func (c *Cell) extentOfTrials() float64 {
	var starts, ends []float64
	restarts := false
	for i, p := range c.Pieces {
		next := len(c.Intervals)
		if i+1 < len(c.Pieces) {
			next = c.Pieces[i+1].First
		}
		starts = append(starts, p.StartMS)
		ends = append(ends, p.StartMS+floats.Sum(c.Intervals[p.First:next]))
		restarts = restarts || i > 0 && starts[i] < ends[i-1]
	}
	if !restarts {
		return 0
	}
	return slices.Max(ends) - slices.Min(starts)
}

// useObservedTime makes the rate the spikes over that time, and says if the intervals give another.
func (c *Cell) useObservedTime(isShort bool) {
	const clearErrors, clearPart = 3, 0.1
	ofIntervals, se := c.Get(column.Rate), c.Get(column.SE(column.Rate))
	if math.IsNaN(se) {
		se = 0
	}
	hz, hzSE := c.Observed.Rate()
	_, ms := c.Observed.Totals()
	c.Set(column.Rate, hz)
	c.Set(column.SE(column.Rate), hzSE)
	c.Set(observedColumn, ms)
	switch {
	case math.Abs(hz-ofIntervals) > max(clearErrors*se, clearPart*ofIntervals) && c.Spikes >= leastSpikes:
		c.warn("its rate is %.3g Hz in the time observed, but 1 over its mean interval is %.3g Hz; it was silent for a part of that time, "+
			"or the stretches are too short for its long intervals", hz, ofIntervals)
	case isShort:
		c.warn("it was observed in short stretches, so its intervals and spectrum favour short intervals; its rate and counts do not")
	}
}
