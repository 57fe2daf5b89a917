package spikefile

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
	"spikesweep/internal/textfile"
)

func (t *Table) warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, t.File+": "+fmt.Sprintf(format, args...))
}

func (t *Table) readText(data []byte) error {
	data, guessed := textfile.ToUTF8(data)
	text := string(data)
	if strings.ContainsRune(text, 0) {
		return errors.New("this is not text, Parquet or Arrow; save the table as CSV")
	}
	h := headOf(records(text))
	header, found := h.tableHeader()
	if !found {
		return errNoHeader
	}
	if header.line > h.lines[0].number {
		t.warn("the text above line %d is passed over as a title; start its lines with # to say that it is one", header.line)
	}
	if guessed && strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		t.warn("the file is not UTF-8, and was read as Windows-1252; if its names look wrong, save it as UTF-8")
	}
	t.dialect = header.dialect
	t.lines = []int{}
	for _, name := range header.names {
		t.columns = append(t.columns, &table.Series{Column: column.Column{Name: table.Unescape(name), Kind: column.Text}})
	}
	return t.readRows(text, header.line)
}

// A tableHeader is the names of the columns, the line that has them, and the dialect that parts them.
type tableHeader struct {
	names   []string
	line    int
	dialect dialect
}

// tableHeader returns the first line that has a name for each column below it. It is the header that tells
// the separator, since the rows may have free text, with any of them in it.
func (h seriesHead) tableHeader() (header tableHeader, found bool) {
	const mostTitles = 20
	if h.lines == nil {
		return header, false
	}
	comment := line{h.lines[0].number - 1, h.comment} // where numpy.savetxt writes the header
	candidates := append(slices.Clone(h.lines[:min(len(h.lines), mostTitles)]), comment)
	for _, l := range candidates {
		for _, separator := range []byte("\t;|,") {
			if header, found = h.headerAt(l, separator); found {
				return header, true
			}
		}
	}
	for _, l := range candidates {
		if header, found = h.headerAt(l, ' '); found {
			return header, true
		}
	}
	return h.onlyHeader(comment)
}

// headerAt takes a line as the header of two or more columns, if the next line bears that out.
func (h seriesHead) headerAt(l line, separator byte) (header tableHeader, found bool) {
	d := dialect{separator, true}
	names := d.split(nil, l.text)
	filled := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	if len(names) < 2 || len(filled) == 0 || slices.ContainsFunc(filled, isNumberWord) {
		return header, false
	}
	next := slices.IndexFunc(h.lines, func(other line) bool { return other.number > l.number })
	if next < 0 {
		return tableHeader{names, l.number, d}, len(h.lines) == 1
	}
	below := d.split(nil, h.lines[next].text)
	switch {
	case len(filled) == 1 && names[0] != "" && len(below) > 1 && below[1] != "": // a title, as a spreadsheet pads it
		return header, false
	case len(below) == len(names)+1 && below[len(names)] != "" && strings.HasPrefix(h.lines[next].text, `"`):
		names = slices.Insert(names, 0, "") // R's write.table puts no name above the row names
	case len(below) < 2, separator == ' ' && len(below) != len(names):
		return header, false
	}
	isOfNames := len(below) > len(names) && !slices.ContainsFunc(below, isNumberWord) // so this is a title with a comma in it
	return tableHeader{names, l.number, d}, !isOfNames
}

// onlyHeader returns that of a single column.
func (h seriesHead) onlyHeader(comment line) (header tableHeader, found bool) {
	d := dialect{0, true}
	for _, l := range []line{h.lines[0], comment} {
		if names := d.split(nil, l.text); isName(names[0]) {
			return tableHeader{names, l.number, d}, true
		}
	}
	return header, false
}

func isNumberWord(field string) bool {
	_, isNumber := dialect{decimalComma: true}.number(field)
	return isNumber
}

// spacedMark starts a comment that no name would be taken for.
var spacedMark = regexp.MustCompile(`^\s*(#+|%+|//)\s`)

// readRows reads the lines below the header. One that has all its fields is a row even if it starts as #3 does.
func (t *Table) readRows(text string, headerLine int) error {
	var fields []string
	width := len(t.columns)
	for l, kind := range records(text) {
		if l.number <= headerLine || kind == blankLine {
			continue
		}
		fields = t.dialect.split(fields[:0], l.text)
		for len(fields) > width && fields[len(fields)-1] == "" {
			fields = fields[:len(fields)-1]
		}
		switch {
		case l.text == unclosed:
			return errorAt(l.number, "a double quote opens a field, and none closes it; add one, or remove it")
		case kind == commentLine && (len(fields) != width || spacedMark.MatchString(l.text)):
			continue
		case len(fields) != width:
			return errorAt(l.number, "the number of fields is %d, and that of columns %d; mend the line, or the header", len(fields), width)
		}
		t.lines = append(t.lines, l.number)
		for j, field := range fields {
			t.columns[j].Texts = append(t.columns[j].Texts, table.Unescape(field))
		}
	}
	return nil
}

// openQuote is a line that ends within a field in quotes.
var openQuote = regexp.MustCompile(`(^|[\t;|,] *)"([^"]|"")*$`)

// records is seriesLines in which a field in quotes may span lines, as a spreadsheet's notes do.
func records(text string) iter.Seq2[line, lineKind] {
	const mostSpanned = 100
	return func(yield func(line, lineKind) bool) {
		var open []line
		for l, kind := range seriesLines(text) {
			isOdd := strings.Count(l.text, `"`)%2 == 1
			switch {
			case open == nil && (!isOdd || !openQuote.MatchString(l.text) || spacedMark.MatchString(l.text)):
			case open != nil && isOdd:
				l, kind = joinLines(append(open, l)), contentLine
				open = nil
			case len(open) == mostSpanned:
				yield(line{open[0].number, unclosed}, contentLine)
				return
			default:
				open = append(open, l)
				continue
			}
			if !yield(l, kind) {
				return
			}
		}
		if open != nil {
			yield(line{open[0].number, unclosed}, contentLine)
		}
	}
}

// unclosed stands for a line whose quote is never closed. No text file has it.
const unclosed = "\x00"

func joinLines(lines []line) line {
	var parts []string
	for _, l := range lines {
		parts = append(parts, l.text)
	}
	return line{lines[0].number, strings.Join(parts, "\n")}
}
