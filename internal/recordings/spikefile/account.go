package spikefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spikesweep/internal/message"
)

// An Account says how a file was read. Each part of the file is either used, or left out for a reason.
type Account struct {
	Warnings []string

	file string
	// within follows each place, in a file of several sheets.
	within string
	found  string
	uses   []string
	// reasons are in the order in which they came up, and leftOut has the parts for each.
	reasons []string
	leftOut map[string][]string
}

// mostNamed is how many things a short list names.
const mostNamed = 6

// Text words the account in a line, and a second for what is left out. Unless it is to be whole, it cuts long lists short.
func (a Account) Text(whole bool) string {
	text := a.file + ": " + strings.Join(append([]string{a.found}, a.uses...), "; ")
	var omissions []string
	for _, reason := range a.reasons {
		parts := a.leftOut[reason]
		if !whole && len(parts) > mostNamed {
			parts = append(parts[:mostNamed-1:mostNamed-1], fmt.Sprintf("%d more that --dry-run names", len(parts)-mostNamed+1))
		}
		omissions = append(omissions, fmt.Sprintf("%s (%s)", listed(parts), reason))
	}
	if omissions != nil {
		text += "\n  left out: " + strings.Join(omissions, "; ")
	}
	return text
}

// use notes how a part of the file is taken.
func (a *Account) use(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(a.uses, text) {
		a.uses = append(a.uses, text)
	}
}

func (a *Account) leaveOut(part, reason string) {
	if a.leftOut == nil {
		a.leftOut = map[string][]string{}
	}
	if a.leftOut[reason] == nil {
		a.reasons = append(a.reasons, reason)
	}
	a.leftOut[reason] = append(a.leftOut[reason], part+a.within)
}

// leaveOutLines takes their numbers, in order.
func (a *Account) leaveOutLines(numbers []int, reason string) {
	if len(numbers) == 1 {
		a.leaveOut("line "+strconv.Itoa(numbers[0]), reason)
	} else if len(numbers) > 1 {
		for i, run := range strings.Split(message.Ranges(numbers), ",") {
			if i == 0 {
				run = "lines " + run
			}
			a.leaveOut(run, reason)
		}
	}
}

func (a *Account) warn(format string, args ...any) {
	a.Warnings = append(a.Warnings, a.file+": "+fmt.Sprintf(format, args...))
}

// listed joins as in "a, b and c".
func listed(parts []string) string {
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + " and " + parts[last]
	}
	return strings.Join(parts, "")
}

// fewListed is listed for parts that may be many.
func fewListed(parts []string) string {
	if len(parts) > mostNamed {
		parts = append(parts[:mostNamed-1:mostNamed-1], fmt.Sprintf("%d more", len(parts)-mostNamed+1))
	}
	return listed(parts)
}

// numberOf words a count, as in "1 cell" and "2 cells".
func numberOf(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}

// quoted spells a name from a file, which may be long or hold anything.
func quoted(name string) string { return fmt.Sprintf("%.60q", name) }

func quotedFew(names []string) string {
	var all []string
	for _, name := range names {
		all = append(all, quoted(name))
	}
	return fewListed(all)
}
