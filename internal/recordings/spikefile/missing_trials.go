package spikefile

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A table with a row for each spike has none for a trial in which a cell was silent. Such trials are found from those of other cells, and from their numbers.

// A plan is the trials of a whole file.
type plan struct {
	// trials are in order, and conditions are all that occur.
	trials, conditions []string
	// conditionOf has that of each trial on which all cells agree.
	conditionOf map[string]string
	// countsWithinConditions says that each condition has a trial of every number.
	countsWithinConditions bool
	// ends has, for a condition that had fewer such trials than the others, how many.
	ends map[string]int
	// hasGaps says that no cell has a row in some of the trials.
	hasGaps bool
	// strays are the few trials that have names, where the others have numbers.
	strays []string
}

// planOf finds it. areCounted says that the names of the trials may be their numbers.
func planOf(all []*series, areCounted bool) plan {
	p := plan{conditionOf: map[string]string{}}
	trials, conditions, ofCell, disputed := numbering{}, numbering{}, numbering{}, false
	for _, s := range all {
		if s.trial == "" {
			continue
		}
		if trials.of(key{trial: s.trial}) == len(p.trials) {
			p.trials = append(p.trials, s.trial)
			p.conditionOf[s.trial] = s.condition
		}
		if conditions.of(key{condition: s.condition}) == len(p.conditions) {
			p.conditions = append(p.conditions, s.condition)
		}
		before := len(ofCell)
		isAgain := ofCell.of(key{cell: s.cell, trial: s.trial}) < before
		p.countsWithinConditions = p.countsWithinConditions || isAgain
		disputed = disputed || p.conditionOf[s.trial] != s.condition
	}
	if disputed {
		clear(p.conditionOf)
	}
	p.countsWithinConditions = p.countsWithinConditions || len(p.conditions) == 1
	if areCounted {
		p.trials, p.strays = withGapsFilled(p.trials)
	}
	p.hasGaps = len(p.trials) > len(trials)
	return p
}

// findEnds looks for conditions whose trials stop sooner than those of others, as the rare stimulus of an oddball design does.
func (k *cutter) findEnds(p plan) (ends map[string]int) {
	if !p.countsWithinConditions || k.trialsAreListed || k.MissingTrials == skipMissing {
		return nil
	}
	places := numbering{}
	for _, trial := range p.trials {
		places.of(key{trial: trial})
	}
	ends = map[string]int{}
	for _, group := range grouped(k.all, func(s *series) key { return key{condition: s.condition} }) {
		listed, end := map[string]bool{}, 0
		for _, s := range group {
			if place, isTrial := places[key{trial: s.trial}]; isTrial {
				listed[s.trial] = true
				end = max(end, place+1)
			}
		}
		chance := 1.0 // that as many trials, placed at random, would all come so early
		for i := range len(listed) {
			chance *= float64(end-i) / float64(len(p.trials)-i)
		}
		const unlikely, doubtful = 1e-4, 0.05
		problem := fmt.Sprintf("the condition %s has no row after trial %d of %d", quoted(strings.ReplaceAll(group[0].condition, conditionMark, "/")), end, len(p.trials))
		if chance < unlikely {
			ends[group[0].condition] = end
			k.warn("%s, and is taken to have had no more; if it had, add a row with a blank time for each", problem)
		} else if chance < doubtful {
			k.warn("%s, and the rest count as empty; if they were not run, give each trial that was a row, and give --missing-trials skip", problem)
		}
	}
	return ends
}

// withMissing returns a cell's trials in the order of the plan, with an empty one for each in which it has no row.
func (k *cutter) withMissing(cell string, listed []*series, p plan) (all []*series, _ error) {
	byTrial := map[string][]*series{}
	for _, s := range listed {
		byTrial[s.trial] = append(byTrial[s.trial], s)
	}
	var unknown []string
	for i, trial := range p.trials {
		all = append(all, byTrial[trial]...)
		conditions := p.conditions
		if condition, isKnown := p.conditionOf[trial]; isKnown && !p.countsWithinConditions {
			conditions = []string{condition}
		} else if !p.countsWithinConditions {
			conditions = nil
		}
		if conditions == nil && byTrial[trial] == nil {
			unknown = append(unknown, trial)
		}
		for _, condition := range conditions {
			if end, isShort := p.ends[condition]; isShort && i >= end {
				continue
			}
			if k.MissingTrials != skipMissing && !slices.ContainsFunc(byTrial[trial], func(s *series) bool { return s.condition == condition }) {
				all = append(all, &series{key: key{cell, condition, trial}, observed: []span{always}, isUnlisted: true})
			}
		}
	}
	switch {
	case k.MissingTrials == skipMissing:
		k.account.use("only the trials in which a cell has a row")
		return all, nil
	case unknown != nil:
		return nil, fmt.Errorf("%s has no row in the trials %s, so their condition is not known, and they cannot be counted as empty; "+
			"add a row with a blank time for each, or if they were not run give --missing-trials skip", cellTitle(cell), fewListed(unknown))
	case k.MissingTrials == countAsEmpty:
		return all, nil
	}
	for _, row := range grouped(all, (*series).cellAndCondition) {
		if err := k.checkMissing(row); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func cellTitle(cell string) string {
	if cell == "" {
		return "the cell"
	}
	return "cell " + quoted(cell)
}

// checkMissing asks, or warns, if a cell is unlikely to have been silent in the trials of a condition that it has no row in.
func (k *cutter) checkMissing(trials []*series) error {
	var listed, spikes, run, longestRun float64
	for _, s := range trials {
		run++
		if !s.isUnlisted {
			listed++
			spikes += float64(len(s.values))
			run = 0
		}
		longestRun = max(longestRun, run)
	}
	const (
		// A Poisson count with a mean of lively is 0 once in 150 times.
		lively = 5
		// unlikely bounds the chance of so long a run of empty trials, were they placed at random.
		unlikely = 1e-5
	)
	total := float64(len(trials))
	isLively := listed > 0 && listed < total && spikes >= lively*listed
	hasStopped := (listed+1)*math.Pow(1-longestRun/total, listed) < unlikely && listed > 0
	problem := fmt.Sprintf("%s has no row in %.0f of %.0f trials, and %.3g spikes in each of the others", cellTitle(trials[0].cell), total-listed, total, spikes/listed)
	if hasStopped || isLively && 2*listed < total {
		return ask(problem, answer{"--missing-trials empty", "if it was silent in those"}, answer{"--missing-trials skip", "if it was not recorded in those"})
	}
	if isLively && k.livelyWarnings < mostNamed {
		k.livelyWarnings++
		k.warn("%s; they count as empty. If it was not recorded in them, give --missing-trials skip", problem)
	}
	return nil
}
