package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"spikesweep/internal/textfile"
)

func (r *seriesReader) readText(data []byte) error {
	data, _ = textfile.ToUTF8(data)
	text := unsafe.String(unsafe.SliceData(data), len(data)) // a copy would double the memory
	if strings.ContainsRune(text, 0) {
		return errors.New("this is not text, NumPy, Parquet or Arrow; save the numbers as CSV or .npy")
	}
	h := headOf(seriesLines(text))
	if h.lines == nil {
		return errNoSamples
	}
	l := h.layout(r.column)
	if l.first == len(h.lines) {
		return errNoSamples
	}
	if l.titles > 0 {
		r.warn("the text above line %d is passed over as a title; start its lines with # to say that it is one", h.lines[l.titles].number)
	}
	t := &seriesText{reader: r, text: text, dialect: h.dialect}
	if l.first > 0 {
		t.after = h.lines[l.first-1].number
	}
	t.headed = l.first > l.titles
	if l.first == len(h.lines)-1 && len(l.names) > 1 && !hasNames(l.names) {
		return t.readRow(h.lines[l.first])
	}
	column, err := r.chooseTextColumn(h, l)
	if err != nil {
		return err
	}
	if err := t.readColumn(column, len(l.names)); err != nil {
		return err
	}
	r.warnOfDoubts(h, l, column)
	return nil
}

// couldBeOneNumber holds of a line such as 1,5 that is taken as two fields.
func (d dialect) couldBeOneNumber(l line) bool {
	return d.separator == ',' && commaNumber.MatchString(plainMinus(l.text))
}

func (r *seriesReader) chooseTextColumn(h seriesHead, l seriesLayout) (int, error) {
	if top := h.lines[l.first]; len(top.text) == longestRow {
		return 0, errorAt(top.number, "the line is too long to be a row of a table; write each series down a column, or only one as a single row")
	}
	column, err := r.chooseColumn(l.names)
	if err != nil && !hasNames(l.names) && !slices.ContainsFunc(h.lines[l.first:], func(l line) bool { return !h.dialect.couldBeOneNumber(l) }) {
		return 0, fmt.Errorf("%w, or if the commas are decimal marks, put a name for the one column on a line above them", err)
	}
	return column, err
}

// warnOfDoubts tells of each reading that the file leaves open.
func (r *seriesReader) warnOfDoubts(h seriesHead, l seriesLayout, column int) {
	top := h.lines[l.first]
	if h.doubtfulCommas {
		r.warn("the comma of %q at line %d is read as a decimal mark, as the header has one name; if there are two columns, name both", top.text, top.number)
	}
	if l.first == 0 && h.mayStartWithPandasNames() {
		r.warn("the %s at line %d is read as a value; if it is pandas' name for the column, write the file with header=False, and if not, put a header above it",
			h.rows[0][column], top.number)
	}
	if l.first > l.titles && l.names[0] != "" && l.names[column] != r.column && h.hasNumber(l.names) {
		r.warn("line %d is read as the header, though it has a number beside its text; if it is data, correct it, and put a header above it", h.lines[l.titles].number)
	}
	if !hasNames(l.names) {
		r.warnIfWide(len(l.names))
	}
}

// A seriesText is the data of a text file, which are the lines after some number.
type seriesText struct {
	reader  *seriesReader
	text    string
	dialect dialect
	after   int
	// headed says that the line before the data is a header, so that a blank below it is a gap.
	headed bool
	marks  decimalMarks
}

// readColumn reads one field of each line. Blank lines and comments may follow the last.
func (t *seriesText) readColumn(column, width int) error {
	r := t.reader
	lines := 1 + max(strings.Count(t.text, "\n"), strings.Count(t.text, "\r"))
	r.values = make([]float64, 0, min(lines, MostSamples))
	var (
		fields []string
		gap    error // which counts only if a value follows it
	)
	for l, kind := range seriesLines(t.text) {
		switch {
		case l.number <= t.after:
			continue
		case kind != contentLine:
			if gap == nil {
				gap = t.gapAt(l, kind)
			}
			continue
		case gap != nil:
			return gap
		}
		fields = t.dialect.split(fields[:0], l.text)
		for len(fields) > width && fields[len(fields)-1] == "" {
			fields = fields[:len(fields)-1]
		}
		if len(fields) != width {
			return errorAt(l.number, "the number of fields is %d, and that of columns %d; mend the line, or the header", len(fields), width)
		}
		if err := t.add(l.number, column, fields[column]); err != nil {
			return err
		}
	}
	return t.marks.check(t.dialect)
}

// gapAt returns the error that a line without content is if a value follows it, or nil.
func (t *seriesText) gapAt(l line, kind lineKind) error {
	started := len(t.reader.values) > 0
	switch {
	case kind == commentLine && started:
		return errorAt(l.number, "a comment among the values may hide one; move it above them, or remove it")
	case kind == blankLine && (started || t.headed):
		return errorAt(l.number, "the line is blank, and values follow it; fill in the missing value, or remove the line if none is missing")
	case kind == blankLine && l.number == 1:
		t.reader.warn("line 1 is blank, and is passed over; if the first value is missing, fill it in")
	}
	return nil
}

// readRow reads a file whose only line of data, of which top is the start, is the series.
func (t *seriesText) readRow(top line) error {
	switch {
	case t.dialect.couldBeOneNumber(top):
		return errorAt(top.number, "%.40q could be two numbers, or one with a decimal comma; write each on a line of its own, with a decimal point", top.text)
	case t.reader.column != "":
		return errColumnOfRow
	}
	var rest string
	for l := range seriesLines(t.text) {
		if l.number == top.number {
			rest = t.dialect.evenBlanks(l.text)
			break
		}
	}
	// Runs of blanks make this too many, but no value takes less than two bytes.
	most := min(1+strings.Count(rest, string(rune(t.dialect.separator))), 1+len(rest)/2)
	t.reader.values = make([]float64, 0, min(most, MostSamples))
	for j := 0; trim(rest) != ""; j++ { // a separator may end the line
		var field string
		field, rest, _ = t.dialect.cut(rest)
		if err := t.add(top.number, j, field); err != nil {
			return err
		}
	}
	return t.marks.check(t.dialect)
}

// add takes the field of a line and a column as the next value.
func (t *seriesText) add(number, column int, field string) error {
	r := t.reader
	x, isNumber := t.dialect.number(field)
	if !isNumber || !isFinite(x) {
		return t.refuse(number, column, field, isNumber)
	}
	if len(r.values) == MostSamples {
		return errTooManySamples
	}
	r.values = append(r.values, x)
	return t.marks.note(number, field)
}

func (t *seriesText) refuse(number, column int, field string, isNumber bool) error {
	what, remedy := fmt.Sprintf("%.40q", field), ""
	switch {
	case isNumber || isGap(field):
		remedy = fillGap
	case len(t.reader.values) == 0 && t.headed && isName(field):
		remedy = "correct it, or if it is the header, start the lines above it with #"
	}
	if t.dialect.separator != 0 {
		what += fmt.Sprintf(" in column %d", column+1)
	}
	if field == "" {
		return errorAt(number, "the cell in column %d is empty; %s", column+1, remedy)
	}
	return errorAt(number, "%s is not a finite number; %s", what, cmp.Or(remedy, "correct it"))
}
