package spikefile

import (
	"math"
	"slices"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/stats"
)

// trains returns those of the chosen cells, in the order in which the file first has them.
func (c *collector) trains() ([]Train, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	limits := span{c.From.in(c.scale, always.from), c.To.in(c.scale, always.to)}
	longestMS := c.MaxISI.in(c.scale, math.Inf(1)) * c.scale
	if !(limits.from < limits.to && longestMS > 0) {
		return nil, message.Input("%s: --from must be before --to, and --max-isi above 0", c.account.file)
	}
	makeTrains := func(all []*series) ([]Train, error) { return c.joinAll(all, longestMS) }
	if c.Window.IsSet() {
		makeTrains = c.trialRows
	}
	trains, err := makeTrains(c.chosenSeries(limits))
	if err != nil {
		return nil, message.Input("%s: %w", c.account.file, err)
	}
	return trains, nil
}

// grouped gathers the series that have one key, in order of first appearance.
func grouped(all []*series, keyOf func(*series) key) (groups [][]*series) {
	numbers := numbering{}
	for _, s := range all {
		i := numbers.of(keyOf(s))
		if i == len(groups) {
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], s)
	}
	return groups
}

func (s *series) cellAndCondition() key { return key{cell: s.cell, condition: s.condition} }

func (c *collector) newTrain(of key) Train {
	t := Train{File: c.account.file, Cell: of.cell, By: c.byNames, Doubts: slices.Clip(c.doubts), FromTimes: !c.Intervals}
	if t.By != nil {
		t.Condition = strings.Split(of.condition, conditionMark)
	}
	return t
}

// joinAll makes one train of the series of each cell and condition.
func (c *collector) joinAll(all []*series, longestMS float64) (trains []Train, _ error) {
	c.breakAtOtherConditions(all)
	tooLong := 0
	for _, group := range grouped(all, (*series).cellAndCondition) {
		t := c.newTrain(group[0].key)
		t.Observed = c.observedSpans(group)
		for _, s := range group {
			if n := len(s.values); c.Intervals && n > 20 && slices.IsSorted(s.values) && s.values[n-1] > 2*s.values[0] {
				c.warn("the intervals only ever grow; if they are spike times, leave out --intervals")
			}
			for _, values := range c.unbroken(s) {
				left, err := c.join(&t, values, longestMS)
				if err != nil {
					return nil, err
				}
				if left > 0 { // the user knows of pauses that the file does not
					t.Observed = nil
				}
				tooLong += left
				t.Parts++
			}
		}
		if t.Parts == 1 && group[0].trial == "" {
			t.Parts = 0
		}
		t.ResolutionMS = resolution(t.Intervals)
		trains = append(trains, t)
	}
	if tooLong > 0 {
		c.warn("%d intervals of over --max-isi are left out", tooLong)
	}
	c.checkPace(trains)
	return trains, nil
}

// observedSpans returns those of some series, or nil unless all are known.
func (c *collector) observedSpans(group []*series) (all stats.Spans) {
	for _, s := range group {
		if !s.hasObserved || s.breaks != nil {
			return nil
		}
		for _, each := range s.observed {
			observed := stats.Span{LengthMS: (each.to - each.from) * c.scale}
			for _, at := range each.of(s.values) {
				observed.SpikesMS = append(observed.SpikesMS, (at-each.from)*c.scale)
			}
			all = append(all, observed)
		}
	}
	return all
}

// unbroken returns the runs of a series' values between which nothing is missing. None is empty.
func (c *collector) unbroken(s *series) (runs [][]float64) {
	gaps := slices.Clone(s.breaks)
	for _, each := range s.observed {
		gaps = append(gaps, each.to)
	}
	slices.Sort(gaps)
	rest := s.values
	for _, gap := range gaps {
		run := span{always.from, gap}.of(rest)
		if len(run) > 0 && !c.Intervals {
			runs = append(runs, run)
			rest = rest[len(run):]
		}
	}
	if len(rest) > 0 {
		runs = append(runs, slices.Clip(rest))
	}
	return runs
}

// join adds a run of values to a train, and returns how many of its intervals were too long.
func (c *collector) join(t *Train, values []float64, longestMS float64) (left int, err error) {
	at := values[0] * c.scale
	t.Spikes += len(values)
	if c.Intervals {
		t.Spikes++
		at = 0
	}
	intervals, err := c.intervals(values)
	if t.Intervals == nil {
		t.Intervals = intervals[:0] // in place, since it may be most of the memory
	}
	t.Pieces = append(t.Pieces, stats.Piece{First: len(t.Intervals), StartMS: at})
	for _, ms := range intervals {
		at += ms
		if ms > longestMS {
			t.Pieces = append(t.Pieces, stats.Piece{First: len(t.Intervals), StartMS: at})
			left++
		} else {
			t.Intervals = append(t.Intervals, ms)
		}
	}
	return left, err
}

// checkPace warns of a file in which nothing ever fires twice in a second, as when ms are taken for s.
func (c *collector) checkPace(trains []Train) {
	const leastIntervals, slowMS = 20, 1000
	intervals, shortest := 0, math.Inf(1)
	for _, t := range trains {
		intervals += len(t.Intervals)
		for _, ms := range t.Intervals {
			shortest = min(shortest, ms)
		}
	}
	if intervals >= leastIntervals && shortest >= slowMS && c.Unit == "s" {
		c.warn("no interval is under %.3g s; if the values are in ms, give --unit ms", shortest/1000)
	}
}
