package spikefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// textRows are the lines below a header. Until the layout is known, nothing is said of them.
type textRows struct {
	c           *collector
	text        string
	from, width int
	dialect
	layout *layout
}

func (t *textRows) all(yield func(*row) bool) {
	var fields []string
	r := &row{text: func(j int) string { return fields[j] }}
	r.number = func(j int) (float64, bool) {
		value, isNumber := t.number(fields[j])
		if before, _, remarked := strings.Cut(fields[j], "#"); !isNumber && remarked {
			return t.number(trim(before))
		}
		return value, isNumber
	}
	warned, previous, footless := t.layout == nil, 0, t.layout == nil
	for l := range linesOf(t.text) {
		if _, isComment := l.comment(); l.number < t.from || isComment {
			if isComment && !warned && t.couldBeARow(l, *t.layout, t.width) {
				t.c.warn("line %d starts with #, and is passed over as a comment; if that begins a cell's name, put the name in quotes", l.number)
				warned = true
			}
			previous = l.number
			continue
		}
		fields = t.fields(fields, l)
		if !footless && l.number > t.from && t.mayStartFooter(r, l.number > previous+1) {
			if footless = !t.isFooter(l.number); !footless {
				t.c.warn("line %d and those below it hold no times, and are passed over as a footer", l.number)
				t.c.account.leaveOut(fmt.Sprintf("the lines from %d on", l.number), "footer")
				return
			}
		}
		switch r.place, previous = l.number, l.number; {
		case len(fields) <= t.width || strings.HasPrefix(fields[t.width], "#"):
			if !yield(r) {
				return
			}
		case t.layout != nil:
			t.c.fail(l.number, "there are %d fields, and the other lines have %d; mend the line (a decimal comma needs semicolons between the fields)", len(fields), t.width)
		}
	}
}

func (t *textRows) fields(buffer []string, l line) []string {
	fields := t.split(buffer[:0], l.text)
	for len(fields) < t.width {
		fields = append(fields, "")
	}
	for len(fields) > t.width && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// mayStartFooter holds of a row that has no time, and either no cell, or a word in the time's place after a gap.
func (t *textRows) mayStartFooter(r *row, afterGap bool) bool {
	field := r.text(t.layout.value)
	if field != "" && field[0] >= '0' && field[0] <= '9' {
		return false
	}
	_, isNumber := r.number(t.layout.value)
	_, isValue := r.value(t.layout.value)
	_, named := r.name(t.layout.cells)
	return !isNumber && (!named || afterGap && !isValue)
}

func (t *textRows) isFooter(from int) bool {
	for l := range linesOf(t.text) {
		if _, isNumber := t.number(t.fields(nil, l)[t.layout.value]); l.number >= from && isNumber {
			return false
		}
	}
	return true
}

// couldBeARow reports whether a comment would also read as a row, of a cell called "#3".
func (d dialect) couldBeARow(comment line, l layout, width int) bool {
	fields := d.split(nil, comment.text)
	if !slices.Contains(l.cells, 0) || len(fields) != width || !hashName.MatchString(fields[0]) {
		return false
	}
	_, isNumber := d.number(fields[l.value])
	return isNumber
}

var hashName = regexp.MustCompile(`^#\S`)
