package spikefile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spikesweep/internal/message"
)

// A layout says where a table has its values, and the columns, if any, that name its cells, trials and conditions.
type layout struct {
	value int
	// label is that of the cells' labels, and zero that of each trial's t = 0; or -1.
	label, zero               int
	cells, trial, by, ignored []int
}

func (l layout) uses(j int) bool {
	return j == l.value || slices.Contains(l.cells, j) || slices.Contains(l.trial, j) || slices.Contains(l.by, j)
}

// isFree reports whether a column has no part yet.
func (l layout) isFree(j int) bool { return !l.uses(j) && !slices.Contains(l.ignored, j) }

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
	if i := slices.Index(names, want); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, want) }); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return name != "" && strings.HasSuffix(want, "."+name) }); i >= 0 {
		return i, nil // an array that is given with its structure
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

// chooseColumns finds the columns of a table: first those that flags give, and then the rest by their names.
func (c *collector) chooseColumns(s source) (l layout, err error) {
	if l, err = c.flaggedColumns(s); err != nil {
		return l, err
	}
	if l.value < 0 {
		if l.value, err = c.valueColumn(s, l); err != nil {
			return l, err
		}
	}
	if s.isText[l.value] && c.counted != "" {
		return l, fmt.Errorf("column %q holds text, and no other holds plain numbers that could be times; write a row for each spike, with its time as a float", s.names[l.value])
	}
	if c.TrialColumn == "" {
		l.trial = matching(s.names, func(j int, h heading) bool { return l.isFree(j) && h.is(trialWords) })
	}
	c.useKeys(s, &l)
	if l.trial == nil && l.zero >= 0 {
		l.trial = []int{l.zero}
		c.trialsAreTimes = true
	}
	if c.CellColumn == "" && l.cells == nil {
		if l.cells, err = cellColumns(s, l); err != nil {
			return l, err
		}
	}
	c.ours = slices.Equal(s.names, []string{"point", "train", "index", "isi_ms"})
	if err = c.takeUnit(s.names[l.value]); err != nil {
		return l, err
	}
	l.label = c.labelColumn(s, l)
	err = c.weighOthers(s, &l)
	return l, err
}

// useKeys makes cells of the trains that a file keeps apart. Where they are trials, the last key tells those apart.
func (c *collector) useKeys(s source, l *layout) {
	free := slices.DeleteFunc(slices.Clone(s.keys), func(j int) bool { return !l.isFree(j) })
	keyIsTrial := slices.ContainsFunc(s.keys, func(j int) bool { return slices.Contains(l.trial, j) })
	// The columns before the keys have a value for each spike, so with the trial among them a train spans many.
	spansTrials := s.keys != nil && slices.ContainsFunc(l.trial, func(j int) bool { return j < s.keys[0] })
	areTrials := c.Trains == ofTrials || c.Trains == "" && !spansTrials && (c.TrialColumn != "" || (c.expectsTrials() || l.zero >= 0) && s.keysArePlaces && len(s.keys) == 1)
	if last := len(free) - 1; last >= 0 && areTrials && !keyIsTrial {
		l.trial = append(l.trial, free[last])
		free = free[:last]
	}
	if c.CellColumn == "" && len(free) > 0 {
		l.cells = free
	}
}

// flaggedColumns returns the columns that flags name. That of the values is -1 if it is not yet known.
func (c *collector) flaggedColumns(s source) (l layout, err error) {
	l.value = s.times - 1
	if c.TimeColumn != "" {
		if l.value, err = named("--time-column", c.TimeColumn, s.names); err != nil {
			return l, err
		}
	}
	cells := listIn(c.CellColumn)
	if c.CellColumn == Pooled && !slices.Contains(s.names, Pooled) {
		cells = nil
	}
	for _, flag := range []struct {
		name    string
		wanted  []string
		columns *[]int
	}{{"--cell-column", cells, &l.cells}, {"--trial-column", listIn(c.TrialColumn), &l.trial}, {"--by", c.By, &l.by}} {
		for _, want := range flag.wanted {
			j, err := named(flag.name, want, s.names)
			if err != nil {
				return l, err
			}
			if l.uses(j) {
				return l, fmt.Errorf("%s %s: another flag names that column too; give it to only one", flag.name, want)
			}
			*flag.columns = append(*flag.columns, j)
		}
	}
	l.ignored = c.ignoredAmong(s.names)
	l.zero = -1
	hasEvents := c.events != nil || c.eventsAreApart
	if j, err := named("", c.Align, s.names); err == nil && c.Align != "" && !hasEvents && !isNumberWord(c.Align) && !l.uses(j) {
		l.zero = j
		l.ignored = append(l.ignored, j) // by all that looks for a free column
	}
	if c.Window.IsSet() && !hasEvents { // where a cell's trials in one condition are no empty ones of another
		l.by = append(l.by, matching(s.names, func(j int, h heading) bool { return l.isFree(j) && h.is(conditionWords) })...)
	}
	return l, nil
}

func listIn(flag string) []string {
	return strings.FieldsFunc(flag, func(r rune) bool { return r == ',' })
}

// ignoredAmong returns the names that --ignore gives, and notes that it has found them.
func (c *collector) ignoredAmong(names []string) (ignored []int) {
	for _, want := range c.Ignore {
		if j, err := named("", want, names); err == nil {
			ignored = append(ignored, j)
			c.ignored[want] = true
		}
	}
	return ignored
}

func (c *collector) valueColumn(s source, l layout) (int, error) {
	names := s.names
	headless := strings.Join(names, "") == ""
	var tests []func(int, heading) bool
	for _, test := range []func(int, heading) bool{
		func(_ int, h heading) bool {
			return len(names) == 1 && (!namesCells(names[0]) || c.counted == "") || h.plainly() && h.has(timeWords) && !c.Intervals
		},
		func(_ int, h heading) bool { return h.plainly() && h.has(intervalWords) },
		func(_ int, h heading) bool { return h.plainly() },
		func(_ int, h heading) bool { return h.has(timeWords, intervalWords) },
		func(_ int, h heading) bool { return h.unit() != "" },
		func(j int, h heading) bool {
			return !s.isText[j] && !h.has(cellWords...) && !h.has(trialWords) && (len(h) > 0 || headless)
		},
	} {
		tests = append(tests, func(j int, h heading) bool { return l.isFree(j) && test(j, h) })
	}
	found := matching(names, tests...)
	if len(names) == 2 && len(found) == 2 && headless && !c.mayBeDecimals { // of which one may name the cells
		if surveys := surveyOf(s, found, layout{}); surveys[0].namesRows() != surveys[1].namesRows() {
			found = matching(names, func(j int, _ heading) bool { return !surveys[j].namesRows() })
		}
	}
	if len(found) == 1 {
		return found[0], nil
	}
	return 0, c.askForValues(s, found)
}

// askForValues asks which of some columns holds the times, or how they all do.
func (c *collector) askForValues(s source, likely []int) error {
	question := fmt.Sprintf("there are %d columns and no header", len(s.names))
	if strings.Join(s.names, "") != "" {
		question = "it is not clear which of the columns holds the spike times"
	}
	if likely == nil {
		likely = matching(s.names, func(j int, _ heading) bool { return !s.isText[j] })
	}
	if likely == nil {
		return errors.New("no column holds numbers; write a row for each spike, with its time")
	}
	var answers []answer
	for _, j := range likely[:min(len(likely), mostNamed)] {
		answers = append(answers, answer{"--time-column " + s.flagValue(j), "if " + s.title(j) + " holds the times"})
	}
	if c.mayBeDecimals {
		answers = append(answers, answer{"--decimal-comma", "if the comma is a decimal mark"})
	}
	if len(s.names) > 1 && !c.namesColumns() {
		answers = append(answers, layoutAnswers...)
	}
	return ask(question, append(answers, c.otherAnswers...)...)
}

// namesColumns reports whether a flag says that the file is a table, with a row for each spike.
func (o Options) namesColumns() bool {
	return o.TimeColumn != "" || o.TrialColumn != "" || o.CellColumn != "" && o.CellColumn != Pooled
}

// cellColumns returns those whose names say that they tell cells apart.
func cellColumns(s source, l layout) (cells []int, err error) {
	var tests []func(int, heading) bool
	for _, words := range cellWords {
		tests = append(tests, func(j int, h heading) bool { return l.isFree(j) && h.is(words) })
	}
	tests = append(tests, func(j int, _ heading) bool {
		return len(s.names) == 2 && l.isFree(j) && s.isText[j] && s.names[l.value] == ""
	})
	if cells = matching(s.names, tests...); len(cells) > 1 && !wordsOf(s.names[cells[0]]).is(placeWords) {
		answers := []answer{{"--cell-column " + s.flagValue(cells...), "if they do so together"}}
		for _, j := range cells[:min(len(cells), mostNamed)] {
			answers = append(answers, answer{"--cell-column " + s.flagValue(j), "if " + s.title(j) + " does so alone"})
		}
		return nil, ask(s.titles(cells...)+" could each name the cells", answers...)
	}
	return cells, nil
}
