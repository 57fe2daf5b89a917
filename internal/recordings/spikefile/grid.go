package spikefile

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A grid is lines of numbers, in which NaN is a blank. It may have nothing but times, or be a table after all.
type grid struct {
	names  []string // of the columns, or nil without a header
	lines  [][]float64
	places []int
	// silent are the places of empty lines, unless those are spacing. titles are those of the lines above the header.
	silent, spacing, titles []int

	// written counts the columns up to the last in which anything is, even NaN.
	written int
	// isRagged says that many lines differ in their number of fields.
	isRagged bool

	// words has the text of each line, by column, and hasNumber marks the columns that hold a number.
	words     map[int][]word
	hasNumber []bool
	// aside says why a column holds no times.
	aside map[int]string
}

// A word is a field that is neither a number nor a blank.
type word struct {
	line int // an index into lines
	text string
}

// mayBeGrid reports whether a header leaves open that each column is a train.
func (c *collector) mayBeGrid(names []string) bool {
	times := matching(names, func(_ int, h heading) bool { return h.plainly() || h.has(timeWords, intervalWords) })
	return c.Layout != "" || len(times) != 1 && !c.namesColumns()
}

// gridOf returns the rows of a table that is not text.
func gridOf(s source) *grid {
	g := &grid{}
	if strings.Join(s.names, "") != "" {
		g.names = s.names
	}
	for r := range s.rows {
		g.add(r, len(s.names))
	}
	return g
}

// add appends a line of so many fields.
func (g *grid) add(r *row, width int) {
	numbers := make([]float64, width)
	for len(g.hasNumber) < width {
		g.hasNumber = append(g.hasNumber, false)
	}
	for j := range numbers {
		x, isValue := r.value(j)
		numbers[j] = x
		g.hasNumber[j] = g.hasNumber[j] || !math.IsNaN(x)
		if j >= g.written && r.text(j) != "" {
			g.written = j + 1
		}
		if !isValue {
			if g.words == nil {
				g.words = map[int][]word{}
			}
			g.words[j] = append(g.words[j], word{len(g.lines), r.text(j)})
		}
	}
	g.lines = append(g.lines, numbers)
	g.places = append(g.places, r.place)
}

func (g *grid) width() int { return max(len(g.hasNumber), len(g.names)) }

// allNames has one for each column, which may be "".
func (g *grid) allNames() []string {
	return append(slices.Clip(g.names), make([]string, g.width()-len(g.names))...)
}

// ofText is why a column without a number is set aside.
const ofText = "text"

// setAside finds the columns that hold no times. It returns the first word that stands among times, if there is one.
func (g *grid) setAside(ignored []int) (stray *word) {
	g.aside = map[int]string{}
	if g.names != nil && g.names[0] == "" || g.firstColumnCounts() {
		g.aside[0] = "names the rows"
	}
	for _, j := range ignored {
		g.aside[j] = byIgnore
	}
	for j, hasNumber := range g.hasNumber {
		switch words := g.words[j]; {
		case words == nil || g.aside[j] != "":
		case !hasNumber:
			g.aside[j] = ofText
		case stray == nil || words[0].line < stray.line:
			stray = &words[0]
		}
	}
	return stray
}

// firstColumnCounts reports whether it goes up by 1 from 0 or 1, as no train does.
func (g *grid) firstColumnCounts() bool {
	const leastLines = 3
	if len(g.lines) < leastLines || g.width() < 2 || g.lines[0][0] != 0 && g.lines[0][0] != 1 {
		return false
	}
	for i, line := range g.lines {
		if line[0] != g.lines[0][0]+float64(i) {
			return false
		}
	}
	return true
}

// isSparse reports whether short lines stand above far longer ones, so that its columns are nearly all blanks that were never written.
func (g *grid) isSparse() bool {
	const mostForEach = 10
	written, spanned, widest := 0, 0, 0
	for _, line := range slices.Backward(g.lines) {
		widest = max(widest, len(withoutLastBlanks(line)))
		written += len(line)
		spanned += widest
	}
	return spanned > mostForEach*written
}

func withoutLastBlanks(line []float64) []float64 {
	for len(line) > 0 && math.IsNaN(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	return line
}

// columns returns those that may hold times. Each ends at its last number.
// In a sparse grid one NaN stands for a run of blanks, of which there could be more than fit in memory.
func (g *grid) columns() (all []strand) {
	values, ends := make([][]float64, g.width()), make([]int, g.width())
	longestRun := len(g.lines)
	if g.isSparse() {
		longestRun = 1
	}
	for i, line := range g.lines {
		for j, x := range line {
			if math.IsNaN(x) {
				continue
			}
			for range min(i-ends[j], longestRun) {
				values[j] = append(values[j], math.NaN())
			}
			values[j] = append(values[j], x)
			ends[j] = i + 1
		}
	}
	place := func(i int) int { return g.places[i] }
	all = make([]strand, 0, g.width())
	for j, name := range g.allNames() {
		isSpare := name == "" && values[j] == nil && (g.names != nil || j >= g.written) // a separator too many
		if g.aside[j] == "" && !isSpare {
			all = append(all, strand{cmp.Or(name, strconv.Itoa(j+1)), values[j], name != "", place})
		}
	}
	return all
}

// filledLines yields the lines that are not empty, without the columns that are set aside. Those name them.
// They are made one at a time, since a grid that proves to be a table has a line for each spike.
func (g *grid) filledLines() iter.Seq[strand] {
	aside := maps.Clone(g.aside)
	if aside[0] == "" && g.firstColumnIsOfIDs() {
		aside[0] = "names the rows"
	}
	return func(yield func(strand) bool) {
		for i := 0; i < len(g.lines) && yield(g.line(i, aside)); {
			i++
		}
	}
}

func (g *grid) line(i int, aside map[int]string) strand {
	s := strand{values: g.lines[i], place: func(int) int { return g.places[i] }}
	if len(aside) == 0 {
		return s
	}
	s.values = nil
	var labels []string
	for j, x := range g.lines[i] {
		switch {
		case aside[j] == "":
			s.values = append(s.values, x)
		case aside[j] == byIgnore:
		case !math.IsNaN(x):
			labels = append(labels, spellNumber(x))
		default:
			if at, isWord := slices.BinarySearchFunc(g.words[j], i, func(w word, i int) int { return w.line - i }); isWord {
				labels = append(labels, g.words[j][at].text)
			}
		}
	}
	s.name, s.isNamed = strings.Join(labels, "/"), labels != nil
	return s
}

// firstColumnIsOfIDs reports whether it alone is of whole numbers.
func (g *grid) firstColumnIsOfIDs() bool {
	const leastLines, mostWhole = 3, 0.2
	others, whole := 0.0, 0.0
	for _, line := range g.lines {
		if line[0] != math.Trunc(line[0]) {
			return false
		}
		for _, x := range line[1:] {
			if !math.IsNaN(x) && x != 0 {
				others++
				if x == math.Trunc(x) {
					whole++
				}
			}
		}
	}
	return len(g.lines) >= leastLines && whole < mostWhole*others && slices.ContainsFunc(g.lines, func(line []float64) bool { return line[0] != 0 })
}

// allLines adds the empty lines to some that are filled, and numbers those that have no name from 1.
func (g *grid) allLines(filled []strand) []strand {
	all := slices.Clone(filled)
	if !slices.ContainsFunc(filled, func(s strand) bool { return s.isNamed }) {
		for _, place := range g.silent {
			all = append(all, strand{place: func(int) int { return place }})
		}
	}
	slices.SortStableFunc(all, func(a, b strand) int { return a.place(0) - b.place(0) })
	for i := range all {
		all[i].name = cmp.Or(all[i].name, strconv.Itoa(i+1))
	}
	return all
}
