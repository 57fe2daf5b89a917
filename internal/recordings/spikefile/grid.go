package spikefile

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Layouts are the ways in which a file of nothing but times holds its trains: one in each
// column, one in each line, or a single one that runs on from line to line.
var Layouts = []string{"columns", "lines", "flat"}

// A grid is lines of numbers. NaN pads them.
type grid struct {
	names  []string // nil without a header
	lines  [][]float64
	places []int
}

// mayBeGrid reports whether a header leaves open that each column is a train.
func (c *collector) mayBeGrid(names []string) bool {
	times := matching(names, func(_ int, h heading) bool { return h.plainly() || h.has(timeWords, intervalWords) })
	return c.Layout != "" || len(names) > 1 && len(times) != 1 && !c.namesColumns()
}

func (c *collector) gridOf(s source) (g grid, ok bool) {
	if s.chosen != nil || !c.mayBeGrid(s.names) { // text has tried already
		return g, false
	}
	if strings.Join(s.names, "") != "" {
		g.names = s.names
	}
	for r := range s.rows {
		line := make([]float64, len(s.names))
		for j := range line {
			if line[j], ok = r.value(j); !ok {
				return g, false
			}
		}
		g.lines, g.places = append(g.lines, line), append(g.places, r.place)
	}
	return g, g.lines != nil
}

func (g grid) columns() (all [][]float64) {
	for i, line := range g.lines {
		for j, x := range line {
			if j == len(all) {
				all = append(all, nil)
			}
			for !math.IsNaN(x) && len(all[j]) < i {
				all[j] = append(all[j], math.NaN())
			}
			if !math.IsNaN(x) {
				all[j] = append(all[j], x)
			}
		}
	}
	return all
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

// rising reports whether all trains could be times, and whether they differ in length.
func rising(trains ...[]float64) (rise, ragged bool) {
	rise = true
	for _, train := range trains {
		train = unpadded(train)
		ragged = ragged || len(train) != len(unpadded(trains[0]))
		for i := 1; i < len(train); i++ {
			rise = rise && train[i] >= train[i-1]
		}
	}
	return rise, ragged
}

// readGrid reads a grid whose layout is given or clear. It leaves one that may be a table of times and cells.
func (c *collector) readGrid(g grid) (read bool, err error) {
	columns, flat := g.columns(), []float64(nil)
	for _, line := range g.lines {
		flat = append(flat, slices.DeleteFunc(slices.Clone(line), math.IsNaN)...)
	}
	byColumn, raggedColumns := rising(columns...)
	byLine, raggedLines := rising(g.lines...)
	runsOn, _ := rising(flat)
	layout := c.Layout
	switch headed := g.names != nil; {
	case layout != "":
	case c.Intervals:
		return false, nil
	case byColumn && raggedColumns && (headed || !byLine):
		layout = "columns"
	case headed || len(flat) == len(columns[0]):
		return false, nil
	case byLine && (!byColumn && raggedLines || len(g.lines) == 1 && len(flat) > 2):
		layout = "lines"
	case runsOn:
		return false, errors.New("the values rise from line to line, so it is not clear how they make trains; give --layout flat if they are all one train, or --layout columns or lines")
	default:
		return false, nil
	}
	switch layout {
	case "columns":
		columns = append(columns, make([][]float64, max(len(g.names)-len(columns), 0))...)
		return true, c.addTrains(g.names, columns, func(_, i int) int { return g.places[i] })
	case "lines":
		return true, c.addTrains(nil, g.lines, func(train, _ int) int { return g.places[train] })
	}
	s := c.series(key{})
	for i, line := range g.lines {
		for _, x := range slices.DeleteFunc(line, math.IsNaN) {
			c.add(s, x, g.places[i], nil)
		}
	}
	return true, nil
}

// addTrains numbers those that have no name from 1.
func (c *collector) addTrains(names []string, trains [][]float64, place func(train, i int) int) error {
	seen := map[string]bool{}
	for j, train := range trains {
		name := strconv.Itoa(j + 1)
		switch {
		case len(trains) == 1 && names == nil:
			name = ""
		case j < len(names) && names[j] == "" && (j == 0 || len(train) == 0): // pandas' index, or a separator too many
			continue
		case j < len(names) && names[j] != "":
			if name = names[j]; seen[name] {
				name += "_" + strconv.Itoa(j+1)
			}
			if err := c.takeUnit(names[j]); err != nil {
				return err
			}
		}
		seen[name] = true
		s := c.series(key{cell: name})
		for i, x := range unpadded(train) {
			c.add(s, x, place(j, i), nil)
		}
	}
	return nil
}
