package sweep_test

import (
	"strings"
	"testing"

	"spikesweep/internal/testkit/plain"
	"spikesweep/sweep"
)

func TestPointsThatAreWrittenInTheSweep(t *testing.T) {
	const head = "model = 'gamma'\nparams = { input_rate_hz = 5 }\n"
	dir := t.TempDir()
	plain.Write(t, dir, "p.csv", "name,order,input_rate_hz\na,1,\nb,2.5,70\n")
	inFile, err := sweep.Parse("s", []byte(head+"points = 'p.csv'"), sweep.Options{Dir: dir})
	plain.Must(t, err)
	written, err := sweep.Parse("s", []byte(head+"[points]\nname = ['a', 'b']\norder = [1, 2.5]\ninput_rate_hz = [nan, 70]"), sweep.Options{})
	plain.Must(t, err)
	for row := range 2 {
		if got, want := written.Point(row).ID, inFile.Point(row).ID; got != want || written.Len() != 2 {
			t.Errorf("row %d of %d is %s, want %s", row, written.Len(), got, want)
		}
	}
	for points, want := range map[string]string{
		"order = [1, 2]\ninput_rate_hz = [3]": "points.input_rate_hz: every column must be a list",
		"order = [1, -2]":                     "[points], row 2",
		"ordr = [1]":                          "order",
		"":                                    "give it from 1",
	} {
		if _, err := sweep.Parse("s", []byte(head+"[points]\n"+points), sweep.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", points, err)
		}
	}
}
