package spikefile

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// An answer is flags that settle a question, and when they are the right ones.
type answer struct{ flags, when string }

// ask returns the error for something that only the user can know. Each answer has a line.
func ask(question string, answers ...answer) error {
	width := 0
	for _, a := range answers {
		width = max(width, utf8.RuneCountInString(a.flags))
	}
	var text strings.Builder
	text.WriteString(question + "; give one of:")
	for _, a := range answers {
		fmt.Fprintf(&text, "\n  %-*s  %s", width, a.flags, a.when)
	}
	return errors.New(text.String())
}
