package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// cutAtEvents cuts a trial about each event from each cell's whole recording.
func (k *cutter) cutAtEvents(all []*series) error {
	factor, err := k.perValue(k.events.unit, k.events.times)
	if err != nil {
		return err
	}
	var zeros []float64
	var conditions []string
	for i, at := range k.events.times {
		if isFinite(at) {
			zeros = append(zeros, at*factor)
			conditions = append(conditions, k.events.conditions[i])
		}
	}
	if blank := len(k.events.times) - len(zeros); blank > 0 {
		k.account.leaveOut(numberOf(blank, "event"), "no time")
	}
	if zeros == nil {
		return fmt.Errorf("%s has no time of an event; give --align others", k.events.title)
	}
	k.account.use("t = 0 at the %s of %s, in %s", numberOf(len(zeros), "event"), k.events.title, cmp.Or(k.events.unit, k.AlignUnit, "the spikes' unit"))
	var cells []*series
	for _, group := range grouped(all, func(s *series) key { return key{cell: s.cell} }) {
		whole, err := onOneClock(group)
		if err != nil {
			return err
		}
		cells = append(cells, whole)
	}
	if err := k.checkEvents(slices.Sorted(slices.Values(zeros)), cells); err != nil {
		return err
	}
	for _, s := range cells {
		for i, zero := range zeros {
			k.cut(k.row(key{cell: s.cell, condition: conditions[i]}), s, zero)
		}
	}
	return nil
}

// onOneClock joins the series of a cell, which must follow one another.
func onOneClock(group []*series) (*series, error) {
	if len(group) == 1 {
		return group[0], nil
	}
	whole := &series{key: key{cell: group[0].cell}, hasObserved: group[0].hasObserved}
	for _, s := range group {
		whole.observed = append(whole.observed, s.observed...)
	}
	whole.observed = united(whole.observed)
	fired := slices.DeleteFunc(slices.Clone(group), func(s *series) bool { return len(s.values) == 0 })
	slices.SortFunc(fired, func(a, b *series) int { return cmp.Compare(a.values[0], b.values[0]) })
	for _, s := range fired {
		if n := len(whole.values); n > 0 && s.values[0] <= whole.values[n-1] {
			return nil, errors.New("the time starts again in each trial, so events on one clock cannot be placed; " +
				"leave out --align, or give it a time within the trial, as in --align 200ms, or a column that has one for each")
		}
		whole.values = append(whole.values, s.values...)
	}
	return whole, nil
}

// checkEvents holds events, which are in order, against the spikes of all cells. A wrong unit shows here.
func (k *cutter) checkEvents(zeros []float64, cells []*series) error {
	const rounding = 1e-6 // ms
	overlaps := 0
	for i := 1; i < len(zeros); i++ {
		if k.extent(zeros[i], -rounding).from < k.extent(zeros[i-1], -rounding).to {
			overlaps++
		}
	}
	if overlaps > 0 {
		k.doubt("%d of %d trials overlap the one before, so they share spikes, and the error bars are too narrow; shorten --window, or check --align-unit", overlaps, len(zeros))
	}
	spikes, firing := 0, span{math.Inf(1), math.Inf(-1)}
	for _, s := range cells {
		spikes += len(s.values)
		if len(s.values) > 0 {
			firing = span{min(firing.from, s.values[0]), max(firing.to, s.values[len(s.values)-1])}
		}
	}
	// So many of the mean wait between spikes do not pass in silence by chance.
	const waits, leastSpikes = 20, 20
	if spikes < leastSpikes || cells[0].hasObserved {
		return nil
	}
	margin := waits * (firing.to - firing.from) / float64(spikes)
	beyond := 0
	for _, zero := range zeros {
		trial := k.extent(zero, 0)
		isChosen := trial.from >= k.From.in(k.scale, always.from) && trial.to <= k.To.in(k.scale, always.to)
		if isChosen && (trial.from > firing.to+margin || trial.to < firing.from-margin) {
			beyond++
		}
	}
	where := fmt.Sprintf("%d of %d events lie far outside the spikes, which run from %.6g to %.6g s", beyond, len(zeros), firing.from*k.scale/1000, firing.to*k.scale/1000)
	if beyond == len(zeros) {
		return errors.New(where + "; give their unit with --align-unit, or put them on the spikes' clock")
	}
	if beyond > 0 {
		k.doubt("%s, and count as empty trials; if nothing was recorded then, give --from or --to", where)
	}
	return nil
}
