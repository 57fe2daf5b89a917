package spikefile

import (
	"errors"
	"fmt"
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

func TestASpreadsheetsErrorIsABlankAndNoComment(t *testing.T) {
	wantTrains(t, "a,b\n1,2\n3,5\n#N/A,9\n#DIV/0!,14\n", milliseconds, "a[2]b[3 4 5]")

	trains, account, err := Read("f", []byte("a,b\n1,2\n3,5\n#N/A,9\n7,14\n8,\n"), milliseconds)
	if spell(trains) != "a[2 1]b[3 4 5]" || len(account.Warnings) != 1 || !strings.Contains(account.Warnings[0], `line 4: "a" has no number`) {
		t.Errorf("got %s, %q, %v", spell(trains), account.Warnings, err)
	}
}

func TestColumnsThatHoldNoTimesAreSetAside(t *testing.T) {
	for _, text := range []string{
		"a,note,b\n1.5,fine,2\n3.5,,5\n7.5,odd,\n",
		"Rat 3,day,12\n\na,b\n1.5,2\n3.5,5\n7.5,\n",
		"a,b,note\n-,-,\n1.5,2,fine\n3.5,5,\n7.5,,\n",
		"row,a,b\n1,1.5,2\n2,3.5,5\n3,7.5,\n",
		",a,b,\n4,1.5,2,\n8,3.5,5,\n9,7.5,,\n",
	} {
		wantTrains(t, text, milliseconds, "a[2 4]b[3]")
	}
	wantTrains(t, "0,1\n10,20\n30,50\n70,\n", milliseconds, "0[20 40]1[30]")
}

func TestALineForEachTrain(t *testing.T) {
	lines := Options{Unit: "ms", Layout: "lines"}
	for text, want := range map[string]string{
		"\n5 6 8\n\n\n2 4\n":                   "1[]2[1 2]3[]4[]5[2]",
		"# made up\n\n5 6 8\nNaN\n2 4\n":       "1[1 2]2[]3[2]",
		"5 6 8\n\n2 4\n\n1 2\n\n":              "1[1 2]2[2]3[1]",
		"5.5\n2.5,4.5\n7.5\n1.5\n":             "1[]2[2]3[]4[]",
		"-3,-1,0\n-2,4,0\n":                    "1[2]2[6]",
		"-3,-1,0\n-2,4,5\n":                    "1[2 1]2[6 1]",
		"a,5,6,8\nb\nc,2,4\n":                  "a[1 2]b[]c[2]",
		"3 5.5 6.5 8.5\n7 7.5\n12 20.5 24.5\n": "3[1 2]7[]12[4]",
	} {
		wantTrains(t, text, lines, want)
	}
	lines.Trains = "trials"
	wantTrains(t, "5 6 8\n\n2 4\n", lines, "[1 2 2]")
	wantTrains(t, "a,5,6,8\nb,1,5\na,2,4\n", lines, "a[1 2 2]b[4]")
}

func TestATableWithoutLineEnds(t *testing.T) {
	wantTrains(t, "a\tb\t1\t5\t2\t7\t4\t\t", milliseconds, "a[1 2]b[2]")

	const either = "a\tb\t1\t2\t4\t8"
	if _, err := read(either, milliseconds); err == nil || !strings.Contains(err.Error(), "--layout columns") {
		t.Errorf("got %v", err)
	}
	wantTrains(t, either, Options{Unit: "ms", Layout: "columns"}, "a[3]b[6]")
	wantTrains(t, either, Options{Unit: "ms", Layout: "lines"}, "a/b[1 2 4]")
}

func TestABlockForEachTrain(t *testing.T) {
	for text, want := range map[string]string{
		"Rig 2\ncell a\n1\n2\n4\ncell b\n3\n7\n":                "cell a[1 2]cell b[4]",
		"# a\n1\n2\n4\n# b\n3\n7\n":                             "a[1 2]b[4]",
		"1\n2\n4\n\n3\n7\n":                                     "1[1 2]2[4]",
		"t,peak\n1,9.5\n2,8.5\n4,7.5\nt,peak\n3,9.25\n7,8.25\n": "1[1 2]2[4]",
	} {
		if _, err := read(text, milliseconds); err == nil || !strings.Contains(err.Error(), "--layout blocks ") {
			t.Errorf("%q: got %v", text, err)
		}
		wantTrains(t, text, Options{Unit: "ms", Layout: "blocks"}, want)
		wantTrains(t, text, Options{Unit: "ms", Layout: "blocks", Trains: "trials"}, "[1 2 4]")
	}
}

// As columns, these lines would be 10¹⁰ blanks.
func TestALongLineBelowManyShortOnes(t *testing.T) {
	const many = 100_000
	text := []byte(strings.Repeat("1 3\n", many))
	for i := range many {
		text = fmt.Appendf(text, "%d ", i+1)
	}
	trains, err := read(string(text), Options{Unit: "ms", Layout: "lines"})
	if err != nil || len(trains) != many+1 || trains[many].Spikes != many {
		t.Errorf("got %d trains, %v", len(trains), err)
	}
	if _, err := read(string(text), Options{Unit: "ms", Layout: "columns"}); !errors.Is(err, errManyBlanks) {
		t.Errorf("got %v", err)
	}
}
