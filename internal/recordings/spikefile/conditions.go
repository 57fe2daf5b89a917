package spikefile

import (
	"cmp"
	"slices"
)

// breakAtOtherConditions keeps an interval of one condition from spanning a time in which the cell was in another.
// That can happen only without trials, and only if the conditions take turns on one clock.
func (c *collector) breakAtOtherConditions(all []*series) {
	if c.Intervals {
		return
	}
	ownClocks := false
	for _, group := range grouped(all, func(s *series) key { return key{cell: cmp.Or(s.neuron, s.cell)} }) {
		if len(group) == 1 || group[0].trial != "" {
			continue
		}
		breaks := interruptions(group)
		// Trains on clocks of their own interrupt one another all the time.
		const spikesInATurn = 3
		if slices.ContainsFunc(group, func(s *series) bool { return spikesInATurn*len(breaks[s]) > len(s.values) }) {
			ownClocks = true
			continue
		}
		for s, times := range breaks {
			s.breaks = times
			c.account.use("no interval spans a change of condition")
		}
	}
	if ownClocks {
		c.warn("the times of a cell's conditions are mixed, so each is taken to have a clock of its own; " +
			"if they take short turns in one recording, add a column that numbers the turns, and call it trial")
	}
}

// interruptions returns the spikes of each series between which and the next another series has one.
func interruptions(group []*series) map[*series][]float64 {
	type spike struct {
		at float64
		of *series
	}
	var spikes []spike
	for _, s := range group {
		for _, at := range s.values {
			spikes = append(spikes, spike{at, s})
		}
	}
	slices.SortStableFunc(spikes, func(a, b spike) int { return cmp.Compare(a.at, b.at) })
	found := map[*series][]float64{}
	for i := 1; i < len(spikes); i++ {
		if before := spikes[i-1]; before.of != spikes[i].of && before.at < before.of.values[len(before.of.values)-1] {
			found[before.of] = append(found[before.of], before.at)
		}
	}
	return found
}
