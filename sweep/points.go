package sweep

import (
	"fmt"
	"math"
	"slices"

	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/models"
)

// A lineReader turns the lines of a table of points into rows. Each gives those that a [[case]] with its values would.
// The lines that fill the same columns share one case, so that a line costs no more than a point of a grid.
type lineReader struct {
	*reader
	*pointsTable
	shared point.Case
	// cases has that of each set of filled columns, which is nil if it is wrong.
	cases map[string]*point.Case
	// objections has those that have been reported, since one may hold of every line.
	objections map[string]bool
}

// readLines reads the table of points, and reports whether it is sound enough for its columns to be laid out.
func (r *reader) readLines(at *node, shared point.Case) (complete bool) {
	t := r.openPoints(at)
	if t == nil {
		return false
	}
	l := &lineReader{reader: r, pointsTable: t, shared: shared, cases: map[string]*point.Case{}, objections: map[string]bool{}}
	before := r.faults
	for row := 0; row < t.Len() && len(r.problems) <= mostProblems; row++ {
		if !l.checkEmpty(row) {
			continue
		}
		v := l.caseOf(row)
		if v == nil {
			return false
		}
		l.readValues(v, row)
		r.sweep.Lines = append(r.sweep.Lines, point.Line{Name: l.nameOf(row), Case: v})
	}
	if r.faults > before || !l.countRows() {
		return false
	}
	l.checkLines()
	l.warnOfUnused()
	r.sweep.Carried = t.carriedSeries()
	return true
}

// caseOf returns that of a line, which is read from the first line of its kind.
func (l *lineReader) caseOf(row int) *point.Case {
	kind := make([]byte, len(l.set))
	for i, c := range l.set {
		if !l.isEmpty(row, c) {
			kind[i] = 1
		}
	}
	v, known := l.cases[string(kind)]
	if known {
		return v
	}
	v = l.readCase(l.asCase(row), l.shared)
	l.cases[string(kind)] = v
	if v == nil {
		return nil
	}
	for i, c := range l.set {
		if kind[i] == 1 {
			v.Listed = append(v.Listed, point.Series{Name: c.column, Values: c.values})
		}
	}
	return v
}

// asCase returns a line as a [[case]] would be written.
func (l *lineReader) asCase(row int) *node {
	params, solve := l.tableAt(row, "params"), l.tableAt(row, "solve")
	for _, c := range l.set {
		switch {
		case l.isEmpty(row, c):
		case c.isTarget():
			solve.Children = append(solve.Children, l.field(row, c))
		default:
			params.Children = append(params.Children, l.field(row, c))
		}
	}
	whole := l.tableAt(row, "case")
	whole.Children = []*node{params}
	if solve.Children != nil {
		whole.Children = append(whole.Children, solve)
	}
	return whole
}

func (l *lineReader) readValues(v *point.Case, row int) {
	for _, c := range l.set {
		p := &models.Param{Domain: models.Positive}
		if !c.isTarget() {
			p = v.Declared(c.key)
		}
		switch x, isNumber := l.Number(row, c.index); {
		case p == nil, l.isEmpty(row, c): // its case has reported a parameter that it lacks
		case isNumber && p.Choices == nil && p.Domain.Allows(x):
			c.values[row] = x + 0
		default:
			l.mayBeAuto = canChooseStep(v, p.Name)
			c.values[row] = l.value(l.field(row, c), *p)
			l.mayBeAuto = false
		}
	}
}

// checkEmpty allows an empty field only where the sweep says what it stands for. A default might hide a slip.
func (l *lineReader) checkEmpty(row int) (sound bool) {
	before, solved := l.faults, firstWord(l.root.Get("solve").Get("param"))
	setsRate := func(c setColumn) bool { return (c.isTarget() || c.key == solved) && !l.isEmpty(row, c) }
	for _, c := range l.set {
		table, instead := "params", l.root.Get("params").Get(c.key)
		if c.isTarget() || c.key == solved {
			table, instead = "solve", firstOf(l.root.Get("solve").Get(column.Mean), l.root.Get("solve").Get(column.Rate))
		}
		switch {
		case !l.isEmpty(row, c), table == "solve" && slices.ContainsFunc(l.set, setsRate):
		case instead == nil || instead.Value == nil && !isFormula(instead):
			l.fail(l.field(row, c), "the field is empty; fill it in, or give one value under [%s] for the lines that lack it", table)
		}
	}
	return l.faults == before
}

func (l *lineReader) nameOf(row int) string {
	if l.names < 0 {
		return ""
	}
	name := l.Text(row, l.names)
	if name == "" || len(name) > mostNameBytes {
		l.fail(l.place(row, l.Names[l.names]), "a name must have from 1 to %d bytes; give the line one", mostNameBytes)
	}
	return name
}

// countRows gives each line its first row, and reports whether they are within the limit.
func (l *lineReader) countRows() bool {
	s := l.sweep
	s.Rows = 0
	for i := range s.Lines {
		s.Lines[i].FirstRow = s.Rows
		if s.Rows += s.Lines[i].Case.Points() * s.Replicates; s.Rows > maxRows {
			l.fail(l.place(i, ""), "with this line the sweep is over the limit of %d rows; shorten an axis, or split the table", maxRows)
			return false
		}
	}
	return true
}

// warnOfUnused tells of the sweep's own values that every line overrides.
func (l *lineReader) warnOfUnused() {
	for _, c := range l.set {
		given := l.root.Get("params").Get(c.key)
		if c.isTarget() {
			given = firstOf(l.root.Get("solve").Get(column.Mean), l.root.Get("solve").Get(column.Rate))
		}
		if given != nil && !slices.Contains(c.values, nil) {
			l.sweep.Warnings = append(l.sweep.Warnings, fmt.Sprintf("%s is not used, since every line of %s gives its own %s", given.Path, l.File, l.Names[c.index]))
		}
	}
}

// checkLines asks the model about every point, and makes each line that repeats another a replicate of it.
func (l *lineReader) checkLines() {
	seen := make(map[string]int, len(l.sweep.Lines))
	for row := range l.sweep.Lines {
		line := &l.sweep.Lines[row]
		if line.Case.Model.New == nil || l.hasBadFormula || len(l.problems) > mostProblems {
			return
		}
		for i := range line.Case.Points() {
			p := line.Case.PointAt(i, row)
			l.checkPoint(p, row)
			if i == 0 {
				p.Case = line.Name
				id := p.ID()
				line.Repeat = seen[id]
				seen[id]++
			}
		}
	}
}

// checkPoint places an objection at the line, and at the first of its columns that is named.
func (l *lineReader) checkPoint(p point.Point, row int) {
	err := l.checkCell(p, func(keys ...string) *node { return l.placeOf(nil, keys...) })
	if err == nil || l.objections[err.Error()] {
		return
	}
	l.objections[err.Error()] = true
	for _, name := range word.FindAllString(err.Error(), -1) {
		if i := slices.IndexFunc(l.set, func(c setColumn) bool { return c.key == name }); i >= 0 {
			l.fail(l.field(row, l.set[i]), "%v", err)
			return
		}
	}
	l.fail(l.place(row, ""), "%v", err)
}

func (l *lineReader) isEmpty(row int, c setColumn) bool {
	x, isNumber := l.Number(row, c.index)
	return isNumber && math.IsNaN(x)
}
