package spikefile

import (
	"errors"
	"fmt"
	"slices"

	"spikesweep/internal/message"
)

// readSheets reads those of a workbook, each of which is CSV.
func (c *collector) readSheets(book *archive) error {
	names, err := c.chooseSheets(book)
	if err != nil {
		return err
	}
	c.owner.isAlwaysNamed = len(names) > 1
	return c.readEach(names, false, func(i int) error {
		if len(book.Sheets) > 1 {
			c.account.use("the sheet %s", quoted(names[i]))
			c.account.within = " of " + quoted(names[i])
			defer func() { c.account.within = "" }()
		}
		if err := c.readText(book.sheet(names[i])); err != nil {
			return fmt.Errorf("sheet %s: %w", quoted(names[i]), err)
		}
		return nil
	})
}

func (a *archive) sheet(name string) []byte {
	return a.members[a.Sheets[slices.IndexFunc(a.Sheets, func(s manifestEntry) bool { return s.Name == name })].Values]
}

// chooseSheets returns those that --field names, or else the only one with numbers.
func (c *collector) chooseSheets(book *archive) (chosen []string, _ error) {
	var all []string
	for _, sheet := range book.Sheets {
		all = append(all, sheet.Name)
	}
	for _, want := range c.Fields {
		if !slices.Contains(all, want) {
			return nil, fmt.Errorf("--field: there is no sheet %s; %s", quoted(want), message.Hint(want, all))
		}
	}
	for _, name := range all {
		head, _ := headAndComments(string(book.sheet(name)))
		switch {
		case slices.Contains(c.Ignore, name):
			c.ignored[name] = true
			c.account.leaveOut("the sheet "+quoted(name), byIgnore)
		case c.Fields != nil && !slices.Contains(c.Fields, name):
			c.account.leaveOut("the sheet "+quoted(name), "not in --field")
		case c.Fields == nil && !slices.ContainsFunc(head, dialect{separator: ','}.looksLikeData):
			c.account.leaveOut("the sheet "+quoted(name), "no numbers")
		default:
			chosen = append(chosen, name)
		}
	}
	if chosen == nil {
		return nil, errors.New("no sheet has numbers; if they come from formulas, open the workbook and save it again")
	}
	if len(chosen) == 1 || c.Fields != nil {
		return chosen, nil
	}
	var answers []answer
	for _, name := range chosen[:min(len(chosen), mostNamed)] {
		answers = append(answers, answer{"--field " + fieldValue(name), "for that sheet"})
	}
	return nil, ask("several sheets have numbers", append(answers, answer{"--field " + fieldValue(chosen...), "for all, as cells of their own"})...)
}
