package spikefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"spikesweep/internal/message"
)

// weighOthers accounts for each column that a layout does not use. It goes by the values: a name can say
// how a column tells trains apart, but not that it does not.
func (c *collector) weighOthers(s source, l *layout) error {
	others := c.otherColumns(s, *l)
	surveys := surveyOf(s, others, *l)
	if joined := c.partsOfNames(s, *l, others, surveys); joined != nil {
		others = slices.DeleteFunc(others, func(j int) bool { return slices.Contains(joined, j) })
		l.cells = slices.Sorted(slices.Values(slices.Concat(l.cells, joined)))
		surveys = surveyOf(s, others, *l)
	}
	var doubtful []int
	for _, j := range others {
		switch reason := surveys[j].harmless(wordsOf(s.names[j])); {
		case reason != "" && j == l.label:
		case reason != "":
			c.account.leaveOut(s.title(j), reason)
		case wordsOf(s.names[j]).is(templateWords) && s.cellsAre(*l, cellWords[1]):
			c.account.leaveOut(s.title(j), "a sorter's cell may have several templates")
		case c.CellColumn != "":
			c.account.leaveOut(s.title(j), "not in --cell-column")
			c.warn("%s varies within a cell, and is not used; if it too tells trains apart, add it to --cell-column, or give --by %s; --ignore %[2]s says that it does not",
				s.title(j), s.flagValue(j))
		default:
			doubtful = append(doubtful, j)
		}
	}
	if doubtful != nil {
		return s.askAbout(doubtful, *l, surveys)
	}
	return nil
}

// otherColumns returns those of which neither the layout nor a flag has disposed.
func (c *collector) otherColumns(s source, l layout) (others []int) {
	for j := range s.names {
		switch {
		case l.uses(j), j == l.zero:
		case slices.Contains(l.ignored, j):
			c.account.leaveOut(s.title(j), byIgnore)
		case c.CellColumn == Pooled:
			c.account.leaveOut(s.title(j), "--cell-column none")
		case c.ours:
			c.account.leaveOut(s.title(j), "the trains of a point are joined")
		default:
			others = append(others, j)
		}
	}
	return others
}

const byIgnore = "--ignore"

// cellsAre reports whether the first column of the cells has one of some words for its name.
func (s source) cellsAre(l layout, words []string) bool {
	return l.cells != nil && wordsOf(s.names[l.cells[0]]).is(words)
}

// partsOfNames returns the columns that split the cells, and are known to do so: a unit is numbered within its channel.
func (c *collector) partsOfNames(s source, l layout, others []int, surveys map[int]*survey) (parts []int) {
	for _, j := range others {
		h := wordsOf(s.names[j])
		isPlace := h.is(placeWords) && l.cells != nil && !s.cellsAre(l, clusterWords) // a cluster may wander between channels
		isOnlyOther := l.cells == nil && len(s.names) == 2 && s.names[j] == ""
		if c.CellColumn == "" && surveys[j].variesInCell && surveys[j].namesRows() && (isPlace || isOnlyOther || h.withoutDigits().is(sortWords) && !s.cellsAre(l, cellWords[1])) {
			parts = append(parts, j)
		}
	}
	return parts
}

// askAbout asks what some columns mean.
func (s source) askAbout(doubtful []int, l layout, surveys map[int]*survey) error {
	question := fmt.Sprintf("%s has %d values, and may tell cells or conditions apart", s.title(doubtful[0]), len(surveys[doubtful[0]].values))
	it := "if it"
	if len(doubtful) > 1 {
		question = s.titles(doubtful...) + " may tell cells or conditions apart. Keep in each flag the names that it is true of"
		it = "for each that"
	}
	with := func(given []int) string { return s.flagValue(slices.Concat(given, doubtful)...) }
	answers := []answer{
		{"--cell-column " + with(l.cells), it + " tells cells apart"},
		{"--by " + with(l.by), it + " is a condition, such as a stimulus"},
		{"--trial-column " + with(l.trial), it + " tells trials apart"},
		{"--ignore " + s.flagValue(doubtful...), it + " does none of these"},
	}
	if v := surveys[doubtful[0]]; len(doubtful) == 1 && l.cells == nil && len(v.values) == 2 && v.values["0"] && v.values["1"] {
		answers = append(answers, answer{"--cell-column " + with(nil) + " --cells 1", "if the rows in which it is 1 are the spikes"})
	}
	areCounts := !slices.ContainsFunc(doubtful, func(j int) bool { return !surveys[j].values["0"] || !surveys[j].values["1"] })
	if areCounts && len(doubtful) > 1 && l.cells == nil {
		answers = append(answers, answer{"--layout raster-columns --bin 1ms", "if each is a trial, and counts its spikes in bins of that width"})
	}
	return ask(question, answers...)
}

// flagValue spells columns for a shell. One whose name a flag would not find again is given by its number.
func (s source) flagValue(columns ...int) string {
	var all []string
	for _, j := range columns {
		name := s.names[j]
		if found, err := named("", name, s.names); err != nil || found != j || !isPlainValue(name) {
			name = strconv.Itoa(j + 1)
		}
		all = append(all, name)
	}
	return message.Shell(strings.Join(all, ","))
}

// isPlainValue reports whether a name can stand in a flag's list.
func isPlainValue(name string) bool {
	return name != "" && name != Pooled && name[0] != '-' && !strings.ContainsAny(name, `,"`) && !strings.ContainsFunc(name, unicode.IsControl)
}
