package spikefile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/message"
)

// check ends the reading, and sets the scale.
func (c *collector) check() error {
	values := 0
	for _, s := range c.all {
		if values += len(s.values); s.blank > 0 && len(s.values) > 0 && (s.cell != "" || s.blank < s.place) {
			c.fail(s.blank, "the time is missing; fill it in, or remove the row")
		}
		if n := len(s.values); c.sortsLater() {
			slices.Sort(s.values)
			s.values = slices.Compact(s.values)
			c.repeats += n - len(s.values)
		}
	}
	if c.faults > mostProblems {
		c.problems = append(c.problems, fmt.Sprintf("%s: and %d more like these", c.account.file, c.faults-mostProblems))
	}
	if c.outOfOrder > 0 {
		c.problems = append(c.problems, c.account.file+": "+c.askAboutOrder().Error())
	}
	if c.repeats > 0 && !c.DropRepeats {
		c.problems = append(c.problems, fmt.Sprintf("%s: once they are in order, %d times repeat; give --drop-repeats to drop them", c.account.file, c.repeats))
	}
	c.scale = c.msPerValue()
	if c.scale == 0 && values > 0 {
		c.problems = append(c.problems, c.account.file+": the unit is not given, and is never guessed; "+c.ratesByUnit()+
			"give --unit or --sample-rate, or name the column as in time_ms")
	}
	if problem := c.checkChoices(); problem != "" {
		c.problems = append(c.problems, c.account.file+": "+problem)
	}
	c.scale = cmp.Or(c.scale, 1) // a file without values needs no unit
	if c.problems != nil {
		return message.Input("%s", strings.Join(c.problems, "\n"))
	}
	if c.censored > 0 {
		c.warn("%d censored intervals are left out", c.censored)
	}
	if c.repeats > 0 {
		c.warn("%d repeated times are dropped", c.repeats)
	}
	if c.Sort {
		c.account.use("sorted")
	}
	return nil
}

// msPerValue returns 0 while the unit is not known.
func (o Options) msPerValue() float64 {
	if o.SampleRate > 0 {
		return 1000 / o.SampleRate
	}
	return msPer[o.Unit]
}

// askAboutOrder asks why the times go back.
func (c *collector) askAboutOrder() error {
	answers := []answer{
		{"--trials-restart", "if the time starts again in each trial of one cell"},
		{"--trials-restart --trains cells", "if it starts again for each cell"},
		{"--sort", "if they are the times of one train, in another order"},
	}
	if !slices.ContainsFunc(c.all, func(s *series) bool { return len(s.values) > 0 && slices.Min(s.values) <= 0 }) {
		answers = append(answers, answer{"--intervals", "if they are intervals"})
	}
	answers = append(answers, c.otherAnswers...)
	question := "the times go back"
	if !c.laterOutOfOrder && c.counted == "" {
		question += " only after the first. If that is a name or a count, start its line with #. If not"
	}
	return ask(question, answers...)
}

// ratesByUnit says what each unit would make of the longest train.
func (c *collector) ratesByUnit() string {
	var v []float64
	for _, s := range c.all {
		if len(s.values) > len(v) {
			v = s.values
		}
	}
	n, span := len(v)-1, v[len(v)-1]-v[0]
	if c.Intervals {
		n, span = len(v), 0
		for _, x := range v {
			span += x
		}
	}
	if !(span > 0) {
		return ""
	}
	rate := func(unit string) string {
		return strconv.FormatFloat(portmath.Round(1000*float64(n)/(span*msPer[unit]), 3), 'f', -1, 64)
	}
	return fmt.Sprintf("the rate would be %s spikes/s for s, %s for ms and %s for us; ", rate("s"), rate("ms"), rate("us"))
}

// checkChoices words the first flag that would have no effect.
func (c *collector) checkChoices() string {
	var cells []string
	for _, s := range c.all {
		cells = append(cells, s.cell)
	}
	for _, cell := range c.Cells {
		if !slices.Contains(cells, cell) {
			return fmt.Sprintf("--cells: there is no cell %q; %s", cell, message.Hint(cell, cells))
		}
	}
	labels := slices.Compact(slices.Sorted(maps.Values(c.labels)))
	switch {
	case c.By != nil && c.byNames == nil:
		return "--by names a column of conditions, and the file has nothing but times; leave it out"
	case c.Intervals && c.Window.IsSet():
		return "--window is for times, and these are intervals; leave it out"
	case c.Labels != nil && labels == nil:
		return "--label needs a column that has the label, or the cluster_group.tsv or cluster_KSLabel.tsv of a Phy folder; choose with --cells instead"
	case (c.Labels != nil || c.Cells != nil) && !slices.ContainsFunc(cells, c.chosen):
		return "--label: no cell that is chosen has it; the labels are " + strings.Join(labels, ", ")
	case c.Intervals && (c.From.isSet() || c.To.isSet() || c.Restarts || c.DropRepeats || c.Sort):
		return "--from, --to, --sort, --drop-repeats and --trials-restart are for times, and these are intervals; leave them out"
	}
	return ""
}
