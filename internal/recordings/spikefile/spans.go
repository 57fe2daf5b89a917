package spikefile

import (
	"cmp"
	"math"
	"slices"
)

// A span is a time from one moment to another, in the unit of the file. Both ends belong to it.
type span struct{ from, to float64 }

var always = span{math.Inf(-1), math.Inf(1)}

// of returns the times that lie in it, of some that are in order.
func (s span) of(times []float64) []float64 {
	start, _ := slices.BinarySearch(times, s.from)
	end, _ := slices.BinarySearch(times, math.Nextafter(s.to, math.Inf(1)))
	return times[start:end:end]
}

// united sorts spans, and joins those that touch.
func united(all []span) (joined []span) {
	for _, s := range slices.SortedFunc(slices.Values(all), func(a, b span) int { return cmp.Compare(a.from, b.from) }) {
		if last := len(joined) - 1; last >= 0 && s.from <= joined[last].to {
			joined[last].to = max(joined[last].to, s.to)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// outside returns all the time that united spans leave.
func outside(all []span) (rest []span) {
	from := always.from
	for _, s := range all {
		rest = append(rest, span{from, s.from})
		from = s.to
	}
	return append(rest, span{from, always.to})
}

// common returns the time that two lists of united spans share. It is never nil.
func common(a, b []span) []span {
	shared := []span{}
	for len(a) > 0 && len(b) > 0 {
		if both := (span{max(a[0].from, b[0].from), min(a[0].to, b[0].to)}); both.from < both.to {
			shared = append(shared, both)
		}
		if a[0].to < b[0].to {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return shared
}
