package spikefile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"spikesweep/internal/textfile"
)

func (c *collector) readText(data []byte) error {
	data, guessed := textfile.Decode(data)
	text := unsafe.String(unsafe.SliceData(data), len(data)) // a copy would double the memory
	if strings.ContainsRune(text, 0) {
		return errors.New("this is not text, NumPy, Parquet or Arrow; export the spike times as CSV")
	}
	var head []line
	var comments []line // those above the data
	for l := range linesOf(text) {
		if inner, ok := l.comment(); !ok && !strings.HasPrefix(l.text, "sep=") {
			head = append(head, l)
		} else if ok && head == nil {
			comments = append(comments, line{l.number, inner})
		}
		if len(head) == headLines {
			break
		}
	}
	c.account.leaveOutLines(commentLines(text), "comment")
	if head == nil {
		return nil
	}
	d := sniff(head, c.DecimalComma)
	header, first := d.findHeader(head)
	names := d.header(head, header, comments)
	if g, isGrid := c.textGrid(text, d, names); isGrid {
		if read, err := c.readGrid(g); read || err != nil {
			return err
		}
	} else if c.Layout != "" {
		return errors.New("--layout is for a file that has nothing but times, and this one has other text; leave it out")
	}
	if first == len(head) {
		return nil
	}
	rows := head[first:]
	c.account.leaveOutLines(d.titleLines(head, header), "title")
	names, isText := d.describe(names, rows)
	c.mayBeDecimals = d.separator == ',' && !slices.ContainsFunc(rows, func(l line) bool { return !commaNumber.MatchString(l.text) })
	r := &textRows{c: c, text: text, from: rows[0].number, dialect: d, width: len(names)}
	err := c.readSource(source{names, isText, r.all, func(l layout) error {
		r.layout = &l
		return c.checkCommas(&r.dialect, rows, l.value)
	}})
	if err != nil {
		return err
	}
	if len(names) == 1 && !c.Intervals && d.couldBePandasName(head) {
		c.warn("the 0 at line %d is read as a spike; if it is pandas' name for the column, remove it or write the file with header=False", head[0].number)
	}
	if guessed && slices.ContainsFunc(c.all, func(s *series) bool { return strings.ContainsFunc(s.cell, func(r rune) bool { return r > 127 }) }) {
		c.warn("the file is not UTF-8, and was read as Windows-1252; if the cells' names look wrong, save it as UTF-8")
	}
	return nil
}

// commentLines returns their numbers.
func commentLines(text string) (numbers []int) {
	if !strings.ContainsAny(text, "#%/") {
		return nil
	}
	for l := range linesOf(text) {
		if _, isComment := l.comment(); isComment {
			numbers = append(numbers, l.number)
		}
	}
	return numbers
}

// titleLines returns the numbers of the lines above a header.
func (d dialect) titleLines(head []line, header int) (numbers []int) {
	if d.isRowOfUnits(head, header) {
		header--
	}
	for _, l := range head[:max(header, 0)] {
		numbers = append(numbers, l.number)
	}
	return numbers
}

func isUnit(field string) bool { return units[strings.ToLower(strings.Trim(field, "()[]"))] != "" }

// isRowOfUnits reports whether a line gives the units of columns that the line above it names.
func (d dialect) isRowOfUnits(head []line, at int) bool {
	if at <= 0 {
		return false
	}
	fields := d.split(nil, head[at].text)
	return len(d.split(nil, head[at-1].text)) == len(fields) && slices.ContainsFunc(fields, isUnit)
}

// header returns the names of the columns, with any row of units below them, or nil.
func (d dialect) header(head []line, at int, comments []line) []string {
	if at < 0 && comments != nil { // numpy.savetxt writes its header as a comment
		if last := d.split(nil, comments[len(comments)-1].text); namesTimes(last) {
			return last
		}
	}
	if at < 0 {
		return nil
	}
	names := d.split(nil, head[at].text)
	if d.isRowOfUnits(head, at) {
		above := d.split(nil, head[at-1].text)
		for i, name := range names {
			if names[i] = above[i]; isUnit(name) {
				names[i] += " " + name
			}
		}
	}
	return names
}

// textGrid returns the lines of numbers, if there is nothing else below the first.
func (c *collector) textGrid(text string, d dialect, names []string) (g grid, ok bool) {
	if c.Layout == "" && (d.separator == 0 || !c.mayBeGrid(append(slices.Clip(names), make([]string, max(2-len(names), 0))...))) {
		return g, false
	}
	if len(names) > 1 {
		g.names = names
	}
	d.decimalComma = d.separator == ';' || c.DecimalComma
	var fields []string
	r := row{text: func(j int) string { return fields[j] }, number: func(j int) (float64, bool) { return d.number(fields[j]) }}
	for l := range linesOf(text) {
		if _, isComment := l.comment(); isComment {
			continue
		}
		fields = d.split(fields[:0], l.text)
		numbers, numeric := make([]float64, len(fields)), true
		for j := 0; j < len(fields) && numeric; j++ {
			numbers[j], numeric = r.value(j)
		}
		switch {
		case numeric:
			g.lines, g.places = append(g.lines, numbers), append(g.places, l.number)
		case g.lines != nil || d.looksLikeData(l) && !slices.Equal(fields, names):
			return g, false
		}
	}
	if g.lines != nil && slices.ContainsFunc(names, func(name string) bool { _, isNumber := d.number(name); return isNumber }) {
		g.names = nil
	}
	return g, g.lines != nil
}

// couldBePandasName reports whether a lone column starts with the name that pandas gives
// an unnamed one, which is also a time.
func (d dialect) couldBePandasName(head []line) bool {
	return len(head) > 1 && slices.Equal(d.split(nil, head[0].text), []string{"0"})
}

// describe gives every column a name, which may be "", and says which hold no numbers.
func (d dialect) describe(names []string, rows []line) (_ []string, isText []bool) {
	fields := d.split(nil, rows[len(rows)/2].text)
	for len(fields) > max(len(names), 1) && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	switch {
	case len(names) == len(fields)-1 && (rows[0].text[0] == '"' || d.separator != ',' && fields[0] == strconv.Itoa(len(rows)/2+1)):
		names = append([]string{""}, names...) // R writes no name above its row numbers
	case d.separator == ' ' && len(names) > len(fields): // "time (ms)" is one name
		for i := len(names) - 1; i > 0; i-- {
			if units[strings.Trim(names[i], "()[]")] != "" {
				names = slices.Replace(names, i-1, i+1, names[i-1]+" "+names[i])
			}
		}
	case len(names) == 1 && len(fields) > 1 && !wordsOf(names[0]).plainly():
		names = nil // a title
	}
	if names == nil {
		names = make([]string, len(fields))
	}
	isText = make([]bool, len(names))
	for i := range min(len(names), len(fields)) {
		_, isNumber := d.number(fields[i])
		isText[i] = !isNumber
	}
	return names, isText
}

// checkCommas decides whether a comma within a value is a decimal mark. Beside
// semicolons it is; elsewhere it must not be able to be a separator of thousands.
func (c *collector) checkCommas(d *dialect, rows []line, column int) error {
	if c.DecimalComma || d.separator == ';' {
		return nil
	}
	doubtful := ""
	for _, l := range rows {
		fields := d.split(nil, l.text)
		if column >= len(fields) || !strings.Contains(fields[column], ",") || !commaNumber.MatchString(fields[column]) {
			continue
		}
		if !thousands.MatchString(fields[column]) {
			// One comma among points is a slip, to be reported at its line.
			d.decimalComma = !slices.ContainsFunc(rows, func(l line) bool {
				fields := d.split(nil, l.text)
				return column < len(fields) && strings.Contains(fields[column], ".")
			})
			return nil
		}
		doubtful = fmt.Sprintf("%q at line %d", fields[column], l.number)
	}
	if d.decimalComma = false; doubtful != "" {
		return fmt.Errorf("the comma of %s could be a decimal mark or separate thousands; give --decimal-comma, or remove the separators", doubtful)
	}
	return nil
}
