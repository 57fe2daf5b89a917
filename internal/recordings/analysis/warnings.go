package analysis

import (
	"fmt"

	"spikesweep/internal/output/column"
	"spikesweep/internal/stats"
)

// A warning is about one cell. Those of one format are of one kind.
type warning struct{ format, text string }

func (c *Cell) warn(format string, args ...any) {
	c.warnings = append(c.warnings, warning{format, fmt.Sprintf(format, args...)})
	c.Doubt("%s", c.warnings[len(c.warnings)-1].text)
}

// Warnings returns the first few of each kind, and says how many more there are.
func (r *Report) Warnings() (all []string) {
	const mostOfAKind = 3
	var kinds []string
	byKind := map[string][]string{}
	for _, c := range r.Cells {
		for _, w := range c.warnings {
			if byKind[w.format] == nil {
				kinds = append(kinds, w.format)
			}
			byKind[w.format] = append(byKind[w.format], fmt.Sprintf("%q: %s", c.Name, w.text))
		}
	}
	for _, kind := range kinds {
		if texts := byKind[kind]; len(texts) > mostOfAKind {
			all = append(all, fmt.Sprintf("%s\n  and %d more like this; the column caveat has each", texts[0], len(texts)-1))
		} else {
			all = append(all, texts...)
		}
	}
	return all
}

// checkTrain warns of what is odd in the intervals, and says what joining its pieces does.
func (c *Cell) checkTrain(sorted []float64) {
	if rate := c.Get(column.Rate); rate > 2000 {
		c.warn("its rate is %.0f spikes/s; is the unit right?", rate)
	}
	const leastForAGap, farBeyond = 10, 10
	if n := len(sorted); n >= leastForAGap && sorted[n-1] > farBeyond*sorted[n-2-n/200] {
		c.warn("it has a gap of %.4g ms, far beyond its other intervals; if the recording paused, leave it out with --max-isi", sorted[n-1])
	}
	if len(c.Pieces) > 1 && c.Observed != nil {
		c.Doubt("it is joined from %d trials or stretches: no interval or counting window spans two, but segments and lags do", len(c.Pieces))
	} else if len(c.Pieces) > 1 {
		c.Doubt("it is joined from %d trials or stretches: no interval spans two, but counting windows, segments and lags do", len(c.Pieces))
	}
	if c.Spikes < leastSpikes || len(sorted) == 0 {
		c.Status = stats.TooFew
		c.warn("it has only %d spike(s), so most of its statistics are null", c.Spikes)
	}
}
