package table

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"spikesweep/internal/output/column"
)

// formulaStarts are the characters with which a spreadsheet takes text for a formula.
// Such text is written after an apostrophe, as is text that would be mistaken for that.
const formulaStarts = "=+-@\t\r"

func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.IndexByte(formulaStarts, text[0]) >= 0
}

func escape(text string) string {
	if looksLikeFormula(text) {
		return "'" + text
	}
	return text
}

// Unescape returns the text that a field of our CSV files stands for.
func Unescape(field string) string {
	if looksLikeFormula(field) {
		return strings.TrimPrefix(field, "'")
	}
	return field
}

type csvEncoder struct {
	out    *csv.Writer
	fields []string
}

func newCSVEncoder(out io.Writer, columns []column.Column) (encoder, error) {
	e := &csvEncoder{out: csv.NewWriter(out)}
	for _, c := range columns {
		e.fields = append(e.fields, escape(c.Name))
	}
	return e, e.out.Write(e.fields)
}

func (e *csvEncoder) write(f Frame) error {
	for row := range f.Len() {
		for i, s := range f {
			e.fields[i] = csvField(s, row)
		}
		if err := e.out.Write(e.fields); err != nil {
			return err
		}
	}
	return nil
}

func csvField(s *Series, row int) string {
	switch v, text := s.Number(row), s.Text(row); {
	case math.IsNaN(v):
		return escape(text)
	case math.IsInf(v, 1):
		return "Inf"
	case v == math.Trunc(v) && math.Abs(v) < 1e18:
		whole := strconv.FormatInt(int64(v), 10)
		if s.Kind == column.Float {
			return whole + ".0" // so that pandas and R keep the column's type
		}
		return whole
	default:
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
}

func (e *csvEncoder) close() error {
	e.out.Flush()
	return e.out.Error()
}

// csvKinds reads through a file that this package wrote. A column is text if it
// always is, or if it holds anything but numbers.
func csvKinds(in io.Reader) (columns []column.Column, err error) {
	reader := csv.NewReader(in)
	reader.ReuseRecord = true
	header, err := reader.Read()
	for _, name := range header {
		kind := column.Float
		if slices.Contains(column.AlwaysText, name) {
			kind = column.Text
		}
		columns = append(columns, column.Column{Name: Unescape(name), Kind: kind})
	}
	for err == nil {
		var fields []string
		fields, err = reader.Read()
		for i, field := range fields[:min(len(fields), len(columns))] {
			if field != "" && columns[i].Kind != column.Text {
				if _, notNumber := strconv.ParseFloat(field, 64); notNumber != nil {
					columns[i].Kind = column.Text
				}
			}
		}
	}
	if errors.Is(err, io.EOF) && header != nil {
		err = nil
	}
	return columns, err
}

func scanCSV(in Source, v Visitor) error {
	columns, err := csvKinds(in)
	if err != nil {
		return err
	}
	if _, err := in.Seek(0, io.SeekStart); err != nil {
		return err
	}
	all := newFrame(columns)
	f := slices.DeleteFunc(slices.Clone(all), func(s *Series) bool { return !v.wants(s.Column) })
	reader := csv.NewReader(in)
	_, err = reader.Read()
	for err == nil {
		var fields []string
		fields, err = reader.Read()
		for i, field := range fields {
			all[i].appendField(field)
		}
		if err != nil || all.Len()*len(all) >= batchCells {
			if err := v.Rows(f); err != nil {
				return err
			}
			all.clear()
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (s *Series) appendField(field string) {
	if s.Kind == column.Text {
		s.Texts = append(s.Texts, strings.Clone(Unescape(field)))
		return
	}
	number, err := strconv.ParseFloat(field, 64)
	if err != nil {
		number = math.NaN()
	}
	s.Numbers = append(s.Numbers, number)
}
