package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"spikesweep/internal/output/table"
	"spikesweep/internal/textfile"
)

// readEventsFile reads the one that Align names: a table with a row for each event, or their times alone.
func (c *collector) readEventsFile() error {
	data, err := os.ReadFile(c.Align)
	if err != nil {
		return err
	}
	file := &eventsFile{name: c.Align, decimalComma: c.DecimalComma}
	if err := file.read(data); err != nil {
		return fmt.Errorf("--align: %w", err)
	}
	c.account.Warnings = append(c.account.Warnings, file.warnings...)
	if err := c.chooseEvents(file.name, file.columns); err != nil {
		return fmt.Errorf("--align %s: %w", file.name, err)
	}
	c.events.unit = cmp.Or(c.events.unit, file.unit)
	return nil
}

type eventsFile struct {
	name, unit   string
	columns      []array
	warnings     []string
	decimalComma bool
}

func (f *eventsFile) read(data []byte) error {
	data, format, err := unpack(data, mostUnpacked, errTooLarge())
	what, export := foreignFormat(f.name, data)
	switch {
	case err != nil:
	case format == table.Parquet, format == table.Arrow:
		return f.readTable(data)
	case format == numPyFormat:
		err = f.readNumPy(data)
	case format == numPyArchiveFormat:
		return f.readArchive(data)
	case what != "":
		err = fmt.Errorf("this is %s, which this program does not read; %s", what, export)
	default:
		return f.readText(data)
	}
	if err != nil {
		return inFile(f.name, err)
	}
	return nil
}

func (f *eventsFile) readNumPy(data []byte) error {
	v, err := parseNumPy("", data)
	if err != nil {
		return err
	}
	f.columns = []array{{vector: v}}
	if len(v.shape) == 2 && !v.flat() {
		f.columns = nil
		for j := range v.shape[1] {
			f.columns = append(f.columns, array{vector: v.picked(strconv.Itoa(j+1), v.shape[0], func(i int) int { return i*v.shape[1] + j })})
		}
	}
	return nil
}

func (f *eventsFile) readArchive(data []byte) error {
	a, err := openArchive(data)
	if err != nil {
		return inFile(f.name, err)
	}
	f.name, f.unit, f.columns = cmp.Or(a.Source, f.name), a.Unit, a.arrays
	if trials := those(a.arrays, func(each array) bool { return each.parent() == "trials." }); len(trials) > 0 {
		f.columns = trials
	}
	if len(a.Sheets) > 1 {
		f.warnings = append(f.warnings, fmt.Sprintf("%s: the events are read from its first sheet, %s", f.name, quoted(a.Sheets[0].Name)))
	}
	if a.Sheets != nil {
		return f.readText(a.sheet(a.Sheets[0].Name))
	}
	return nil
}

// readText reads nothing but numbers as columns without names, and a single line of them as one column.
func (f *eventsFile) readText(data []byte) error {
	decoded, _ := textfile.Decode(slices.Clone(data))
	head, comments := headAndComments(string(decoded))
	if head == nil {
		return inFile(f.name, errors.New("it has no events; write the time of one on each line"))
	}
	d := sniff(head, f.decimalComma)
	if header, _ := d.findHeader(head); d.header(head, header, comments) != nil {
		return f.readTable(data)
	}
	var columns [][]string
	for l := range linesOf(string(decoded)) {
		if _, isComment := l.comment(); isComment {
			continue
		}
		fields := d.split(nil, withoutRemark(l.text))
		if columns == nil {
			columns = make([][]string, len(fields))
		}
		if len(fields) != len(columns) {
			return inFile(f.name, errorAt(l.number, "the number of fields is %d, and above it %d; mend the line", len(fields), len(columns)))
		}
		for j, field := range fields {
			columns[j] = append(columns[j], field)
		}
	}
	if len(head) == 1 {
		columns = [][]string{slices.Concat(columns...)}
	}
	for j, fields := range columns {
		name := ""
		if len(columns) > 1 {
			name = strconv.Itoa(j + 1)
		}
		f.add(name, fields, func(i int) (float64, bool) {
			x, isNumber := d.number(fields[i])
			if isGap(fields[i]) {
				return math.NaN(), true
			}
			return x, isNumber
		})
	}
	return nil
}

func (f *eventsFile) readTable(data []byte) error {
	t, err := ReadTable(f.name, data)
	if err != nil {
		return err
	}
	f.warnings = append(f.warnings, t.Warnings...)
	for j, name := range t.Names {
		fields := make([]string, t.Len())
		for i := range fields {
			fields[i] = t.Text(i, j)
		}
		f.add(name, fields, func(i int) (float64, bool) { return t.Number(i, j) })
		if f.columns[j].number != nil {
			err = cmp.Or(err, t.CheckMarks(j))
		}
	}
	return err
}

// add appends a column, which is of numbers if all its fields are.
func (f *eventsFile) add(name string, fields []string, number func(i int) (float64, bool)) {
	numbers := make([]float64, len(fields))
	for i := range fields {
		x, isNumber := number(i)
		if !isNumber {
			f.columns = append(f.columns, array{vector: textVector(name, fields), isColumn: true})
			return
		}
		numbers[i] = x
	}
	f.columns = append(f.columns, array{vector: numberVector(name, numbers), isColumn: true})
}
