package spikefile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"spikesweep/internal/message"
)

// An answer is flags that settle a question, and when they are the right ones.
type answer struct{ flags, when string }

// ask returns the error for something that only the user can know. Each answer has a line.
func ask(question string, answers ...answer) error {
	const widest = 50 // of the flags that the others are lined up with
	width := 0
	for _, a := range answers {
		if n := utf8.RuneCountInString(a.flags); n <= widest {
			width = max(width, n)
		}
	}
	var text strings.Builder
	text.WriteString(question + "; give one of:")
	for _, a := range answers {
		fmt.Fprintf(&text, "\n  %-*s  %s", width, a.flags, a.when)
	}
	return errors.New(text.String())
}

// fieldValue spells names for a flag that takes a list, which is a line of CSV, in a shell.
func fieldValue(names ...string) string {
	var line strings.Builder
	w := csv.NewWriter(&line)
	_ = w.Write(names) // which a Builder always takes
	w.Flush()
	return message.Shell(strings.TrimSuffix(line.String(), "\n"))
}
