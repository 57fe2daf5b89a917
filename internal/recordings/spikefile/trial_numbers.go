package spikefile

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A trialNumber is the name of a trial, cut about the number that counts it: "trial_7", or "7/2" for trial 7 of block 2.
type trialNumber struct {
	stem
	n int
}

type stem struct{ before, after string }

var endsInNumber = regexp.MustCompile(`^([^\d-]*)(\d{1,9})$`)

// numbersIn cuts those of some names that have a number in a part.
func numbersIn(trials []string, part int) map[string]trialNumber {
	found := map[string]trialNumber{}
	for _, trial := range trials {
		parts := strings.SplitAfter(trial, "/")
		if part >= len(parts) {
			continue
		}
		if match := endsInNumber.FindStringSubmatch(strings.TrimSuffix(parts[part], "/")); match != nil {
			n, _ := strconv.Atoi(match[2])
			before := strings.Join(parts[:part], "") + match[1]
			found[trial] = trialNumber{stem{before, trial[len(before)+len(match[2]):]}, n}
		}
	}
	return found
}

// trialNumbers cuts names at the part that has the most different numbers, and says how many those are.
func trialNumbers(trials []string) (best map[string]trialNumber, distinct int) {
	for part := range strings.Count(trials[0], "/") + 1 {
		numbers, values := numbersIn(trials, part), map[int]bool{}
		for _, number := range numbers {
			values[number.n] = true
		}
		if len(values) > distinct {
			best, distinct = numbers, len(values)
		}
	}
	return best, distinct
}

// withGapsFilled puts trials in order and adds those between them, if most have numbers. The strays that have none come last.
// Where the numbers start again, as in each block, each run is filled by itself.
func withGapsFilled(trials []string) (all, strays []string) {
	if len(trials) == 0 {
		return nil, nil
	}
	numbers, distinct := trialNumbers(trials)
	if 2*len(numbers) <= len(trials) {
		return trials, nil
	}
	var stems []stem
	runs := map[stem]map[int]string{}
	for _, trial := range trials {
		number, isNumbered := numbers[trial]
		if distinct == len(numbers) && stems != nil {
			number.stem = stems[0]
		}
		if !isNumbered || runs[number.stem][number.n] != "" {
			strays = append(strays, trial)
			continue
		}
		if runs[number.stem] == nil {
			stems = append(stems, number.stem)
			runs[number.stem] = map[int]string{}
		}
		runs[number.stem][number.n] = trial
	}
	for _, each := range stems {
		all = append(all, each.filled(runs[each])...)
	}
	return append(all, strays...), strays
}

// filled returns the trials of one run, from their names by number.
func (s stem) filled(names map[int]string) (all []string) {
	const mostFilled, mostForEach = 1_000_000, 1000
	numbers := slices.Sorted(maps.Keys(names))
	first, last := numbers[0], numbers[len(numbers)-1]
	gaps := last - first + 1 - len(numbers)
	if gaps <= min(mostFilled, mostForEach*len(numbers)) && !goInSteps(numbers) { // or else they are names, or times
		if first-1 <= gaps { // so the first few may well have been empty too
			first = min(first, 1)
		}
		numbers = nil
		for n := first; n <= last; n++ {
			numbers = append(numbers, n)
		}
	}
	for _, n := range numbers {
		all = append(all, cmp.Or(names[n], s.before+strconv.Itoa(n)+s.after))
	}
	return all
}

// goInSteps reports whether many numbers are all multiples of one step apart, as 10, 20 and 40 are.
func goInSteps(sorted []int) bool {
	const many = 12
	step := 0
	for _, n := range sorted {
		for rest := n - sorted[0]; rest != 0; {
			step, rest = rest, step%rest
		}
	}
	return len(sorted) >= many && step > 1
}
