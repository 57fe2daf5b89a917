package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/message"
)

// events are moments on the recording's clock, about each of which a trial is cut.
type events struct {
	title      string
	times      []float64
	conditions []string
	// unit is "" if they do not say.
	unit string
}

// AlignUnits are those that events may be in.
var AlignUnits = []string{"s", "ms", "us", inSamples}

const inSamples = "samples"

// startOfTrial is the Align that puts t = 0 where each trial began to be observed. It is Neo's word.
const startOfTrial = "t_start"

// alignsWithinTrials reports whether Align gives a time on each trial's own clock, and no column or file.
func (o Options) alignsWithinTrials() bool {
	var at Time
	return o.Align == startOfTrial || at.Set(o.Align) == nil
}

// takeZero notes the t = 0 of a trial, which is NaN if it has none.
func (c *collector) takeZero(s *series, r *row, column int) {
	zero, isValue := r.value(column)
	switch isFirst := s.place == 0 && s.blank == 0; {
	case !isValue:
		c.fail(r.place, "%s is no time to align to; correct it", quoted(r.text(column)))
	case !isFirst && zero != s.zero && !(math.IsNaN(zero) && math.IsNaN(s.zero)) && c.chosen(s.cell):
		c.fail(r.place, "%s changes within a trial; give it one value in each, or name the trials with --trial-column", quoted(c.zeroColumn))
	}
	s.zero = zero
}

// withoutEvents takes the strand that Align names from those of a file of nothing but times.
func (c *collector) withoutEvents(trains []strand) ([]strand, error) {
	at := slices.IndexFunc(trains, func(s strand) bool { return s.isNamed && s.name == c.Align })
	if at < 0 || c.events != nil || c.eventsAreApart {
		return trains, nil
	}
	c.eventsBy, c.By = c.By, nil
	err := c.takeEvents("", []vector{numberVector(c.Align, unpadded(trains[at].values))})
	return slices.Delete(trains, at, at+1), err
}

// splitEventsMatrix makes an array of each column of a matrix that Align names, as in events:1.
func (c *collector) splitEventsMatrix() error {
	name, column, _ := strings.Cut(c.Align, ":")
	names, isStructure := c.pool.called(name)
	if isStructure || len(names) != 1 || c.eventsAreApart {
		return nil
	}
	var answers []answer
	for _, matrix := range c.pool.take(func(a array) bool { return a.name == names[0] && len(a.shape) == 2 && !a.flat() && !a.isList() }) {
		for _, v := range matrix.columnsFor(slices.Max(matrix.shape)) {
			v.name = matrix.parent() + v.name
			c.pool.arrays = append(c.pool.arrays, array{vector: v})
			answers = append(answers, answer{"--align " + message.Shell(v.name), "if that column is a trial's t = 0"})
		}
	}
	if answers != nil && column == "" {
		return ask(quoted(name)+" is a matrix", answers...)
	}
	return nil
}

// findEventsAmongArrays takes the array that Align names, with those of its table. It leaves one that has a value for each spike or train.
func (c *collector) findEventsAmongArrays(spikes array) error {
	names, isStructure := c.pool.called(c.Align)
	if names == nil || c.eventsAreApart {
		return nil
	}
	if isStructure {
		c.eventsBy, c.By = c.By, nil
		return c.chooseEvents(quoted(c.Align), c.pool.takeNamed(names...))
	}
	// NWB's tables of trials, epochs and others all have a start_time.
	if at := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, "trials.") }); at >= 0 {
		names = names[at : at+1]
	}
	if len(names) > 1 {
		var answers []answer
		for _, name := range names {
			answers = append(answers, answer{"--align " + message.Shell(name), "for those events"})
		}
		return ask("several arrays are called "+quoted(c.Align), answers...)
	}
	found := those(c.pool.arrays, func(a array) bool { return a.name == names[0] })[0]
	if spikes.isList() && found.parent() == spikes.parent() && found.unread == "" {
		if _, fits := found.valueForEach(spikes); fits {
			return nil
		}
	} else if spikes.flat() && found.unread == "" && found.columnsFor(spikes.size()) != nil && !found.mayBeTrains() {
		return nil
	}
	c.eventsBy, c.By = c.By, nil
	c.AlignColumn = found.shortName()
	size := len(found.ends)
	if !found.isList() {
		size = found.size()
	}
	return c.chooseEvents(strings.TrimSuffix(found.parent(), "."), c.pool.take(func(a array) bool {
		v, isColumn := a.asColumn()
		return a.name == found.name || a.parent() == found.parent() && isColumn && v.size() == size
	}))
}

// asColumn returns an array as a column of a table, if it can be one.
func (a array) asColumn() (v vector, can bool) {
	v, can = a.vector, a.unread == "" && a.flat()
	if can && a.isList() {
		v, can = a.singles()
	}
	v.name = a.shortName()
	return v, can
}

// chooseEvents finds the times among the columns of a table. Those that are not as long are left out.
func (c *collector) chooseEvents(title string, table []array) error {
	var columns []vector
	for _, a := range table {
		if v, isColumn := a.asColumn(); isColumn {
			columns = append(columns, v)
		} else {
			c.account.leaveOut(quoted(a.name), "not a value for each event")
		}
	}
	at, err := c.eventTimesAmong(columns)
	if err != nil {
		return err
	}
	times := columns[at]
	if times.number == nil {
		return notAllTimes(times)
	}
	others := slices.DeleteFunc(slices.Delete(columns, at, at+1), func(v vector) bool {
		if v.size() != times.size() {
			c.account.leaveOut(quoted(v.name), "not a value for each event")
		}
		return v.size() != times.size()
	})
	return c.takeEvents(title, append([]vector{times}, others...))
}

func (c *collector) eventTimesAmong(columns []vector) (int, error) {
	var s source
	for _, v := range columns {
		s.names = append(s.names, v.name)
	}
	if c.AlignColumn != "" {
		return named("--align-column", c.AlignColumn, s.names)
	}
	flagged := c.ignoredAmong(s.names)
	for _, want := range c.eventsBy {
		if j, err := named("", want, s.names); err == nil {
			flagged = append(flagged, j)
		}
	}
	numeric := matching(s.names, func(j int, _ heading) bool { return !slices.Contains(flagged, j) && columns[j].isMeantAsNumbers() })
	if numeric == nil {
		return 0, errors.New("the events have no column of numbers that could be their times; give --align one that has")
	}
	isNumeric := func(j int) bool { return slices.Contains(numeric, j) }
	found := matching(s.names,
		func(j int, _ heading) bool { return len(numeric) == 1 && isNumeric(j) },
		func(j int, h heading) bool {
			return isNumeric(j) && (h.has(timeWords, []string{"onset", "onsets", "start"}) || h.unit() != "") && !h.has(laterWords)
		},
		func(j int, _ heading) bool { return isNumeric(j) })
	if len(found) == 1 {
		return found[0], nil
	}
	var answers []answer
	for _, j := range found[:min(len(found), mostNamed)] {
		answers = append(answers, answer{"--align-column " + s.flagValue(j), "if " + s.title(j) + " is a trial's t = 0"})
	}
	return 0, ask("it is not clear which column of the events holds their times", answers...)
}

// isMeantAsNumbers also holds of text that is mostly numbers, so that a slip in one column never makes another the times.
func (v vector) isMeantAsNumbers() bool {
	if v.number != nil {
		return true
	}
	filled := slices.DeleteFunc(v.texts(), isGap)
	words := slices.DeleteFunc(slices.Clone(filled), startsWithNumber)
	return 2*len(words) <= len(filled) && len(filled) > 0
}

// notAllTimes words the first slip in a column of text that should be the times of events.
func notAllTimes(v vector) error {
	texts := v.texts()
	if len(texts) == 0 {
		return errors.New("it has no events; give --align others")
	}
	at := max(slices.IndexFunc(texts, func(text string) bool { return !isGap(text) && !isNumberWord(text) }), 0)
	return fmt.Errorf("the time of event %d is the text %s; write a plain number, or name another column with --align-column", at+1, quoted(texts[at]))
}

// laterWords are of the times in a table of events that do not begin anything.
var laterWords = strings.Fields("stop end offset duration reaction response")

// takeEvents reads a table that has a row for each, and their times first. table is its name, or "".
func (c *collector) takeEvents(table string, columns []vector) error {
	title := quoted(columns[0].name)
	if columns[0].name == "" {
		title = table
	} else if table != "" {
		title += " of " + table
	}
	conditions, doubtful, err := c.conditionsIn(columns, c.eventsBy, 0)
	if err != nil {
		return err
	}
	if doubtful != nil {
		c.warn("trials that differ in %s are pooled; give --by %s to keep them apart, or --ignore to say that they are alike", quotedFew(doubtful), fieldValue(doubtful[0]))
	}
	c.events = &events{title, columns[0].numbers(), conditions, wordsOf(columns[0].name).unit()}
	return nil
}

// perValue returns what a time of the events is multiplied by, to be in the unit of the spikes. unit is the one that they give, or "".
func (c *collector) perValue(unit string, times []float64) (float64, error) {
	if unit != "" && c.AlignUnit != "" && unit != c.AlignUnit {
		return 0, fmt.Errorf("the events say that they are in %s; leave out --align-unit", unit)
	}
	unit = cmp.Or(unit, c.AlignUnit)
	areSamples := !slices.ContainsFunc(times, func(x float64) bool { return x != math.Trunc(x) && !math.IsNaN(x) }) &&
		slices.ContainsFunc(times, func(x float64) bool { return x > c.SampleRate })
	switch {
	case unit == inSamples && c.SampleRate == 0:
		return 0, errors.New("--align-unit samples needs spikes that are in samples too; give the events in s or ms")
	case unit != "" && unit != inSamples:
		return msPer[unit] / c.scale, nil
	case unit == "" && (c.unitIsOurs && c.eventsAreApart || c.SampleRate > 0 && !areSamples):
		answers := []answer{{"--align-unit s", "if they are in seconds"}, {"--align-unit ms", "if they are in milliseconds"}}
		if c.SampleRate > 0 {
			answers = append(answers, answer{"--align-unit samples", "if they count samples, as the spikes do"})
		}
		return 0, ask("the unit of the events is not given", answers...)
	}
	return 1, nil
}
