package spikefile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
)

// MostTableBytes is the size of the largest Table, packed or unpacked.
const MostTableBytes = 1_000_000_000

var (
	errTableTooLarge = errors.New("the file holds more than 1 GB, which is the limit; split it")
	errNoHeader      = errors.New("the file has no header; write the names of the columns on its first line")
)

// A Table has a header that names its columns, and a row for each cell or point. Its fields may be empty.
type Table struct {
	File  string
	Names []string
	// Unread names the columns that hold neither numbers nor text. They are not among Names.
	Unread   []string
	Warnings []string

	// In a text file every column is of text, and lines has the line of each row.
	columns table.Frame
	lines   []int
	dialect dialect
}

// ReadTable reads CSV, Parquet or Arrow. name is for messages. It does not change data.
// A column that only numbers the rows, as pandas and R add, is left out.
func ReadTable(name string, data []byte) (*Table, error) {
	t := &Table{File: name}
	err := t.read(data)
	if err == nil {
		err = t.nameColumns()
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return t, nil
}

// TableOf returns some rows that have been read already.
func TableOf(name string, rows table.Frame) *Table {
	return &Table{File: name, Names: column.Names(rows.Columns()), columns: rows}
}

func (t *Table) read(data []byte) error {
	data, format, err := unpack(data, MostTableBytes, errTableTooLarge)
	if err != nil {
		return err
	}
	if format == table.Parquet || format == table.Arrow {
		return t.readTyped(data, format)
	}
	what, _ := foreignFormat(t.File, data)
	if format != "" {
		what = "a NumPy array"
	}
	if what != "" {
		return fmt.Errorf("this is %s, which is not read as a table; save it as CSV or Parquet, with a header", what)
	}
	return t.readText(data)
}

func (t *Table) readTyped(data []byte, format string) error {
	_, err := table.Scan(bytes.NewReader(data), format, table.Visitor{
		Skips: func(name string) { t.Unread = append(t.Unread, name) },
		Rows: func(batch table.Frame) error {
			before := t.Len()
			t.columns.Append(batch)
			for j, s := range batch {
				t.columns[j].Huge = withHuge(t.columns[j].Huge, s.Huge, before)
			}
			return nil
		},
	})
	if err != nil {
		return unreadableTable(err, format)
	}
	return nil
}

// withHuge adds the spellings of a batch that starts at a row.
func withHuge(all, ofBatch map[int]string, first int) map[int]string {
	if all == nil {
		all = make(map[int]string, len(ofBatch))
	}
	for row, text := range ofBatch {
		all[first+row] = text
	}
	return all
}

// nameColumns drops the columns without a name that say nothing. One of labels, as R's row names may be, is called name.
func (t *Table) nameColumns() error {
	var kept table.Frame
	for j, s := range t.columns {
		isIndex := j == 0 && s.Name == "" || pandasIndex.MatchString(s.Name)
		switch {
		case s.Name == "" && t.all(j, func(field string) bool { return field == "" }), isIndex && t.all(j, isRowNumber):
			continue
		case isIndex && t.NameColumn() < 0:
			s.Name = nameColumn
		case s.Name == "":
			return fmt.Errorf("column %d has values and no name; name it in the header, or remove it", j+1)
		}
		if kept.Get(s.Name) != nil {
			return fmt.Errorf("two columns are called %.60q; rename one, or remove it", s.Name)
		}
		kept = append(kept, s)
	}
	t.columns = kept
	t.Names = column.Names(kept.Columns())
	return nil
}

func isRowNumber(field string) bool { return field != "" && strings.Trim(field, "0123456789") == "" }

func (t *Table) all(j int, test func(field string) bool) bool {
	for row := range t.Len() {
		if !test(t.Text(row, j)) {
			return false
		}
	}
	return true
}

const nameColumn = "name"

// NameColumn returns the column that names the rows, which is called name or case, or -1.
func (t *Table) NameColumn() int {
	if j := t.Column(column.Case); j >= 0 {
		return j
	}
	return t.Column(nameColumn)
}

// Column returns the one of a name, or -1. It ignores capitals if only one column then has the name.
func (t *Table) Column(name string) int {
	if found := columnsCalled(name, column.Names(t.columns.Columns())); len(found) == 1 {
		return found[0]
	}
	return -1
}

// Len returns the number of rows.
func (t *Table) Len() int { return t.columns.Len() }

// Place words where a row stands, for the start of a message.
func (t *Table) Place(row int) string {
	if t.lines != nil {
		return fmt.Sprintf("%s:%d", t.File, t.lines[row])
	}
	return fmt.Sprintf("%s, row %d", t.File, row+1)
}

// Text returns a field as it is written.
func (t *Table) Text(row, j int) string { return cellText(t.columns[j], row) }

// Number returns a field, if it is a number. One that is empty, or a word such as NA, is NaN.
func (t *Table) Number(row, j int) (x float64, isNumber bool) {
	s := t.columns[j]
	if s.Kind != column.Text {
		return s.Numbers[row], true
	}
	if x, isNumber := t.dialect.number(s.Texts[row]); isNumber {
		return x, true
	}
	return math.NaN(), s.Texts[row] == "" || slices.Contains(padding, strings.ToLower(s.Texts[row]))
}

// CheckMarks refuses columns of numbers in which a comma or a point may separate thousands.
func (t *Table) CheckMarks(columns ...int) error {
	var marks decimalMarks
	for row, number := range t.lines {
		for _, j := range columns {
			if _, isNumber := t.Number(row, j); !isNumber {
				continue
			}
			if err := marks.note(number, t.Text(row, j)); err != nil {
				return inFile(t.File, err)
			}
		}
	}
	if err := marks.check(t.dialect); err != nil {
		return inFile(t.File, err)
	}
	return nil
}
