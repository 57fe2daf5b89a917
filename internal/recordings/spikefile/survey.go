package spikefile

import (
	"math"
	"slices"
)

// A survey is what the values of a column show of its meaning.
type survey struct {
	rows, filled int
	// values are the distinct ones, up to a limit.
	values     map[string]bool
	fractional bool
	// variesInCell and variesInTrial say that one of those has two values, and repeats that a cell has a value twice.
	variesInCell, variesInTrial, repeats bool
	// steps counts the rows that are 1 above the last of their trial, and jumps the others that follow one.
	steps, jumps int

	ofCell, ofTrial []string
	last            []float64 // of each trial
	seen            map[valueInCell]bool
}

type valueInCell struct {
	cell  int
	value string
}

const (
	// mostCategories is more than a recording has cells, and mostFractions more than it has conditions.
	mostCategories = 100_000
	mostFractions  = 1000
	// fewValues is more than a channel has units, and fewer than an amplitude has values.
	fewValues = 16
	// A column that is filled in under one row of sparseRows holds notes.
	sparseRows = 20
)

// surveyOf looks at some columns, within the cells and the trials that a layout makes.
func surveyOf(s source, columns []int, l layout) map[int]*survey {
	found := map[int]*survey{}
	for _, j := range columns {
		found[j] = &survey{values: map[string]bool{}, seen: map[valueInCell]bool{}}
	}
	open := slices.Clone(columns)
	cells, trials := numbering{}, numbering{}
	for r := range s.rows {
		if len(open) == 0 {
			break
		}
		name, _ := r.name(l.cells)
		trialName, _ := r.name(l.trial)
		condition := r.condition(l.by)
		cell := cells.of(key{name, condition, ""})
		trial := trials.of(key{name, condition, trialName})
		open = slices.DeleteFunc(open, func(j int) bool {
			found[j].add(r, j, cell, trial)
			return found[j].overflows()
		})
	}
	return found
}

// A numbering counts cells or trials from 0, in order of first appearance.
type numbering map[key]int

func (n numbering) of(thing key) int {
	number, seen := n[thing]
	if !seen {
		number = len(n)
		n[thing] = number
	}
	return number
}

func (v *survey) add(r *row, j, cell, trial int) {
	x, isNumber := r.number(j)
	if !isNumber {
		x = math.NaN()
	}
	value := r.id(j)
	switch {
	case trial == len(v.ofTrial):
		v.ofTrial = append(v.ofTrial, value)
		v.last = append(v.last, 0)
	case x == v.last[trial]+1:
		v.steps++
	default:
		v.jumps++
	}
	if cell == len(v.ofCell) {
		v.ofCell = append(v.ofCell, value)
	}
	v.rows++
	v.last[trial] = x
	v.variesInCell = v.variesInCell || value != v.ofCell[cell]
	v.variesInTrial = v.variesInTrial || value != v.ofTrial[trial]
	if value == "" {
		return
	}
	v.filled++
	v.values[value] = true
	v.fractional = v.fractional || x != math.Trunc(x) && !math.IsNaN(x)
	if !v.repeats {
		v.repeats = v.seen[valueInCell{cell, value}]
		v.seen[valueInCell{cell, value}] = true
	}
}

// overflows reports whether the column has shown more values than could name trains.
func (v *survey) overflows() bool {
	return len(v.values) > mostCategories || v.fractional && v.variesInTrial && len(v.values) > mostFractions
}

// namesRows reports whether the column could name what each row belongs to: it has no fractions, and some value recurs.
func (v *survey) namesRows() bool { return !v.fractional && !v.overflows() && len(v.values) < v.filled }

// harmless says why the column cannot tell cells or conditions apart. It returns "" if it could.
func (v *survey) harmless(h heading) (reason string) {
	mostlyDistinct := 2*len(v.values) > v.rows
	switch {
	case v.filled == 0:
		return "empty"
	case !v.variesInCell:
		return "the same throughout a cell"
	case v.steps > 1 && v.jumps == 0:
		return "numbers the rows"
	case v.filled*sparseRows < v.rows:
		return "mostly empty"
	case !v.repeats && !v.overflows():
		return "no value recurs in a cell"
	case v.overflows(), v.variesInTrial && v.fractional && mostlyDistinct,
		v.variesInTrial && h.saysMeasured() && (len(v.values) > fewValues || mostlyDistinct):
		return "measured at each spike"
	}
	return ""
}
