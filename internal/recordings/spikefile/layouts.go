package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"spikesweep/internal/message"
)

// The ways in which a file of nothing but numbers holds its trains.
const (
	inColumns = "columns"
	inLines   = "lines"
	// flat is a single train that runs on from line to line.
	flat = "flat"
)

// Layouts lists them.
var Layouts = []string{inColumns, inLines, flat}

// What the trains of such a file may be.
const (
	ofCells  = "cells"
	ofTrials = "trials"
)

// TrainKinds lists that.
var TrainKinds = []string{ofCells, ofTrials}

// readGrid reads a grid whose layout is given or clear. It leaves one that may be a table of times and cells.
func (c *collector) readGrid(g *grid) (read bool, err error) {
	if g.lines == nil {
		return false, nil
	}
	if stray := g.setAside(c.ignoredAmong(g.allNames())); stray != nil {
		if c.Layout != "" || g.isWideTable() {
			c.fail(g.places[stray.line], "%s is not a number, and stands among times; correct it, or start the line with # to pass over it", quoted(stray.text))
		}
		return c.faults > 0, nil
	}
	columns, lines := g.columns(), g.filledLines()
	layout := c.Layout
	if layout == "" {
		if layout, err = c.findLayout(g, columns, lines); layout == "" {
			return false, err
		}
	}
	c.account.leaveOutLines(g.titles, "title")
	switch layout {
	case inColumns:
		return true, c.addColumns(g, columns)
	case inLines:
		return true, c.addLines(g, lines)
	}
	c.leaveOutColumns(g)
	c.account.use("one train, from line to line")
	s := c.series(key{})
	for _, line := range lines {
		for _, x := range line.values {
			if !math.IsNaN(x) {
				c.add(s, x, line.place(0), nil)
			}
		}
	}
	return true, nil
}

// isWideTable reports whether two columns under a header rise, as those of a table with a row for each spike seldom do.
func (g *grid) isWideTable() bool {
	risingColumns := 0
	for _, column := range g.columns() {
		if len(column.values) > 2 && shapeOf(column).rises {
			risingColumns++
		}
	}
	return g.names != nil && risingColumns > 1
}

// A shape is what some strands look like, if they are taken for trains.
type shape struct {
	// rises says that all could be times, isRagged that they differ in length, and hasHoles that one has a blank before its end.
	rises, isRagged, hasHoles bool
	longest                   int
}

func shapeOf(trains ...strand) shape {
	const mostRepeats = 0.2 // of the values. A column of names has more.
	s, values, repeats := shape{rises: true}, 0.0, 0.0
	for i, train := range trains {
		times, last := unpadded(train.values), math.Inf(-1)
		s.isRagged = s.isRagged || i > 0 && len(times) != s.longest
		s.longest = max(s.longest, len(times))
		for _, at := range times {
			s.hasHoles = s.hasHoles || math.IsNaN(at)
			s.rises = s.rises && !(at < last)
			values++
			if at == last {
				repeats++
			}
			if !math.IsNaN(at) {
				last = at
			}
		}
	}
	s.rises = s.rises && repeats <= mostRepeats*values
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

// findLayout returns the only layout that gives trains of rising times and of different lengths.
// It returns "", and no error, for a grid that may be a table.
func (c *collector) findLayout(g *grid, columns, lines []strand) (string, error) {
	if len(columns) < 2 {
		return "", nil
	}
	var all strand
	for _, line := range lines {
		all.values = append(all.values, slices.DeleteFunc(slices.Clone(unpadded(line.values)), math.IsNaN)...)
	}
	byColumn, byLine, runsOn := shapeOf(columns...), shapeOf(lines...), shapeOf(all).rises
	// Where both ways give rising times, it is not by chance that far longer trains do.
	const farLonger = 4
	beats := func(a, b shape) bool {
		return a.rises && a.isRagged && !a.hasHoles && (!b.rises || !runsOn && (b.hasHoles || a.longest >= farLonger*b.longest))
	}
	switch headed := g.names != nil; {
	case c.Intervals:
	case headed && byColumn.rises && byColumn.isRagged, !g.isRagged && beats(byColumn, byLine):
		return inColumns, nil
	case headed:
		return "", nil
	case beats(byLine, byColumn), len(lines) == 1 && byLine.rises && len(all.values) > 2:
		return inLines, nil
	case beats(byColumn, byLine):
		return inColumns, nil
	case runsOn && len(all.values) > len(lines):
		return "", ask("the values rise from line to line, so it is not clear how they make trains",
			slices.Concat([]answer{{"--layout flat", "if they are all one train"}}, layoutAnswers)...)
	}
	if g.isRagged && g.names == nil {
		return "", ask("its lines differ in length, and it is not clear how they make trains", layoutAnswers...)
	}
	return "", nil
}

var layoutAnswers = []answer{{"--layout columns", "if each column is a train"}, {"--layout lines", "if each line is a train"}}

func (c *collector) leaveOutColumns(g *grid) {
	titles := source{names: g.allNames()}
	for _, j := range slices.Sorted(maps.Keys(g.aside)) {
		c.account.leaveOut(titles.title(j), g.aside[j])
	}
}

func (c *collector) addColumns(g *grid, columns []strand) error {
	c.leaveOutColumns(g)
	return c.addTrains("column", columns)
}

func (c *collector) addLines(g *grid, filled []strand) error {
	if g.names != nil {
		c.account.leaveOut("the header", "the trains are lines")
	}
	maps.DeleteFunc(g.aside, func(_ int, reason string) bool { return reason != byIgnore }) // the others name the lines
	c.leaveOutColumns(g)
	lines := g.allLines(filled)
	if len(lines) > len(filled) {
		c.account.use("%s without spikes", numberOf(len(lines)-len(filled), "empty line"))
	}
	if g.spacing != nil {
		c.warn("every line is followed by an empty one, and those are not read as trains; write NaN on the line of a train without spikes")
	}
	if last := lines[len(lines)-1]; last.values == nil && !last.isNamed {
		c.warn("line %d, the last, is empty, and is read as a train without spikes; if it is none, remove it", last.place(0))
	}
	return c.addTrains(cmp.Or(c.counted, "line"), lines)
}

// addTrains reads each strand as a cell, or as a trial. what is the word for one.
func (c *collector) addTrains(what string, trains []strand) error {
	keys, err := c.keysOf(what, trains)
	if err != nil {
		return err
	}
	values, holes := 0, 0
	for k, train := range trains {
		if err := c.takeUnit(train.name); err != nil {
			return err
		}
		s := c.series(keys[k])
		for i, x := range unpadded(train.values) {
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
		return errors.New("its trains have many blanks between their times; close them up, or write a row for each spike, with its cell and its time")
	}
	if holes > mostNamed {
		c.warn("and %d more spikes are missing", holes-mostNamed)
	}
	return nil
}

// keysOf says which cell and trial each strand is.
func (c *collector) keysOf(what string, trains []strand) (keys []key, _ error) {
	if len(trains) == 1 && !trains[0].isNamed {
		return []key{{}}, nil
	}
	areTrials := c.Trains == ofTrials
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
			c.warn("%s is read as a cell; if it holds the times of events, give --ignore %s", quoted(train.name), message.Shell(train.name))
		}
	}
	return keys, nil
}
