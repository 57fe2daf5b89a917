package spikefile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/stats"
)

func (c *collector) chosen(cell string) bool {
	return (c.Cells == nil || slices.Contains(c.Cells, cell)) && (c.Labels == nil || slices.Contains(c.Labels, c.labels[cell]))
}

// trains returns those of the chosen cells, in the order in which the file first has them.
func (c *collector) trains() (trains []Train, err error) {
	scale, err := c.check()
	if err != nil {
		return nil, err
	}
	from, to, longest := c.From.in(scale, math.Inf(-1)), c.To.in(scale, math.Inf(1)), c.MaxISI.in(scale, math.Inf(1))*cmp.Or(scale, 1)
	if !(from < to && longest > 0) {
		return nil, message.Input("%s: --from must be before --to, and --max-isi above 0", c.account.file)
	}
	if c.all == nil {
		c.series(key{})
	}
	index, gaps := map[key]int{}, 0
	for _, s := range slices.DeleteFunc(c.all, func(s *series) bool { return !c.chosen(s.cell) }) {
		of := key{cell: s.cell, condition: s.condition}
		if _, seen := index[of]; !seen {
			index[of] = len(trains)
			trains = append(trains, c.newTrain(of))
		}
		if n := len(s.values); c.Intervals && n > 20 && slices.IsSorted(s.values) && s.values[n-1] > 2*s.values[0] {
			c.warn("the intervals only ever grow; if they are spike times, leave out --intervals")
		}
		t, start := &trains[index[of]], 0
		for _, end := range append(s.restarts, len(s.values)) {
			values := slices.DeleteFunc(s.values[start:end:end], func(x float64) bool { return x < from || x >= to })
			left, err := c.join(t, values, scale, longest)
			if start, gaps = end, gaps+left; err != nil {
				return nil, message.Input("%s: %w", c.account.file, err)
			}
		}
	}
	if gaps > 0 {
		c.warn("%d intervals of over --max-isi are left out", gaps)
	}
	for i := range trains {
		trains[i].ResolutionMS = resolution(trains[i].Intervals)
	}
	return trains, nil
}

func (c *collector) newTrain(of key) Train {
	t := Train{File: c.account.file, Cell: of.cell, By: c.byNames, FromTimes: !c.Intervals}
	if t.By != nil {
		t.Condition = strings.Split(of.condition, conditionMark)
	}
	return t
}

// join adds a trial to a train, and returns how many of its intervals were too long.
func (c *collector) join(t *Train, values []float64, scale, longestMS float64) (left int, err error) {
	if len(values) == 0 {
		return 0, nil
	}
	at := values[0] * scale
	if t.Spikes += len(values); c.Intervals {
		t.Spikes, at = t.Spikes+1, 0
	}
	intervals, err := c.intervals(values, scale)
	if t.Intervals == nil {
		t.Intervals = intervals[:0] // in place, since it may be most of the memory
	}
	t.Pieces = append(t.Pieces, stats.Piece{First: len(t.Intervals), StartMS: at})
	for _, ms := range intervals {
		if at += ms; ms > longestMS {
			t.Pieces, left = append(t.Pieces, stats.Piece{First: len(t.Intervals), StartMS: at}), left+1
		} else {
			t.Intervals = append(t.Intervals, ms)
		}
	}
	return left, err
}
