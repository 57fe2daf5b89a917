package match

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/point"
	"spikesweep/internal/recordings/spikefile"
	"spikesweep/internal/stats"
	"spikesweep/internal/stimulus"
)

// A Point is one line of the data, and the model that is to match it.
type Point struct {
	// Place has its number, for messages.
	Name, Place string
	// Values and Errors have one for each column. Either may be NaN.
	Values, Errors []float64
	// Intervals counts those that it was measured on, or its trials, if that is above 0.
	Intervals float64
	// Unfit, if not "", says why it cannot be matched.
	Unfit string
	// Model has the first guesses, and any goal.
	Model point.Point

	// meanMS is its mean interval, or 0. repeat counts the earlier points that are the same.
	meanMS float64
	repeat int
}

// Data is a table of points.
type Data struct {
	*spikefile.Table
	// AreGroups says that they are groups of one train's intervals.
	AreGroups bool
}

// Open reads a table, or the summary of a folder of results. If byGroups, it takes the groups of like mean of a folder with one cell.
func Open(path string, byGroups bool, warn func(string)) (Data, error) {
	info, err := os.Stat(path)
	if os.IsNotExist(err) {
		return Data{}, message.Input("%s: no such file or folder; give a table of points, or the folder of \"spikesweep analyze\"", path)
	} else if err == nil && info.IsDir() {
		return openFolder(path, byGroups)
	}
	_, content, err := stimulus.Read("", path, spikefile.MostTableBytes)
	if err != nil {
		return Data{}, message.Input("%w", err)
	}
	t, err := spikefile.ReadTable(path, content)
	for i := 0; err == nil && i < len(t.Warnings); i++ {
		warn(t.Warnings[i])
	}
	return Data{Table: t}, err
}

func openFolder(path string, byGroups bool) (Data, error) {
	dir, err := results.Open(path)
	if err != nil {
		return Data{}, err
	}
	rows, err := dir.Table(results.Summary)
	areGroups := err == nil && byGroups && rows.Len() == 1 && dir.Has(results.Groups.Name)
	if areGroups {
		rows, err = dir.Table(results.Groups.Name)
	}
	return Data{spikefile.TableOf(path, rows), areGroups}, err
}

// Has reports whether the table has a column.
func (d Data) Has(name string) bool { return d.Column(name) >= 0 }

// Numbers returns a column, which is NaN where it is empty. One that the table lacks is all so.
func (d Data) Numbers(name string) ([]float64, error) {
	all, j := make([]float64, d.Len()), d.Column(name)
	for row := range all {
		isNumber := true
		if all[row] = math.NaN(); j >= 0 {
			all[row], isNumber = d.Number(row, j)
		}
		if !isNumber {
			return nil, message.Input("%s, column %q: %.40q is not a number; correct it, or leave the field empty", d.Place(row), d.Names[j], d.Text(row, j))
		}
	}
	if j < 0 {
		return all, nil
	}
	if err := d.CheckMarks(j); err != nil {
		return nil, err
	}
	return all, nil
}

func (d Data) text(row int, name string) string {
	if j := d.Column(name); j >= 0 {
		return d.Text(row, j)
	}
	return ""
}

// Points returns each line with some columns, which the table must have. size is the column that
// may count their intervals or trials. Their Model is yet to be set.
func (d Data) Points(columns []string, size string) ([]*Point, error) {
	numbers := map[string][]float64{}
	for _, name := range []string{size, column.Mean, column.Rate} { // which help, if they can be read
		if numbers[name], _ = d.Numbers(name); numbers[name] == nil {
			numbers[name] = make([]float64, d.Len())
		}
	}
	var needed []string
	for _, name := range columns {
		if !d.Has(name) {
			return nil, message.Input("%s has no column of numbers named %s; %s", d.File, name, message.Hint(name, d.Names))
		}
		needed = append(needed, name, column.SE(name))
	}
	for _, name := range needed {
		var err error
		if numbers[name], err = d.Numbers(name); err != nil {
			return nil, err
		}
	}
	var all []*Point
	seen := map[string]int{}
	for row := range d.Len() {
		p := &Point{Name: d.nameOf(row), Place: fmt.Sprint("point ", row+1), Intervals: numbers[size][row]}
		for _, name := range columns {
			se := numbers[column.SE(name)][row]
			if se < 0 || se >= stats.MaxMS {
				return nil, message.Input("%s, column %q: %v cannot be a standard error; correct it, or leave the field empty", d.Place(row), column.SE(name), se)
			}
			p.Values, p.Errors = append(p.Values, numbers[name][row]), append(p.Errors, se)
		}
		for _, ms := range []float64{numbers[column.Mean][row], 1000 / numbers[column.Rate][row]} {
			if p.meanMS == 0 && ms > 0 && ms < stats.MaxMS {
				p.meanMS = ms
			}
		}
		p.Unfit = unfit(d.text(row, column.Status), columns, p.Values)
		key := fmt.Sprint(p.Name, p.Values)
		p.repeat = seen[key]
		seen[key]++
		all = append(all, p)
	}
	return all, nil
}

// nameOf returns "" for a line that has none.
func (d Data) nameOf(row int) string {
	if j := d.NameColumn(); j >= 0 {
		return d.Text(row, j)
	}
	return d.text(row, column.Cell)
}

// Label returns the name of a point, or else its number from 1.
func (p *Point) Label(row int) string { return cmp.Or(p.Name, strconv.Itoa(row+1)) }

func unfit(status string, columns []string, values []float64) string {
	if status != "" && !strings.EqualFold(status, stats.OK) {
		return fmt.Sprintf("its status is %.40s", status)
	}
	for i, name := range columns {
		switch x := values[i]; {
		case math.IsNaN(x):
			return "it has no " + name
		case column.IsPositive(name) && x <= 1/stats.MaxMS:
			return fmt.Sprintf("its %s is %v, and only one above 0 can be matched", name, x)
		case math.Abs(x) >= stats.MaxMS:
			return fmt.Sprintf("its %s is %v, which no cell can match", name, x)
		}
	}
	return ""
}
