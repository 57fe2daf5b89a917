package spikefile

import (
	"cmp"
	"errors"
	"iter"
	"maps"
	"math"
	"slices"

	"spikesweep/internal/message"
)

// The ways in which a file of nothing but numbers holds its trains.
const (
	inColumns = "columns"
	inLines   = "lines"
	// flat is a single train that runs on from line to line.
	flat = "flat"
	// inBlocks has each train under a heading.
	inBlocks = "blocks"
	// A raster has counts in bins, which run along its lines, or down its columns.
	rasterInLines   = "raster"
	rasterInColumns = "raster-columns"
)

// Layouts lists them.
var Layouts = []string{inColumns, inLines, flat, inBlocks, rasterInLines, rasterInColumns}

func (o Options) isRaster() bool { return o.Layout == rasterInLines || o.Layout == rasterInColumns }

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
	longer := lines
	if len(g.lines) > len(columns) {
		longer = slices.Values(columns)
	}
	if !c.isRaster() && !shapeOfAll(longer).rises {
		if err := c.weighCounts(countsIn(columns), len(columns) > 1 && len(g.lines) > 1); err != nil {
			return false, err
		}
	}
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
		return true, c.addLines(g, slices.Collect(lines))
	case rasterInLines, rasterInColumns:
		if len(columns) == 1 || layout == rasterInColumns && len(g.lines) > 1 {
			return true, c.addColumns(g, columns)
		}
		g.silent = nil
		return true, c.addLines(g, slices.Collect(lines))
	case inBlocks:
		return false, errors.New("--layout blocks is for text; leave it out")
	}
	c.leaveOutColumns(g)
	c.account.use("one train, from line to line")
	s := c.series(key{})
	for line := range lines {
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

// findLayout returns the only layout that gives trains of rising times and of different lengths.
// It returns "", and no error, for a grid that may be a table.
func (c *collector) findLayout(g *grid, columns []strand, lines iter.Seq[strand]) (string, error) {
	if len(columns) < 2 {
		return "", nil
	}
	if filled := slices.DeleteFunc(slices.Clone(columns), func(s strand) bool { return s.values == nil }); len(filled) == 1 && !c.Intervals {
		return g.layoutOfOne(filled[0])
	}
	var all strand
	for line := range lines {
		all.values = append(all.values, unpadded(line.values)...)
	}
	all.values = slices.DeleteFunc(all.values, math.IsNaN)
	byColumn, byLine, runsOn := shapeOf(columns...), shapeOfAll(lines), shapeOf(all).rises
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
	case beats(byLine, byColumn), len(g.lines) == 1 && byLine.rises && len(all.values) > 2:
		return inLines, nil
	case beats(byColumn, byLine):
		return inColumns, nil
	case runsOn && len(all.values) > len(g.lines):
		return "", ask("the values rise from line to line, so it is not clear how they make trains",
			slices.Concat([]answer{{"--layout flat", "if they are all one train"}}, layoutAnswers)...)
	}
	if g.isRagged && g.names == nil {
		return "", ask("its lines differ in length, and it is not clear how they make trains", slices.Concat(layoutAnswers, c.otherAnswers)...)
	}
	return "", nil
}

// layoutOfOne is findLayout for a grid in which all columns but one are empty. Those are silent cells, unless text names the cells.
func (g *grid) layoutOfOne(filled strand) (string, error) {
	names := g.allNames()
	for j := range g.words {
		if g.aside[j] == ofText && (g.names == nil || namesCells(names[j])) {
			return "", nil
		}
	}
	if !slices.Contains(slices.Collect(maps.Values(g.aside)), ofText) {
		return inColumns, nil
	}
	return "", ask("it has text, empty columns, and one of numbers",
		answer{"--time-column " + message.Shell(filled.name), "if it has a row for each spike"},
		answer{"--layout columns", "if the empty columns are cells without spikes"})
}

var layoutAnswers = []answer{{"--layout columns", "if each column is a train"}, {"--layout lines", "if each line is a train"}}

func (c *collector) leaveOutColumns(g *grid) {
	titles := source{names: g.allNames()}
	for _, j := range slices.Sorted(maps.Keys(g.aside)) {
		c.account.leaveOut(titles.title(j), g.aside[j])
	}
}

func (c *collector) addColumns(g *grid, columns []strand) error {
	if g.isSparse() {
		return errManyBlanks
	}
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
