package spikefile

import (
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A source is a table, of any kind of file. Its rows may be gone through several times.
type source struct {
	// A name is "" where there is no header. isText marks the columns that hold no number.
	names  []string
	isText []bool
	rows   iter.Seq[*row]
	// times is the number, from 1, of the column of values. It is 0 unless the form of the file gives that.
	times int
	// keys are the columns that together say which of the file's trains a row is of, where it keeps them apart.
	// keysArePlaces says that they only count those, and do not say that they are cells.
	keys          []int
	keysArePlaces bool
	// chosen, if not nil, is told the layout before the rows are read for good.
	chosen func(layout) error
}

// values yields those of a column, with NaN for what is no number.
func (s source) values(j int) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for r := range s.rows {
			if x, _ := r.value(j); !yield(x) {
				return
			}
		}
	}
}

// title is what a message calls a column.
func (s source) title(j int) string {
	if s.names[j] == "" {
		return "column " + strconv.Itoa(j+1)
	}
	return quoted(s.names[j])
}

func (s source) titles(columns ...int) string {
	var all []string
	for _, j := range columns {
		all = append(all, s.title(j))
	}
	return fewListed(all)
}

// A row is reused for the next.
type row struct {
	place  int
	text   func(column int) string
	number func(column int) (float64, bool)
	// observed has when a train was, in its first row, if the file says.
	observed []span
}

// padding fills the end of a short column.
var padding = strings.Fields("na nan n/a #n/a null none missing")

// value returns the number in a column, which is NaN for a blank or for padding.
func (r *row) value(column int) (float64, bool) {
	if x, isNumber := r.number(column); isNumber {
		return x, true
	}
	return math.NaN(), isGap(r.text(column))
}

var wholeAsFloat = regexp.MustCompile(`^-?\d+\.0+$|^-?\d\.\d+[eE]\+\d\d$`)

// id returns a field that names something. 7.000000e+00 is 7.
func (r *row) id(column int) string {
	text := r.text(column)
	if strings.Contains(text, ".") && wholeAsFloat.MatchString(text) {
		if x, _ := strconv.ParseFloat(text, 64); x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			return spellNumber(x)
		}
	}
	return text
}

// name joins the fields of some columns, and says whether none is empty.
func (r *row) name(columns []int) (name string, whole bool) {
	for i, column := range columns {
		part := r.id(column)
		if part == "" {
			return "", false
		}
		if i > 0 {
			part = name + "/" + part
		}
		name = part
	}
	return name, true
}

// conditionMark parts the values that make up a condition.
const conditionMark = "\x00"

// condition joins the fields of some columns, which may be empty.
func (r *row) condition(columns []int) (joined string) {
	for i, column := range columns {
		if i > 0 {
			joined += conditionMark
		}
		if value := r.id(column); !strings.EqualFold(value, "nan") {
			joined += value
		}
	}
	return joined
}

// readTyped reads a table that is not text, as a grid if it is one.
func (c *collector) readTyped(s source) error {
	if c.Layout != "" || len(s.names) > 1 && c.mayBeGrid(s.names) {
		if read, err := c.readGrid(gridOf(s)); read || err != nil {
			return err
		}
	}
	return c.readSource(s)
}

// readSource reads a table that has a row for each spike.
func (c *collector) readSource(s source) error {
	if len(s.names) == 1 {
		if err := c.weighCounts(surveyCounts(s.values(0)), false); err != nil {
			return err
		}
	}
	l, err := c.chooseColumns(s)
	if err == nil && s.chosen != nil {
		err = s.chosen(l)
	}
	if err != nil {
		return err
	}
	c.useColumns(s, l)
	neuron := slices.DeleteFunc(slices.Clone(l.cells), func(j int) bool { return wordsOf(s.names[j]).is(conditionWords) })
	for r := range s.rows {
		cell, named := r.name(l.cells)
		trial, numbered := r.name(l.trial)
		value, isNumber := r.value(l.value)
		if !named || !numbered {
			c.fail(r.place, "the name of the cell, or of its trial, is missing; fill it in")
			continue
		}
		into := c.series(key{cell, r.condition(l.by), trial})
		if len(neuron) < len(l.cells) && into.neuron == "" {
			into.neuron = conditionMark + r.condition(neuron)
		}
		if l.label >= 0 && into.place == 0 {
			c.labels[into.cell] = strings.Clone(r.text(l.label))
		}
		if l.zero >= 0 {
			c.takeZero(into, r, l.zero)
		}
		if r.observed != nil {
			into.observe(r.observed...)
		}
		switch {
		case !isNumber:
			c.fail(r.place, "%.40q is not a number; correct it, or start the line with # to pass over it", r.text(l.value))
		case math.IsNaN(value):
			c.addBlank(into, r.place)
		default:
			c.add(into, value, r.place, func() string { return r.text(l.value) })
		}
	}
	return nil
}

// useColumns puts a layout into the account.
func (c *collector) useColumns(s source, l layout) {
	if len(s.names) > 1 || s.names[0] != "" {
		c.account.use("values from %s", s.titles(l.value))
	}
	if l.cells != nil {
		c.account.use("cells from %s", s.titles(l.cells...))
	}
	if l.trial != nil {
		c.account.use("trials from %s", s.titles(l.trial...))
	}
	if l.zero >= 0 {
		c.zeroColumn = s.names[l.zero]
		c.account.use("t = 0 from %s", s.title(l.zero))
	}
	c.useConditions(s, l.by)
	c.trialsAreListed = slices.ContainsFunc(l.trial, func(j int) bool { return slices.Contains(s.keys, j) })
}
