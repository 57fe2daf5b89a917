package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// chooseTimes takes from the pool the arrays of spike times. declared is the one that the format has for them, or "".
func (c *collector) chooseTimes(declared string) (times []array, _ error) {
	wanted := c.Fields
	if names, _ := c.pool.called(c.TimeColumn); wanted == nil && names != nil {
		wanted = []string{c.TimeColumn}
		c.TimeColumn = ""
	}
	if wanted == nil && declared != "" {
		wanted = []string{declared}
	}
	if wanted == nil {
		return c.findTimes(c.pool.arrays, false)
	}
	for _, want := range wanted {
		found, err := c.timesCalled(want)
		if err != nil {
			return nil, err
		}
		times = append(times, found...)
	}
	return times, nil
}

func (c *collector) timesCalled(want string) ([]array, error) {
	names, isStructure := c.pool.called(want)
	found := those(c.pool.arrays, func(a array) bool { return slices.Contains(names, a.name) })
	switch {
	case names == nil:
		return nil, askForField("it has no array called "+quoted(want), c.pool.arrays)
	case isStructure:
		return c.findTimes(found, true)
	case len(names) > 1:
		return nil, askForField("several arrays are called "+quoted(want), found)
	case found[0].unread != "":
		return nil, fmt.Errorf("%s is not read (%s); save the times as vectors of numbers", quoted(want), found[0].unread)
	case found[0].number == nil:
		return nil, askForField(quoted(want)+" is text", c.pool.arrays)
	}
	return c.pool.takeNamed(names...), nil
}

// findTimes takes the only array that is named for times, or all of some that are alike. areChosen says that a flag named their structure.
func (c *collector) findTimes(among []array, areChosen bool) ([]array, error) {
	candidates := those(among, array.mayHoldTimes)
	if matrices := those(candidates, func(a array) bool { return !a.flat() }); c.isRaster() && len(matrices) > 0 {
		candidates = matrices
	}
	plain := those(candidates, func(a array) bool { return wordsOf(a.shortName()).plainly() && !a.isClock() })
	isRival := func(a array) bool {
		return a.saysSpikes() && !plain[0].saysSpikes() && (a.mayBeTrains() || !a.flat() && a.columnsFor(plain[0].size()) == nil)
	}
	switch {
	case len(candidates) == 1:
		return c.pool.takeNamed(candidates[0].name), nil
	case len(plain) == 1 && !slices.ContainsFunc(candidates, isRival):
		return c.pool.takeNamed(plain[0].name), nil
	case len(candidates) > 1 && c.areAllTrains(candidates, areChosen || len(candidates) == len(among) && candidates[0].parent() == ""):
		// MATLAB saves a train of one spike as it does any single number.
		stem := withoutDigits(candidates[0].name)
		return c.pool.takeNamed(namesOf(those(among, func(a array) bool {
			return a.mayHoldTimes() || a.number != nil && withoutDigits(a.name) == stem
		}))...), nil
	}
	return nil, askForField("it is not clear which of its arrays holds the spike times", among)
}

// areAllTrains reports whether each of some arrays is a cell. Their names must differ only in a number, unless nothing else is with them.
func (c *collector) areAllTrains(arrays []array, areAlone bool) bool {
	mayFall := c.Intervals || c.Restarts || c.Sort
	return !slices.ContainsFunc(arrays, func(a array) bool {
		isAlike := withoutDigits(a.name) == withoutDigits(arrays[0].name) || areAlone && a.saysSpikes() == arrays[0].saysSpikes()
		return !isAlike || a.parent() != arrays[0].parent() || !a.flat() || !a.mayBeTrains() && !mayFall
	})
}

func (a array) mayHoldTimes() bool { return a.number != nil && len(a.shape) > 0 && len(a.shape) <= 2 }

func (a array) saysSpikes() bool {
	return wordsOf(a.name).withoutDigits().has(strings.Fields("spike spikes spk spiketime spiketimes"), cellWords[1])
}

// mayBeTrains reports whether it is a vector, or a list of them, that rises at its start.
func (a array) mayBeTrains() bool {
	const looked = 1000
	if !a.mayHoldTimes() || !a.flat() || a.isClock() {
		return false
	}
	ends := a.ends
	if !a.isList() {
		ends = []int{a.size()}
	}
	var trains []strand
	for k, end := range ends[:min(len(ends), looked)] {
		start := a.start(k)
		trains = append(trains, strand{values: a.picked("", min(end-start, looked), func(i int) int { return start + i }).numbers()})
	}
	shape := shapeOf(trains...)
	return shape.rises && (!a.isList() || shape.longest != 1)
}

// isClock reports whether a vector goes up in many equal steps, as the times of a signal's samples do.
func (a array) isClock() bool {
	const leastSteps, rounding = 100, 1e-3
	if a.isList() || !a.flat() || a.size() <= leastSteps {
		return false
	}
	step := a.number(1) - a.number(0)
	for i := range leastSteps {
		if !(math.Abs(a.number(i+1)-a.number(i)-step) < rounding*step) {
			return false
		}
	}
	return true
}

// askForField offers the arrays that are likeliest to be spike times.
func askForField(question string, among []array) error {
	const mostOffered, mostListed = 12, 40
	candidates := those(among, func(a array) bool { return a.mayHoldTimes() && a.size() > 0 })
	if len(candidates) == 0 {
		var unread []string
		for _, a := range among {
			unread = append(unread, quoted(a.name)+" ("+cmp.Or(a.unread, "empty, text, a single value, or of over two axes")+")")
		}
		return errors.New("it has no vector or matrix of numbers, only " + cmp.Or(fewListed(unread), "its header") +
			"; save the spike times as vectors, or as one vector with another that has the cell of each spike")
	}
	likelihood := map[string]int{}
	for _, a := range candidates {
		for _, isLikely := range []bool{a.saysSpikes(), wordsOf(a.shortName()).has(timeWords), a.mayBeTrains(), !a.isClock()} {
			if isLikely {
				likelihood[a.name]++
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b array) int { return likelihood[b.name] - likelihood[a.name] })
	var answers []answer
	for _, a := range candidates[:min(len(candidates), mostOffered)] {
		answers = append(answers, answer{"--field " + fieldValue(a.name), "for " + a.description()})
	}
	if trains := those(among, array.mayBeTrains); len(trains) > 1 && len(trains) <= mostListed {
		answers = append(answers, answer{"--field " + fieldValue(namesOf(trains)...), "for several, as cells of their own"})
	}
	return ask(question, answers...)
}

func (a array) description() string {
	switch {
	case a.isList():
		return numberOf(len(a.ends), "train") + " with " + numberOf(a.size(), "value")
	case a.flat():
		return numberOf(a.size(), "value")
	}
	return fmt.Sprintf("a matrix of %d by %d", a.shape[0], a.shape[1])
}
