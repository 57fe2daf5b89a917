package spikefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
)

// readTable reads Parquet or Arrow.
func (c *collector) readTable(data []byte, format string) (err error) {
	c.counted = "row"
	var (
		head    table.Frame
		skipped []string
		stop    = errors.New("enough")
	)
	scan := func(v table.Visitor) {
		_, problem := table.Scan(bytes.NewReader(data), format, v)
		if !errors.Is(problem, stop) && problem != nil {
			err = unreadableTable(problem, format)
		}
	}
	scan(table.Visitor{Skips: func(name string) { skipped = append(skipped, name) }, Rows: func(f table.Frame) error { head = f; return stop }})
	if err = cmp.Or(err, c.checkSkipped(head, skipped)); err != nil {
		return err
	}
	for _, name := range skipped {
		c.account.leaveOut(quoted(name), "neither plain numbers nor text")
	}
	s := source{names: column.Names(head.Columns()), rows: func(yield func(*row) bool) {
		r := new(row)
		scan(table.Visitor{Rows: func(f table.Frame) error {
			i := 0
			r.text, r.number = func(j int) string { return cellText(f[j], i) }, func(j int) (float64, bool) { return f[j].Number(i), f[j].Kind != column.Text }
			for ; i < f.Len(); i++ {
				if r.place++; !yield(r) {
					return stop
				}
			}
			return nil
		}})
	}}
	for _, series := range head {
		s.isText = append(s.isText, series.Kind == column.Text)
	}
	problem := c.readTyped(s)
	return cmp.Or(err, problem)
}

// unreadableTable adds the remedy to an error of table.Scan.
func unreadableTable(problem error, format string) error {
	return fmt.Errorf("%w; if the file is whole, save it again with the default compression and encoding, as pandas.read_%[2]s(FILE).to_%[2]s(FILE) does",
		problem, strings.Replace(format, table.Arrow, "feather", 1))
}

func (c *collector) checkSkipped(head table.Frame, skipped []string) error {
	for _, name := range skipped {
		h := wordsOf(name)
		if name == c.TimeColumn || c.TimeColumn == "" && h.has(timeWords, intervalWords) || c.CellColumn == "" && h.has(cellWords...) {
			return fmt.Errorf("column %q holds neither plain numbers nor plain text; write a row for each spike, as Parquet, "+
				"with its time as a float (if it holds lists, pandas does that with df.explode(%[1]q))", name)
		}
	}
	if len(head) == 0 {
		return errors.New("no column holds plain numbers; write a row for each spike, with its time as a float")
	}
	return nil
}

func cellText(s *table.Series, row int) string {
	if number := s.Number(row); !math.IsNaN(number) {
		return cmp.Or(s.Huge[row], spellNumber(number))
	}
	return s.Text(row)
}

func spellNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
