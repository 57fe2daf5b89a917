package chart

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"spikesweep/internal/compute/portmath"
)

// The sizes of type, in points.
const (
	titleFont    = vg.Length(11) // also of the axes' labels
	barLabelFont = vg.Length(10)
	tickFont     = vg.Length(9.5)
	keyFont      = vg.Length(9)
	noteFont     = vg.Length(7.5)
)

// How many characters fit in each place, at its size of type.
const (
	longestTitle    = 150
	titleLine       = 55
	noteLine        = 90
	longestXLabel   = 60
	longestYLabel   = 50
	longestBarLabel = 45
	longestKey      = 56
	longestTick     = 24
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: Black, Font: sans(size), Handler: plot.DefaultTextHandler}
}

// lastBasicRune ends Unicode's basic plane. The font has nothing beyond it.
const lastBasicRune = 0xffff

// tidy makes a user's text fit on one line.
func tidy(s string, most int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || r > lastBasicRune {
			return ' '
		}
		return r
	}, s))
	if len(runes) > most {
		return string(runes[:most/2]) + "…" + string(runes[len(runes)-most/2+1:])
	}
	return string(runes)
}

// wrap breaks text between words, into lines of about so many characters.
func wrap(s string, most int) string {
	const noBreakSpace = '\u00a0'
	var text strings.Builder
	length := 0
	for word := range strings.FieldsFuncSeq(s, func(r rune) bool { return unicode.IsSpace(r) && r != noBreakSpace }) {
		n := utf8.RuneCountInString(word)
		if length > 0 && length+n >= most {
			text.WriteByte('\n')
			length = 0
		} else if length > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(word)
		length += n + 1
	}
	return text.String()
}

// Outside these sizes, a number has too many zeros to read without an exponent.
const (
	smallestPlain = 1e-7
	largestPlain  = 1e8
)

// Number spells a value to at most so many digits, without an exponent unless it is extreme.
func Number(v float64, digits int) string {
	if math.IsInf(v, 1) {
		return "∞"
	}
	format := byte('f')
	if size := math.Abs(v); v != 0 && (size < smallestPlain || size >= largestPlain) {
		format = 'g'
	}
	return strings.ReplaceAll(strconv.FormatFloat(portmath.Round(v, digits), format, -1, 64), "-", "−")
}
