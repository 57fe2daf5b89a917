package spikefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MissingTrialChoices are what a trial may be for a cell that has no row in it.
var MissingTrialChoices = []string{countAsEmpty, skipMissing}

const (
	countAsEmpty = "empty"
	skipMissing  = "skip"
)

// cutOwnTrials takes the trials that the file itself tells apart.
func (k *cutter) cutOwnTrials(all []*series) error {
	zeroOf, err := k.zeros(all)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(all, func(s *series) bool { return s.trial != "" }) {
		return ask("--window needs trials, and the file shows none",
			answer{"--align FILE", "if a file, column or array has the time of each event"},
			answer{"--trial-column NAME", "if a column tells trials apart"},
			answer{"--trains trials", "if each line, column or array is a trial"})
	}
	if k.Restarts {
		k.doubt("a trial is only seen where the time goes back, so an empty one is missed, and two may be taken for one; a column of trials is safer")
	}
	plan := planOf(k.all, !k.trialsAreTimes)
	plan.ends = k.findEnds(plan)
	if plan.strays != nil && !k.trialsAreListed {
		k.warn("most trials have numbers, but %s counts as one too; if it is none, remove its rows", quotedFew(plan.strays))
	}
	for _, cell := range grouped(all, func(s *series) key { return key{cell: s.cell} }) {
		trials := slices.DeleteFunc(slices.Clone(cell), func(s *series) bool { return s.trial == "" })
		if !k.trialsAreListed {
			if trials, err = k.withMissing(cell[0].cell, trials, plan); err != nil {
				return err
			}
		}
		for _, s := range trials {
			t := k.row(s.key)
			switch zero := zeroOf(s); {
			case s.isUnlisted:
				k.cut(t, s, 0)
				t.Unlisted++
				t.MayLackTrials = plan.hasGaps
			case math.IsNaN(zero):
				k.unobserved++
			default:
				k.cut(t, s, zero)
			}
		}
	}
	k.noteUnlisted()
	return k.checkClocks(all)
}

// zeros returns what gives the t = 0 of a trial.
func (k *cutter) zeros(all []*series) (func(*series) float64, error) {
	var fixed Time
	switch {
	case k.zeroColumn != "":
		factor, err := k.perValue(wordsOf(k.zeroColumn).unit(), []float64{math.Inf(1)})
		return func(s *series) float64 { return s.zero * factor }, err
	case k.Align == startOfTrial && all[0].hasObserved:
		k.account.use("t = 0 at the start of each trial")
		return func(s *series) float64 {
			if len(s.observed) == 0 {
				return math.NaN()
			}
			return s.observed[0].from
		}, nil
	case k.Align != "" && fixed.Set(k.Align) != nil:
		return nil, fmt.Errorf("--align %s is no file, no time, and no column or array of this file; --dry-run without it names those", k.Align)
	case k.Align != "":
		k.account.use("t = 0 at %s in each trial", k.Align)
	}
	return func(*series) float64 { return fixed.in(k.scale, 0) }, nil
}

// checkClocks accounts for the spikes outside the window. It refuses trials that follow one another on one clock, and so mostly miss it.
func (k *cutter) checkClocks(all []*series) error {
	spikes, fired, followOn := 0, 0, true
	for _, cell := range grouped(all, func(s *series) key { return key{cell: s.cell} }) {
		_, err := onOneClock(cell)
		followOn = followOn && err == nil
		for _, s := range cell {
			spikes += len(s.values)
			fired += min(len(s.values), 1)
		}
	}
	hit := 0
	for _, t := range k.rows {
		spikes -= t.Spikes
		for _, trial := range t.Trials {
			hit += min(len(trial.SpikesMS), 1)
		}
	}
	if spikes > 0 {
		k.account.leaveOut(numberOf(spikes, "spike"), "outside the window")
	}
	const leastFired = 3
	if followOn && fired >= leastFired && 2*hit < fired && k.zeroColumn == "" && k.Align != startOfTrial {
		return errors.New("the trials follow one another on one clock, and most have no spike in --window; give --align the file, " +
			"or the column, that has the time of each trial's event; for Neo's trains --align " + startOfTrial + " takes their starts")
	}
	return nil
}

func (k *cutter) noteUnlisted() {
	unlisted := 0
	for i := range k.rows {
		if t := &k.rows[i]; t.Unlisted > 0 {
			unlisted += t.Unlisted
			t.Doubts = append(t.Doubts, fmt.Sprintf("%d of its trials have no row in the file, and count as empty", t.Unlisted))
		}
	}
	if unlisted > 0 {
		k.account.use("a cell's trial without a row counts as empty, %s in all", numberOf(unlisted, "time"))
	}
}
