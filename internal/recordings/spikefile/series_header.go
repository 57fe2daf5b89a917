package spikefile

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// longestRow is how many bytes of a line are looked at to learn a file's shape: some thousands of columns.
const longestRow = 1 << 16

// A seriesHead is the top of a text file, from which its header is told.
type seriesHead struct {
	dialect dialect
	// lines are those with content, cut to longestRow. rows are their fields.
	lines []line
	rows  [][]string
	// comment is the last one above them.
	comment string
	// doubtfulCommas says that only the header speaks for decimal commas.
	doubtfulCommas bool
}

func headOf(lines iter.Seq2[line, lineKind]) (h seriesHead) {
	for l, kind := range lines {
		l.text = l.text[:min(len(l.text), longestRow)]
		if kind == contentLine {
			h.lines = append(h.lines, l)
		} else if kind == commentLine && h.lines == nil {
			h.comment, _ = l.comment()
		}
		if len(h.lines) == headLines {
			break
		}
	}
	if h.lines == nil {
		return h
	}
	h.dialect, h.doubtfulCommas = seriesDialect(h.lines)
	for _, l := range h.lines {
		h.rows = append(h.rows, h.dialect.split(nil, l.text))
	}
	return h
}

// A seriesLayout says what the lines of a text file are. Its numbers are indices into the head's lines.
type seriesLayout struct {
	// names has one for each column, which is "" without a header.
	names []string
	// titles is the number of lines that are passed over, and first is the first line of data.
	titles, first int
}

// layout finds the header. All below it is data, so that a bad first value is not passed over.
// column is the name that is asked for, or "".
func (h seriesHead) layout(column string) seriesLayout {
	first := h.firstOfData()
	at := h.headerWith(column, first)
	if at < 0 && first == len(h.rows) {
		return seriesLayout{names: h.rows[0], first: 1}
	}
	if at < 0 {
		at = h.headerAbove(first)
	}
	if at < 0 {
		return seriesLayout{names: h.commentNames(first), titles: first, first: first}
	}
	l := seriesLayout{names: h.names(h.rows[at], max(first, at+1)), titles: at, first: at + 1}
	if l.first < len(h.rows) && areUnits(h.rows[l.first]) {
		l.first++
	}
	return l
}

// firstOfData returns the first line that is no header or title.
func (h seriesHead) firstOfData() int {
	// A column of labels has words in the last row too.
	last := h.rows[len(h.rows)-1]
	hasNumber := h.hasNumber(last)
	for i, fields := range h.rows {
		named := i == 0 && len(fields) > 1 && fields[0] == "" && countsFromZero(fields[1:]) && last[0] != "" // pandas' index and unnamed columns
		mayHaveLabels := hasNumber && len(fields) == len(last) && slices.ContainsFunc(fields, startsAsNumber.MatchString)
		for j, field := range fields {
			isLabel := mayHaveLabels && isName(last[j])
			named = named || isName(field) && !isLabel
		}
		if !named {
			return i
		}
	}
	return len(h.rows)
}

func (h seriesHead) hasNumber(fields []string) bool {
	return slices.ContainsFunc(fields, func(field string) bool {
		_, isNumber := h.dialect.number(field)
		return isNumber
	})
}

// headerWith returns the first line that has the column's name and is above the data, or -1.
// A name that is no column's number, such as 0 or 10Hz, may also be in what looks like the first line of data.
func (h seriesHead) headerWith(column string, first int) int {
	if number, err := strconv.Atoi(column); column == "" || err == nil && number > 0 {
		return -1
	}
	for i, fields := range h.rows[:min(first+1, len(h.rows))] {
		if columnsCalled(column, h.names(fields, first)) != nil && (i < first || i == 0) {
			return i
		}
	}
	return -1
}

// headerAbove returns the top one of the adjacent lines above the data that have a field for each column, or -1.
func (h seriesHead) headerAbove(first int) int {
	at, width := -1, h.width(first)
	for i := first - 1; i >= 0; i-- {
		names := h.names(h.rows[i], first)
		isTitle := width > 1 && !hasNames(names[1:])
		if len(names) < width || isTitle && !areUnits(names) || at >= 0 && (len(names) > width || h.lines[i].number+1 < h.lines[at].number) {
			break
		}
		at = i
	}
	return at
}

// width counts the columns of the data, without those that a separator at the end of each line makes.
func (h seriesHead) width(first int) int {
	if first >= len(h.rows) {
		return 1
	}
	width := len(h.rows[first])
	for width > 1 && !slices.ContainsFunc(h.rows[first:], func(fields []string) bool { return len(fields) >= width && fields[width-1] != "" }) {
		width--
	}
	return width
}

// names fits the fields of a header to the columns of the data.
func (h seriesHead) names(fields []string, first int) (names []string) {
	width := h.width(first)
	for _, field := range fields {
		if h.dialect.separator == ' ' && len(fields) > width && names != nil && strings.IndexAny(field, "([") == 0 {
			names[len(names)-1] += " " + field // "time (ms)" is one name
		} else {
			names = append(names, field)
		}
	}
	for len(names) > width && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	if len(names) == width-1 && h.hasRowNames(first) {
		return append([]string{""}, names...)
	}
	return names
}

// hasRowNames reports whether the data start as R's write.table writes them, which puts no name above the row names.
func (h seriesHead) hasRowNames(first int) bool {
	quotedAlone := strings.HasPrefix(h.lines[first].text, `"`) && !strings.HasSuffix(h.lines[first].text, `"`)
	for i, fields := range h.rows[first:] {
		if fields[0] != strconv.Itoa(i+1) {
			return quotedAlone
		}
	}
	return quotedAlone || len(h.rows) > first+1
}

// commentNames returns the names of a file without a header. numpy.savetxt writes them as a comment.
func (h seriesHead) commentNames(first int) []string {
	width := h.width(first)
	for _, d := range []dialect{h.dialect, {separator: ','}, {separator: ' '}} {
		if names := h.names(d.split(nil, h.comment), first); len(names) == width && isName(names[0]) {
			return names
		}
	}
	return make([]string, width)
}

func countsFromZero(fields []string) bool {
	for j, field := range fields {
		if field != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

// mayStartWithPandasNames reports whether the first line could be the names 0, 1, ... that pandas gives to unnamed columns.
// It writes all of a column with a point or an exponent, or none.
func (h seriesHead) mayStartWithPandasNames() bool {
	if len(h.rows) < 2 || !countsFromZero(h.rows[0]) {
		return false
	}
	isFloat := func(fields []string) bool { return strings.ContainsAny(fields[0], ".,e") }
	return !slices.ContainsFunc(h.rows[2:], func(fields []string) bool { return isFloat(fields) != isFloat(h.rows[1]) })
}
