package spikefile

import (
	"errors"
	"math"
	"sort"

	"spikesweep/internal/stats"
)

// EdgeChoices are the edges of a bin or window at which it may hold a spike, the default first.
var EdgeChoices = []string{"end", atStart}

const atStart = "start"

// A cutter cuts trials from series, and gathers them into a row for each cell and condition.
type cutter struct {
	*collector
	windowMS [2]float64
	rows     []Train
	index    numbering
	// unobserved counts the trials that lie partly outside the time observed, and atStart the spikes that are lost on the window's first edge.
	unobserved, atStart int
	// livelyWarnings counts those about cells that are missing from trials.
	livelyWarnings int
}

// trialRows returns the trials of each cell in each condition.
func (c *collector) trialRows(all []*series) ([]Train, error) {
	k := &cutter{collector: c, windowMS: [2]float64{c.Window.from.inMS(c.scale), c.Window.to.inMS(c.scale)}, index: numbering{}}
	switch from, to := k.windowMS[0], k.windowMS[1]; {
	case c.unitIsOurs && (c.Window.from.perMS == 0 && from != 0 || c.Window.to.perMS == 0):
		return nil, errors.New("--window needs its unit, as in 0s,0.5s")
	case !(from < to && to > 0 && to-from < stats.MaxMS):
		return nil, errors.New("--window must end after it starts, and after t = 0; give the earlier time first")
	}
	if c.eventsAreApart {
		if err := c.readEventsFile(); err != nil {
			return nil, err
		}
	}
	cut := k.cutOwnTrials
	if c.events != nil {
		cut = k.cutAtEvents
	}
	if err := cut(all); err != nil {
		return nil, err
	}
	return k.rows, k.sumUp()
}

func (k *cutter) row(of key) *Train {
	i := k.index.of(key{cell: of.cell, condition: of.condition})
	if i == len(k.rows) {
		t := k.newTrain(of)
		t.WindowMS = k.windowMS
		k.rows = append(k.rows, t)
	}
	return &k.rows[i]
}

// extent returns that of the trial about a time, widened by some ms.
func (k *cutter) extent(zero, marginMS float64) span {
	return span{zero + (k.windowMS[0]-marginMS)/k.scale, zero + (k.windowMS[1]+marginMS)/k.scale}
}

// cut adds to a row the trial about a time of a series, unless a part of it was not observed.
func (k *cutter) cut(t *Train, s *series, zero float64) {
	perMS := k.digitsPerMS(zero, k.windowMS[1]/k.scale)
	roundingMS := max(1/perMS, 1e-6)
	needed := k.extent(zero, -roundingMS)
	at := sort.Search(len(s.observed), func(i int) bool { return s.observed[i].to >= needed.to })
	if at == len(s.observed) || s.observed[at].from > needed.from {
		k.unobserved++
		return
	}
	trial := stats.Trial{StartsCount: k.Edges == atStart}
	for _, x := range k.extent(zero, roundingMS).of(s.values) {
		ms := math.Round((x-zero)*k.scale*perMS) / perMS // so that a spike on an edge lies on it
		trial.SpikesMS = append(trial.SpikesMS, ms)
		if ms == k.windowMS[0] && !trial.StartsCount {
			k.atStart++
		}
	}
	trial.SpikesMS = trial.Within(k.windowMS[0], k.windowMS[1])
	t.Trials = append(t.Trials, trial)
	t.Spikes += len(trial.SpikesMS)
}

func (k *cutter) sumUp() error {
	least, most := math.MaxInt, 0
	for _, t := range k.rows {
		least, most = min(least, len(t.Trials)), max(most, len(t.Trials))
	}
	switch {
	case most == 0:
		return errors.New("no trial was observed for the whole of --window; shorten that, or check --align, --from and --to")
	case least < most:
		k.account.use("%d to %d trials for each result", least, most)
	default:
		k.account.use("%s for each result", numberOf(most, "trial"))
	}
	if k.unobserved > 0 {
		k.account.leaveOut(numberOf(k.unobserved, "trial")+" over all cells", "not observed, or not chosen, for the whole window")
	}
	if k.atStart > 0 {
		k.warn("%s on the start of the window, which only includes its end; --edges start turns that round", numberOf(k.atStart, "spike"))
	}
	return nil
}
