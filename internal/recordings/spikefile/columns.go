package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spikesweep/internal/message"
)

// A layout says where a table has its values, and the columns, if any, that name its cells and its trials.
type layout struct {
	value        int
	cells, trial []int
}

// matching returns the columns that pass the first test that any passes.
func matching(names []string, tests ...func(int, heading) bool) (found []int) {
	for _, test := range tests {
		for i, name := range names {
			if test(i, wordsOf(name)) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// named finds the column that a flag gives by name or number.
func named(flag, want string, names []string) (int, error) {
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, want) }); i >= 0 {
		return i, nil
	}
	if n, err := strconv.Atoi(want); err == nil && n >= 1 && n <= len(names) {
		return n - 1, nil
	}
	if strings.Join(names, "") == "" {
		return 0, fmt.Errorf("%s %s: there is no header; give a number from 1 to %d", flag, want, len(names))
	}
	return 0, fmt.Errorf("%s %s: there is no such column; %s", flag, want, message.Hint(want, names))
}

// takeUnit notes what the name of a column of values says of them.
func (c *collector) takeUnit(name string) error {
	h := wordsOf(name)
	c.Intervals = c.Intervals || h.has(intervalWords) && !h.has(timeWords)
	if unit := h.unit(); unit != "" {
		if c.SampleRate > 0 || c.Unit != "" && c.Unit != unit {
			return fmt.Errorf("column %q says that it is in %s, and --unit or --sample-rate says otherwise; drop the flag, or rename the column", name, unit)
		}
		c.Unit = unit
	}
	return nil
}

// chooseColumns finds the columns of a table.
func (c *collector) chooseColumns(s source) (l layout, err error) {
	if l.value, err = c.valueColumn(s); err != nil {
		return l, err
	}
	if s.isText[l.value] && c.counted != "" {
		return l, fmt.Errorf("column %q holds text, and no other holds plain numbers that could be times; write a row for each spike, with its time as a float", s.names[l.value])
	}
	if l.cells, err = c.cellColumns(s, l.value); err != nil {
		return l, err
	}
	if c.TrialColumn != "" {
		trial, err := named("--trial-column", c.TrialColumn, s.names)
		if l.trial = []int{trial}; err != nil || trial == l.value || slices.Contains(l.cells, trial) {
			return l, cmp.Or(err, errors.New("--trial-column is that of the times or of the cells; name another"))
		}
	} else {
		l.trial = matching(s.names, func(i int, h heading) bool { return i != l.value && !slices.Contains(l.cells, i) && h.is(trialWords) })
	}
	c.ours = slices.Equal(s.names, []string{"point", "train", "index", "isi_ms"})
	if err = c.takeUnit(s.names[l.value]); err != nil || c.ours || c.CellColumn == Pooled {
		return l, err
	}
	return l, c.weighOthers(s, &l)
}

// weighOthers uses, or asks about, each other column that may tell cells apart.
func (c *collector) weighOthers(s source, l *layout) error {
	others := matching(s.names, func(i int, h heading) bool {
		free := i != l.value && !slices.Contains(l.cells, i) && !slices.Contains(l.trial, i)
		return free && (namesCells(s.names[i]) || l.cells == nil && !h.plainly() && !h.has(measureWords))
	})
	surveys := surveyOf(s, others, slices.Concat(l.cells, l.trial))
	given := slices.Clone(l.cells)
	for _, j := range others {
		h, title := wordsOf(s.names[j]), cmp.Or(s.names[j], strconv.Itoa(j+1))
		switch {
		case !surveys[j].splits && (l.trial == nil || !surveyOf(s, []int{j}, given)[j].splits):
		case c.CellColumn != "":
			c.warn("column %q varies within a cell, and is not used; if it too tells trains apart, name all such columns, as in --cell-column A,B", title)
		case given == nil && len(s.names) == 2 && s.names[j] == "":
			l.cells = []int{j}
		case given != nil && h.is(placeWords) && !wordsOf(s.names[given[0]]).has([]string{"cluster", "clusters"}):
			l.cells = append(l.cells, j)
			slices.Sort(l.cells)
		case given != nil && (h.has([]string{"template", "templates"}) || !h.is(placeWords) && wordsOf(s.names[given[0]]).is(cellWords[1])):
		default:
			return fmt.Errorf("column %q may tell cells apart; give as --cell-column all that do, with commas between, or --trial-column if it numbers trials, "+
				"or --cell-column none to take all spikes as one train", title)
		}
	}
	return nil
}

func (c *collector) valueColumn(s source) (int, error) {
	names, isText := s.names, s.isText
	if c.TimeColumn != "" {
		return named("--time-column", c.TimeColumn, names)
	}
	found := matching(names,
		func(_ int, h heading) bool {
			return len(names) == 1 && (!namesCells(names[0]) || c.counted == "") || h.plainly() && h.has(timeWords) && !c.Intervals
		},
		func(_ int, h heading) bool { return h.plainly() && h.has(intervalWords) },
		func(_ int, h heading) bool { return h.plainly() },
		func(_ int, h heading) bool { return h.has(timeWords, intervalWords) },
		func(_ int, h heading) bool { return h.unit() != "" },
		func(i int, h heading) bool {
			return !isText[i] && !h.has(cellWords...) && !h.has(trialWords) && (len(h) > 0 || strings.Join(names, "") == "")
		},
	)
	if len(names) == 2 && names[0]+names[1] == "" { // of which one may name the cells
		if surveys := surveyOf(s, []int{0, 1}, nil); surveys[0].categories != surveys[1].categories && !c.mayBeDecimals {
			found = matching(names, func(i int, _ heading) bool { return !surveys[i].categories })
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case strings.Join(names, "") == "":
		return 0, fmt.Errorf("there are %d columns and no header; if all hold times, give --layout columns, lines or flat; "+
			"if only one does, give --time-column N and --cell-column N; if a comma is the decimal mark, give --decimal-comma", len(names))
	}
	return 0, fmt.Errorf("it is not clear which of the columns %.200q holds the spike times; name it with --time-column, or if each is a cell give --layout columns", strings.Join(names, ", "))
}

func (c *collector) cellColumns(s source, value int) (cells []int, err error) {
	if c.CellColumn == Pooled && !slices.Contains(s.names, Pooled) {
		return nil, nil
	}
	for want := range strings.SplitSeq(c.CellColumn, ",") {
		if c.CellColumn == "" {
			break
		}
		cell, err := named("--cell-column", want, s.names)
		if err == nil && cell == value {
			err = fmt.Errorf("--cell-column %s is the column of the times; name another", want)
		}
		if err != nil {
			return nil, err
		}
		cells = append(cells, cell)
	}
	if cells != nil {
		return cells, nil
	}
	var tests []func(int, heading) bool
	for _, words := range cellWords {
		tests = append(tests, func(i int, h heading) bool {
			return i != value && h.is(words) && !strings.EqualFold(s.names[i], c.TrialColumn)
		})
	}
	tests = append(tests, func(i int, _ heading) bool {
		return len(s.names) == 2 && i != value && s.isText[i] && s.names[value] == "" && c.TrialColumn == ""
	})
	if cells = matching(s.names, tests...); len(cells) > 1 && !wordsOf(s.names[cells[0]]).is(placeWords) {
		return nil, fmt.Errorf("both %q and %q could name the cells; give one, or both with a comma between, as --cell-column", s.names[cells[0]], s.names[cells[1]])
	}
	return cells, nil
}
