package spikefile

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
)

// A strand is the values of one column or line of a grid, or of one array.
type strand struct {
	name   string
	values []float64
	// isNamed says that the name is the file's, and not a number of ours.
	isNamed bool
	place   func(i int) int
}

// A shape is what some strands look like, if they are taken for trains.
type shape struct {
	// rises says that all could be times, isRagged that they differ in length, and hasHoles that one has a blank before its end.
	rises, isRagged, hasHoles bool
	longest                   int
}

func shapeOf(trains ...strand) shape { return shapeOfAll(slices.Values(trains)) }

// shapeOfAll stops at the first that does not rise, after which nothing else matters.
func shapeOfAll(trains iter.Seq[strand]) shape {
	const mostRepeats = 0.2 // of the values of a train. A column of names has more.
	s, isFirst := shape{rises: true}, true
	for train := range trains {
		times, last, repeats := unpadded(train.values), math.Inf(-1), 0.0
		s.isRagged = s.isRagged || !isFirst && len(times) != s.longest
		isFirst = false
		s.longest = max(s.longest, len(times))
		for _, at := range times {
			s.hasHoles = s.hasHoles || math.IsNaN(at)
			s.rises = s.rises && !(at < last)
			if at == last {
				repeats++
			}
			if !math.IsNaN(at) {
				last = at
			}
		}
		if !s.rises || repeats > mostRepeats*float64(len(times)) {
			return shape{}
		}
	}
	return s
}

// unpadded takes off the end of a train its NaNs, and the zeros that follow a later time.
func unpadded(train []float64) []float64 {
	end := len(train)
	for end > 0 && (math.IsNaN(train[end-1]) || train[end-1] == 0) {
		end--
	}
	if end < len(train) && train[end] == 0 && (end == 0 && len(train) == 1 || end > 0 && train[end-1] < 0) {
		end++
	}
	return train[:end]
}

// What the trains of such a file may be.
const (
	ofCells  = "cells"
	ofTrials = "trials"
)

// TrainKinds lists that.
var TrainKinds = []string{ofCells, ofTrials}

var errManyBlanks = errors.New("its trains have many blanks between their times; close them up, or write a row for each spike, with its cell and its time")

// addTrains reads each strand as a cell, or as a trial. what is the word for one.
func (c *collector) addTrains(what string, trains []strand) error {
	if c.isRaster() {
		return c.addRaster(what, trains)
	}
	trains, err := c.withoutEvents(trains)
	if err != nil {
		return err
	}
	keys, err := c.keysOf(what, trains)
	if err != nil {
		return err
	}
	values, holes := 0, 0
	padsWithZeros := slices.ContainsFunc(trains, func(train strand) bool { return slices.Contains(train.values[len(unpadded(train.values)):], 0) })
	for k, train := range trains {
		if err := c.takeUnit(train.name); err != nil {
			return err
		}
		s := c.series(keys[k])
		times := unpadded(train.values)
		if last := len(times) - 1; padsWithZeros && last > 0 && times[last] == 0 { // which alone could be a spike after earlier ones
			times = times[:last]
		}
		for i, x := range times {
			values++
			if !math.IsNaN(x) {
				c.add(s, x, train.place(i), nil)
				continue
			}
			if holes++; holes <= mostNamed {
				c.warn("%s: %s has no number there; a spike is taken to be missing, and no interval spans it", c.at(train.place(i)), quoted(train.name))
			}
			if len(s.values) > 0 {
				s.breaks = append(s.breaks, s.values[len(s.values)-1])
			}
		}
	}
	const mostHoles = 0.25
	if float64(holes) > mostHoles*float64(values) && holes > mostNamed {
		return errManyBlanks
	}
	if holes > mostNamed {
		c.warn("and %d more spikes are missing", holes-mostNamed)
	}
	return nil
}

// expectsTrials says that trains which have only numbers for names are trials, unless --trains says otherwise.
func (o Options) expectsTrials() bool {
	return o.isRaster() || o.Window.IsSet() && (o.Align == "" || o.alignsWithinTrials())
}

// keysOf says which cell and trial each strand is.
func (c *collector) keysOf(what string, trains []strand) (keys []key, _ error) {
	if len(trains) == 1 && !trains[0].isNamed {
		return []key{{}}, nil
	}
	isOfCell := func(train strand) bool {
		return train.isNamed && !isNumberWord(train.name) && !wordsOf(train.name).withoutDigits().has(trialWords)
	}
	areTrials := c.Trains == ofTrials || c.Trains == "" && c.expectsTrials() && !slices.ContainsFunc(trains, isOfCell)
	c.account.use("a %s for each %s", map[bool]string{true: "trial", false: "cell"}[areTrials], what)
	uses := map[string]int{}
	for _, train := range trains {
		uses[train.name]++
	}
	namesRepeat := len(uses) < len(trains)
	clear(uses)
	for i, train := range trains {
		uses[train.name]++
		switch {
		case areTrials && namesRepeat:
			keys = append(keys, key{cell: train.name, trial: strconv.Itoa(uses[train.name])})
		case areTrials:
			keys = append(keys, key{trial: train.name})
		case uses[train.name] > 1:
			keys = append(keys, key{cell: fmt.Sprintf("%s_%d", train.name, i+1)})
		default:
			keys = append(keys, key{cell: train.name})
		}
		if wordsOf(train.name).saysEvents() && !areTrials && uses[train.name] == 1 {
			c.warn("%s is read as a cell; if it holds the times of events, give --ignore %[2]s, or --align %[2]s", quoted(train.name), fieldValue(train.name))
		}
	}
	c.trialsAreListed = true
	return keys, c.addConditions(keys, areTrials)
}
