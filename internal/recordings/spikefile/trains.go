package spikefile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/stats"
)

func (c *collector) chosen(cell string) bool {
	return (c.Cells == nil || slices.Contains(c.Cells, cell)) && (c.Labels == nil || slices.Contains(c.Labels, c.labels[cell]))
}

// checkChoices words the first flag that would have no effect.
func (c *collector) checkChoices() string {
	var cells []string
	for _, s := range c.all {
		cells = append(cells, s.cell)
	}
	for _, cell := range c.Cells {
		if !slices.Contains(cells, cell) {
			return fmt.Sprintf("--cells: there is no cell %q; %s", cell, message.Hint(cell, cells))
		}
	}
	for _, name := range c.Ignore {
		if !c.ignored[name] {
			c.warn("--ignore %s: the file has nothing of that name", name)
		}
	}
	labels := slices.Compact(slices.Sorted(maps.Values(c.labels)))
	switch {
	case c.By != nil && c.byNames == nil:
		return "--by names a column of conditions, and the file has nothing but times; leave it out"
	case c.Labels != nil && labels == nil:
		return "--label needs the cluster_group.tsv or cluster_KSLabel.tsv of a Phy folder; choose with --cells instead"
	case (c.Labels != nil || c.Cells != nil) && !slices.ContainsFunc(cells, c.chosen):
		return "--label: no cell that is chosen has it; the labels are " + strings.Join(labels, ", ")
	case c.Intervals && (c.From.text != "" || c.To.text != "" || c.Restarts || c.DropRepeats):
		return "--from, --to, --drop-repeats and --trials-restart are for times, and these are intervals; leave them out"
	}
	return ""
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
