package spikefile

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"spikesweep/internal/textfile"
)

// A lineKind is what a line is to a series, in which a blank line may be a missing sample.
type lineKind int

const (
	contentLine lineKind = iota
	blankLine
	commentLine
)

// cellError is what a spreadsheet writes for a formula that failed, in several languages. It is no comment.
var cellError = regexp.MustCompile(`^\s*#(?i:N/[ADB]|NA|NV|NUM|[\pL¡¿/0]+[!?])\s*($|[,;|\s])`)

// seriesLines yields every line with its kind, and without a remark that follows its numbers.
func seriesLines(text string) iter.Seq2[line, lineKind] {
	return func(yield func(line, lineKind) bool) {
		for number, content := range textfile.Lines(text) {
			l := line{number, content}
			kind := kindOf(l)
			if kind == contentLine {
				l.text = withoutRemark(content)
			}
			if !yield(l, kind) {
				return
			}
		}
	}
}

func withoutRemark(text string) string {
	if at := strings.IndexByte(text, '#'); at > 0 && remarked.MatchString(text) {
		return strings.TrimRight(text[:at], " ")
	}
	return text
}

// remarked is numbers, and then a # that begins no spreadsheet's error.
var remarked = regexp.MustCompile(`^\s*[-+−.]*\d[-+−\d.,;|eE\s]*# `)

func kindOf(l line) lineKind {
	if l.text != "" && (l.text[0] >= '0' && l.text[0] <= '9' || l.text[0] == '-') {
		return contentLine
	}
	// A spreadsheet saves an empty row as its separators, while a lone "" is how pandas writes NaN.
	if l.text != `""` && strings.Trim(l.text, " \t,;|\"\u00a0\ufeff") == "" {
		return blankLine
	}
	if _, isComment := l.comment(); isComment || l.number == 1 && strings.HasPrefix(l.text, "sep=") {
		return commentLine
	}
	return contentLine
}

// isGap reports whether a field stands for a missing value. nA is a unit.
func isGap(field string) bool {
	word := strings.TrimSuffix(strings.ToLower(strings.TrimLeft(field, "+-<")), ">")
	return field != "nA" && (field == "" || slices.Contains(padding, word) || strings.HasPrefix(word, "nan(") || cellError.MatchString(field))
}

var startsAsNumber = regexp.MustCompile(`^[-+−–<>~'=(\[]*[.,]?\d`)

// isName reports whether a field could name a column, and is not a value gone wrong.
func isName(field string) bool {
	_, isNumber := dialect{}.number(field)
	return !isNumber && !isGap(field) && !startsAsNumber.MatchString(field) && strings.ContainsFunc(field, unicode.IsLetter)
}

var unitName = regexp.MustCompile(`^([fpnuµμmk]?([AVSs]|Hz)|a\.u\.|[(\[].+[)\]])$`)

// areUnits reports whether a row is one of units, such as may stand below a header.
func areUnits(fields []string) bool {
	return hasNames(fields) && !slices.ContainsFunc(fields, func(field string) bool {
		return field != "" && units[field] == "" && (!unitName.MatchString(field) || !isName(field))
	})
}
