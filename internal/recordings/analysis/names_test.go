package analysis

import (
	"strings"
	"testing"

	"spikesweep/internal/recordings/spikefile"
)

func TestFilesOfOneNameKeepTheirFolders(t *testing.T) {
	for files, want := range map[string]string{
		"data/a.csv":            "7",
		"data/a.csv data/b.csv": "a/7 b/7",
		"data/rat1/units.csv data/rat2/units.csv data/b.csv": "rat1/units/7 rat2/units/7 b/7",
		"rat1/day1/phy rat1/day2/phy rat2/day1/phy":          "rat1/day1/phy/7 rat1/day2/phy/7 rat2/day1/phy/7",
		"a.csv old/a.csv": "a/7 old/a/7",
		"a.csv a.txt":     "a/7 a/7_2",
	} {
		var trains []spikefile.Train
		for file := range strings.FieldsSeq(files) {
			trains = append(trains, spikefile.Train{File: file, Cell: "7"})
		}
		var names []string
		for _, c := range nameCells(trains) {
			names = append(names, c.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: got %s", files, got)
		}
	}
}
