package spikefile

import (
	"math"
	"slices"
	"strings"
	"testing"

	"spikesweep/internal/stats"
)

func TestASampleRateNeedNotBeWhole(t *testing.T) {
	// 390,625 samples at 24,414.0625 Hz last 16 s.
	trains, err := read("1\n390626\n", Options{SampleRate: 24414.0625})
	if err != nil || math.Abs(trains[0].Intervals[0]-16_000) > 1e-9 {
		t.Errorf("got %v, %v", trains, err)
	}
}

func TestAStretchIncludesItsStartButNotItsEnd(t *testing.T) {
	const times = "30\n60\n70\n90\n120\n"
	for from, to := range map[string]string{"60": "120", "1min": "2min", "60s": "120000ms"} {
		wantTrains(t, times, Options{Unit: "s", From: timeOf(from), To: timeOf(to)}, "[10000 20000]")
	}
}

func TestAGapCutsATrainIntoPiecesThatKeepTheirTimes(t *testing.T) {
	wantPieces := []stats.Piece{{First: 0, StartMS: 1000}, {First: 2, StartMS: 10_000}}
	for _, longest := range []string{"2", "2s", "2000ms"} {
		trains, err := read("1\n1.5\n3.5\n10\n11\n", Options{Unit: "s", MaxISI: timeOf(longest)})
		if err != nil || spell(trains) != "[500 2000 1000]" || !slices.Equal(trains[0].Pieces, wantPieces) {
			t.Errorf("--max-isi %s: got %+v, %v", longest, trains, err)
		}
	}
}

func TestRepeatsAreDroppedOnlyWhenAskedAndAreCounted(t *testing.T) {
	for text, o := range map[string]Options{
		"time_ms\n1\n1\n2\n4\n4\n":                {},
		"cell,time_ms\na,1\na,4\nb,1\nb,2\nb,4\n": {CellColumn: Pooled},
	} {
		if _, err := read(text, o); err == nil || !strings.Contains(err.Error(), "--drop-repeats") {
			t.Errorf("%q: got %v", text, err)
		}
		o.DropRepeats = true
		trains, account, err := Read("f", []byte(text), o)
		if err != nil || spell(trains) != "[1 2]" || !slices.Equal(account.Warnings, []string{"f: 2 repeated times are dropped"}) {
			t.Errorf("%q: got %s, %q, %v", text, spell(trains), account.Warnings, err)
		}
	}
}

func TestTimesAreSortedOnlyWhenAsked(t *testing.T) {
	const text = "cell,time_ms\na,4\nb,9\na,1\nb,5\na,2\n"
	if _, err := read(text, Options{}); err == nil || !strings.Contains(err.Error(), "\n  --sort ") {
		t.Errorf("got %v", err)
	}
	wantTrains(t, text, Options{Sort: true}, "a[1 2]b[4]")
}

func TestNoIntervalSpansAnotherCondition(t *testing.T) {
	const rows = "a,on,1\na,on,2\na,on,3\na,off,5\na,off,7\na,on,20\na,on,21\n"
	wantTrains(t, "cell,light,time_ms\n"+rows, Options{By: []string{"light"}}, "a[1 1 1]a[2]")
	wantTrains(t, "cell,condition,time_ms\n"+rows, Options{}, "a/on[1 1 1]a/off[2]")

	trains, account, err := Read("f", []byte("light,time_ms\non,1\non,3\non,5\noff,2\noff,4\noff,8\n"), Options{By: []string{"light"}})
	if spell(trains) != "[2 2][2 4]" || len(account.Warnings) != 1 || !strings.Contains(account.Warnings[0], "a clock of its own") {
		t.Errorf("got %s, %q, %v", spell(trains), account.Warnings, err)
	}
}
