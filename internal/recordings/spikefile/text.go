package spikefile

import (
	"cmp"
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
	if c.Layout == inBlocks {
		return c.readBlocks(text)
	}
	c.account.leaveOutLines(commentLines(text), "comment")
	err := c.readLines(text)
	if err != nil || c.faults > 0 {
		return cmp.Or(c.weighBlocks(text, err != nil), err)
	}
	if guessed && slices.ContainsFunc(c.all, func(s *series) bool { return strings.ContainsFunc(s.cell, func(r rune) bool { return r > 127 }) }) {
		c.warn("the file is not UTF-8, and was read as Windows-1252; if the cells' names look wrong, save it as UTF-8")
	}
	return nil
}

// headAndComments returns the first lines that are no comments, and the comments above them.
func headAndComments(text string) (head, comments []line) {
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
	return head, comments
}

// readLines reads a text as a grid if it is one, and else as a table.
func (c *collector) readLines(text string) error {
	head, comments := headAndComments(text)
	if head == nil {
		return nil
	}
	d := sniff(head, c.DecimalComma)
	switch mended, runsOn := withLineEnds(head, d); {
	case mended != "" && runsOn && c.Layout == "":
		return ask("it is a single line, of some names and then of rising numbers",
			answer{"--layout columns", "if it has a column for each name, and has lost its line ends, as an export of NeuroExplorer may"},
			answer{"--layout lines", "if the numbers are all one train"})
	case mended != "" && (c.Layout == "" || c.Layout == inColumns):
		c.account.use("its one line as a table that has lost its line ends")
		c.Layout = inColumns
		return c.readLines(mended)
	}
	header, first := d.findHeader(head)
	names := d.header(head, header, comments)
	if ofGrid, hasColumns := c.gridDialect(d, head); c.Layout != "" || hasColumns && c.mayBeGrid(names) {
		if read, err := c.readGrid(textGrid(text, ofGrid, names)); read || err != nil {
			return err
		}
	}
	c.account.leaveOutLines(d.titleLines(head, header), "title")
	if first == len(head) {
		return nil
	}
	if len(names) == 0 && !c.Intervals && d.couldBePandasName(head) {
		c.warn("the 0 at line %d is read as a spike; if it is pandas' name for the column, remove it or write the file with header=False", head[0].number)
	}
	return c.readRows(text, d, names, head[first:])
}

// readRows reads the table of which rows are the first lines below any header.
func (c *collector) readRows(text string, d dialect, names []string, rows []line) error {
	names, isText := d.describe(names, rows)
	c.mayBeDecimals = d.separator == ',' && !slices.ContainsFunc(rows, func(l line) bool { return !commaNumber.MatchString(l.text) })
	r := &textRows{c: c, text: text, from: rows[0].number, dialect: d, width: len(names)}
	return c.readSource(source{names: names, isText: isText, rows: r.all, chosen: func(l layout) error {
		r.layout = &l
		return c.checkCommas(&r.dialect, rows, l.value)
	}})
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

// giveUnits reports whether some fields have a unit among them, or only the dashes that stand for none.
func giveUnits(fields []string) bool {
	return slices.ContainsFunc(fields, isUnit) || slices.Contains(fields, "-") && strings.Trim(strings.Join(fields, ""), "-") == ""
}

// isRowOfUnits reports whether a line gives the units of columns that the line above it names.
func (d dialect) isRowOfUnits(head []line, at int) bool {
	if at <= 0 {
		return false
	}
	fields := d.split(nil, head[at].text)
	above := len(d.split(nil, head[at-1].text))
	isBare := func(field string) bool { return field != "" && field[0] != '[' && field[0] != '(' }
	return giveUnits(fields) && (above == len(fields) || above > len(fields) && !slices.ContainsFunc(fields, isBare))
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
			if isUnit(name) {
				above[i] += " " + name
			}
		}
		return above
	}
	return names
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
	isText = slices.Repeat([]bool{true}, len(names))
	for _, l := range rows {
		for j, field := range d.split(fields[:0], l.text) {
			if j < len(names) && isText[j] {
				_, isNumber := d.number(field)
				isText[j] = !isNumber
			}
		}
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
