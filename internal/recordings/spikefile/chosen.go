package spikefile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

func (c *collector) chosen(cell string) bool {
	return (c.Cells == nil || slices.Contains(c.Cells, cell)) && (c.Labels == nil || slices.Contains(c.Labels, c.labels[cell]))
}

// chosenSeries returns those of the cells that flags choose, with only their times that are chosen and were observed.
// Each is of one trial, and has its observed spans.
func (c *collector) chosenSeries(limits span) (all []*series) {
	if c.all == nil {
		c.series(key{})
	}
	others := map[string]bool{}
	for _, s := range c.all {
		if c.chosen(s.cell) {
			all = append(all, c.splitAtRestarts(s)...)
		} else if !others[s.cell] {
			others[s.cell] = true
			c.account.leaveOut("cell "+quoted(s.cell), "not chosen")
		}
	}
	valid := common([]span{limits}, outside(united(c.invalid)))
	beyondLimits, unobserved := 0, 0
	for _, s := range all {
		if !s.hasObserved {
			s.observed = []span{always}
		}
		s.observed = common(united(s.observed), valid)
		if !c.Intervals {
			beyondLimits += s.keep([]span{{limits.from, math.Nextafter(limits.to, always.from)}})
			unobserved += s.keep(s.observed)
		}
	}
	if beyondLimits > 0 {
		c.account.leaveOut(numberOf(beyondLimits, "spike"), "before --from, or from --to on")
	}
	if unobserved > 0 {
		c.account.leaveOut(numberOf(unobserved, "spike"), "outside the time that was observed")
		c.warn("%s outside the time that the file gives as observed, and left out", numberOf(unobserved, "spike"))
	}
	return all
}

// keep drops the times that lie in none of some united spans, and returns how many they were.
func (s *series) keep(spans []span) (dropped int) {
	before := len(s.values)
	s.values = slices.DeleteFunc(s.values, func(at float64) bool {
		for len(spans) > 0 && spans[0].to < at {
			spans = spans[1:]
		}
		return len(spans) == 0 || at < spans[0].from
	})
	return before - len(s.values)
}

// splitAtRestarts makes a trial, or a cell, of each run of rising times.
func (c *collector) splitAtRestarts(s *series) (trials []*series) {
	if !c.Restarts {
		return []*series{s}
	}
	c.account.use("a new %s wherever the time goes back", strings.TrimSuffix(cmp.Or(c.Trains, ofTrials), "s"))
	c.trialsAreListed = true
	start := 0
	for i, end := range append(s.restarts, len(s.values)) {
		trial := *s
		if c.Trains == ofCells {
			trial.cell = nested(s.cell, strconv.Itoa(i+1))
		} else {
			trial.trial = nested(s.trial, strconv.Itoa(i+1))
		}
		trial.values = s.values[start:end:end]
		trials = append(trials, &trial)
		start = end
	}
	return trials
}

// nested joins two parts of a name, of which either may be missing.
func nested(outer, inner string) string {
	if outer == "" || inner == "" {
		return outer + inner
	}
	return outer + "/" + inner
}
