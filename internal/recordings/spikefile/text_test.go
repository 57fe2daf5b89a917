package spikefile

import (
	"strings"
	"testing"
)

func TestEachSeparator(t *testing.T) {
	const table = "cell,time_ms\na,1\nb,2\na,4.5\nb,8\n"
	for _, separator := range []string{",", ";", "\t", "|", " ", "   "} {
		wantTrains(t, strings.ReplaceAll(table, ",", separator), Options{}, "a[3.5]b[6]")
	}
}

func TestATypesetMinusIsAMinus(t *testing.T) {
	wantTrains(t, "time_ms\n−1\n2\n", Options{}, "[3]")
}

func TestARateIsNotTakenForTimesInSeconds(t *testing.T) {
	if _, err := read("spikes per s\n1\n2\n", Options{}); err == nil || !strings.Contains(err.Error(), "the unit is not given") {
		t.Errorf("got %v", err)
	}
}

func TestAColumnForEachCell(t *testing.T) {
	for text, want := range map[string]string{
		"a;b\n0,5;1\n2;3,5\n4;\n": "a[1.5 2]b[2.5]", // decimal commas
		"a,b\n1,2\n3,5\n7,0\n":    "a[2 4]b[3]",     // padded with a zero
		"a,a\n1,8\n3,9\n7,\n":     "a[2 4]a_2[1]",   // two cells of one name
	} {
		wantTrains(t, text, milliseconds, want)
	}
}
