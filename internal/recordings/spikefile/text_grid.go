package spikefile

import (
	"maps"
	"slices"
	"strings"

	"spikesweep/internal/textfile"
)

// gridDialect returns the dialect in which some lines would have several numbers. Most may have only one.
func (c *collector) gridDialect(sniffed dialect, head []line) (d dialect, hasColumns bool) {
	d = sniffed
	for _, separator := range []byte("\t;|, ") {
		if d.separator != 0 {
			break
		}
		isList := func(l line) bool {
			fields := slices.DeleteFunc(dialect{separator: separator}.split(nil, l.text), isGap)
			if len(fields) > 0 && !isNumberWord(fields[0]) { // the name of a train
				fields = fields[1:]
			}
			return len(fields) > 1 && !slices.ContainsFunc(fields, func(field string) bool { return !isNumberWord(field) }) && !commaNumber.MatchString(l.text)
		}
		if slices.ContainsFunc(head, isList) {
			d.separator = separator
		}
	}
	d.decimalComma = d.separator == ';' || c.DecimalComma || d.separator == 0 && sniffed.decimalComma && c.Layout != inLines
	return d, d.separator != 0
}

// textGrid returns all the lines from the first that has a number. names are those of the header, if there is one.
func textGrid(text string, d dialect, names []string) *grid {
	g := &grid{}
	var (
		fields, above []string
		widths        = map[int]int{}
	)
	r := &row{text: func(j int) string { return fields[j] }, number: func(j int) (float64, bool) { return d.number(fields[j]) }}
	hasNumber := func(field string) bool { _, isNumber := d.number(field); return isNumber }
	for number, content := range textfile.Lines(text) {
		l := line{number, content}
		if kind := kindOf(l); kind == blankLine && (g.lines != nil || len(g.silent) == number-1) {
			g.silent = append(g.silent, number)
			continue
		} else if kind != contentLine {
			continue
		}
		fields = d.split(fields[:0], withoutRemark(content))
		isPadding := !slices.ContainsFunc(fields, func(field string) bool { return !isGap(field) })
		isHeader := slices.Equal(fields, names) && slices.ContainsFunc(fields[1:], isName) || above == nil && isPandasHeader(fields)
		if g.isOnlyTitles() && len(fields) > 1 && !isGap(fields[0]) && areNames(fields[1:]) && !slices.ContainsFunc(fields, hasNumber) {
			g = &grid{titles: append(g.titles, g.places...)}
			clear(widths)
		}
		if g.lines == nil && !isPadding && (isHeader || !slices.ContainsFunc(fields, hasNumber)) {
			above = slices.Clone(fields)
			g.titles = append(g.titles, number)
			g.silent = nil
			continue
		}
		r.place = number
		g.add(r, len(fields))
		widths[len(fields)]++
	}
	g.takeHeader(above, names)
	g.dropSpacing()
	const usual = 0.9 // of the lines, in a table of which some are broken
	g.isRagged = len(widths) > 1 && float64(slices.Max(slices.Collect(maps.Values(widths)))) <= usual*float64(len(g.lines))
	return g
}

// isOnlyTitles reports whether the lines so far are few, and each has a word. A title may have numbers too.
func (g *grid) isOnlyTitles() bool {
	const mostTitles = 20
	if len(g.lines) == 0 || len(g.lines) > mostTitles {
		return false
	}
	hasWord := make([]bool, len(g.lines))
	for _, words := range g.words {
		for _, w := range words {
			hasWord[w.line] = true
		}
	}
	return !slices.Contains(hasWord, false)
}

// isPandasHeader reports whether a line is what pandas writes above columns without names, with or without its index.
func isPandasHeader(fields []string) bool {
	if fields[0] == "" {
		fields = fields[1:]
	}
	return len(fields) > 1 && countsFromZero(fields)
}

// takeHeader names the columns from the last line above the numbers. names may add a row of units to it, or be a comment.
func (g *grid) takeHeader(above, names []string) {
	switch {
	case len(names) > 1 && !slices.ContainsFunc(names, isNumberWord) && (above == nil || len(above) == len(names)):
		g.names = names
	case len(above) > 1:
		g.names = above
	}
	if g.names != nil && above != nil {
		g.titles = g.titles[:len(g.titles)-1]
	}
	if len(g.titles) > 0 && g.names != nil && giveUnits(above) {
		g.titles = g.titles[:len(g.titles)-1]
	}
}

// dropSpacing forgets the empty lines of a file that has as many between every two others.
func (g *grid) dropSpacing() {
	const leastLines = 3
	if len(g.places) < leastLines {
		return
	}
	for i := 1; i < len(g.places); i++ {
		if step := g.places[i] - g.places[i-1]; step == 1 || step != g.places[1]-g.places[0] {
			return
		}
	}
	g.spacing, g.silent = g.silent, nil
}

// withLineEnds puts them back into a table that has lost them: one line of names, and then of its rows, end to end.
// It returns "" for any other text. runsOn says that the numbers could also be one train, after its names.
func withLineEnds(head []line, d dialect) (mended string, runsOn bool) {
	if len(head) > 1 || d.separator == 0 {
		return "", false
	}
	fields := d.split(nil, head[0].text)
	width := slices.IndexFunc(fields, isNumberWord)
	if width < 2 || slices.ContainsFunc(fields[:width], func(field string) bool { return !isName(field) }) {
		return "", false
	}
	var all strand
	for _, field := range fields[width:] {
		x, isNumber := d.number(field)
		if !isNumber && !isGap(field) {
			return "", false
		}
		if isNumber {
			all.values = append(all.values, x)
		}
	}
	var text strings.Builder
	for line := range slices.Chunk(fields, width) {
		text.WriteString(strings.Join(line, "\t") + "\n")
	}
	return text.String(), shapeOf(all).rises
}
