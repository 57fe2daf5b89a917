package spikefile

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A line is one that is not blank, with its number.
type line struct {
	number int
	text   string
}

func linesOf(text string) iter.Seq[line] {
	return func(yield func(line) bool) {
		for number := 1; text != ""; number++ {
			var l string
			l, text, _ = strings.Cut(text, "\n")
			// A spreadsheet saves an empty row as its separators.
			if l == "" || (l[0] < '0' || l[0] > '9') && strings.Trim(l, " \t,;|\"\u00a0\ufeff") == "" {
				continue
			}
			if !yield(line{number, l}) {
				return
			}
		}
	}
}

// comment returns the text of a comment line.
func (l line) comment() (text string, ok bool) {
	if l.text[0] >= '0' && l.text[0] <= '9' {
		return "", false
	}
	text = strings.TrimLeft(l.text, " \t")
	if strings.HasPrefix(text, "#") && cellError.MatchString(text) {
		return "", false
	}
	for _, mark := range []string{"#", "%", "//"} {
		if rest, ok := strings.CutPrefix(text, mark); ok {
			return rest, true
		}
	}
	return "", false
}

// A dialect is how a text file separates its fields. The separator is 0 for a single
// column, and ' ' for any run of blanks.
type dialect struct {
	separator    byte
	decimalComma bool
}

func trim(field string) string {
	if n := len(field); n == 0 || field[0] > ' ' && field[0] < 0x80 && field[n-1] > ' ' && field[n-1] < 0x80 {
		return field
	}
	return strings.TrimSpace(field)
}

// split appends a line's fields, without their quotes. A quoted field cannot span lines.
func (d dialect) split(fields []string, text string) []string {
	text = d.evenBlanks(text)
	for more := true; more; {
		var field string
		field, text, more = d.cut(text)
		fields = append(fields, field)
	}
	return fields
}

// evenBlanks readies a line for cut.
func (d dialect) evenBlanks(text string) string {
	if d.separator == ' ' {
		return strings.ReplaceAll(trim(text), "\t", " ")
	}
	return text
}

// cut takes the first field off a line, and says whether another follows.
func (d dialect) cut(text string) (field, rest string, more bool) {
	var quoted string
	if text = strings.TrimLeft(text, " "); strings.HasPrefix(text, `"`) {
		end := 1
		for end < len(text) && (text[end] != '"' || strings.HasPrefix(text[end:], `""`)) {
			if end++; text[end-1] == '"' {
				end++
			}
		}
		quoted, text = strings.ReplaceAll(text[1:end], `""`, `"`), text[min(end+1, len(text)):]
	}
	end := strings.IndexByte(text, d.separator)
	if end < 0 {
		return trim(quoted + text), "", false
	}
	return trim(quoted + text[:end]), text[end+1:], true
}

func (d dialect) number(field string) (float64, bool) {
	if d.decimalComma {
		field = strings.Replace(field, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(field, 64)
	if err != nil {
		value, err = strconv.ParseFloat(strings.Replace(field, "−", "-", 2), 64)
	}
	return value, err == nil && !strings.ContainsAny(field, "xX_")
}

var (
	// A value gone wrong, as against a title.
	spoiltNumber = regexp.MustCompile(`^(?i:[-+]?[.,]?\d[^\s/:-]*|na|n/a|null|none)$`)
	// 0,039 and 1,5e-3 can only be decimals, while 1,234 may be anything.
	surelyDecimal = regexp.MustCompile(`^\s*-?\d+,(0\d+|\d+[eE][-+]?\d+)\s*$`)
	thousands     = regexp.MustCompile(`^-?[1-9]\d{0,2},\d{3}$`)
	commaNumber   = regexp.MustCompile(`^\s*-?\d+(,\d+)?([eE][-+]?\d+)?\s*$`)
)

func (d dialect) looksLikeData(l line) bool {
	const pandasSeries = ",0" // its header
	return l.text != pandasSeries && slices.ContainsFunc(d.split(nil, l.text), func(field string) bool {
		field, _, _ = strings.Cut(field, " ") // "0.5 s" is a value gone wrong, not a header
		_, isNumber := dialect{decimalComma: true}.number(field)
		return isNumber || spoiltNumber.MatchString(field)
	})
}

// headLines is how many lines are looked at to learn a file's shape.
const headLines = 200

// sniff finds the separator from the last lines of the head, which are past any title.
func sniff(head []line, decimalComma bool) dialect {
	tail := head[max(len(head)-20, len(head)/2):]
	most := func(test func(string) bool) bool {
		n := 0
		for _, l := range tail {
			if test(l.text) {
				n++
			}
		}
		return 2*n > len(tail) || n > 0 && test(tail[len(tail)-1].text) && 2*n == len(tail)
	}
	// One column with decimal commas, if its header or its digits rule out two.
	if first := slices.IndexFunc(head, func(l line) bool { return commaNumber.MatchString(l.text) }); first >= 0 && most(commaNumber.MatchString) {
		headed := first > 0 && !strings.Contains(head[first-1].text, ",") && wordsOf(head[first-1].text).plainly()
		if headed || decimalComma || slices.ContainsFunc(head, func(l line) bool { return surelyDecimal.MatchString(l.text) }) &&
			(first == 0 || !strings.Contains(head[first-1].text, ",")) {
			return dialect{0, true}
		}
	}
	for _, separator := range []byte("\t;|, ") {
		d := dialect{separator, separator != ',' || decimalComma}
		if most(func(text string) bool { return len(d.split(nil, text)) > 1 }) && (separator != ' ' || d.looksLikeData(tail[len(tail)-1])) {
			return d
		}
	}
	return dialect{0, true}
}

// findHeader returns the index of the header among the head's lines, or -1, and that
// of the first line of data. Whatever is above them is a title.
func (d dialect) findHeader(head []line) (header, first int) {
	width := len(d.split(nil, head[len(head)-1].text))
	isData := func(l line) bool { return d.looksLikeData(l) && len(d.split(nil, l.text)) >= min(width, 2) }
	header, first, run := -1, -1, 0
	for i, l := range head {
		switch fields := d.split(nil, l.text); {
		case isData(l) && (first >= 0 || !areNames(fields)):
			if run++; first < 0 {
				first = i
			}
		case first >= 0 && header >= 0, run >= 2:
			return d.settle(head, header, first)
		case namesTimes(fields) || d.separator == ' ' && wordsOf(l.text).plainly():
			header, first, run = i, -1, 0
		}
	}
	return d.settle(head, header, first)
}

// areNames reports whether some fields could be a header, though one of them starts with a digit, as 2nd does.
func areNames(fields []string) bool {
	return slices.ContainsFunc(fields, isName) && !slices.ContainsFunc(fields, isNumberWord)
}

func namesTimes(fields []string) bool {
	return slices.ContainsFunc(fields, func(name string) bool { return wordsOf(name).plainly() })
}

// settle takes all below a known header for data, so that a bad first value is not
// skipped as a title. Without one, the line above the data is the header.
func (d dialect) settle(head []line, header, first int) (int, int) {
	switch {
	case header >= 0:
		return header, header + 1
	case first < 0:
		return 0, 1
	}
	numbers := d.split(nil, head[first].text)
	lacksOnlyNumbers := func(l line) bool { // as the row of a silent cell does
		fields := d.split(nil, l.text)
		for j := range min(len(fields), len(numbers)) {
			if isNumberWord(numbers[j]) && !isGap(fields[j]) {
				return false
			}
		}
		return len(fields) == len(numbers)
	}
	for first > 1 && lacksOnlyNumbers(head[first-1]) {
		first--
	}
	return first - 1, first
}
