package main

import (
	"image/png"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
)

// It runs the commands that the example itself gives.
func TestFromARecordingToMatchedCells(t *testing.T) {
	example := call(t, 0, "", "example", "match_cell")
	inNewFolder(t, "match_cell.toml", example, "match_recording.toml", call(t, 0, "", "example", "match_recording"))
	for line := range strings.Lines(example) {
		if command, is := strings.CutPrefix(line, "#   spikesweep "); is {
			call(t, 0, "Wrote:", strings.Fields(command)...)
		}
	}
	found, recorded, again := testkit.RowsOfFile(t, "results/match_cell_match/match.parquet"), testkit.Rows(t, "results/cells"), testkit.Rows(t, "results/matched")
	for _, truth := range testkit.Rows(t, "results/match_recording") {
		name := truth.Value("point")
		cell := testkit.Where(found, "case", name)[0]
		cell.Is("status", "ok")
		for _, param := range []string{"mu", "sigma", "jump"} {
			cell.Agrees(param, truth.Get(param))
		}
		for _, column := range []string{"rate_hz", "cv", "serial_corr_1"} {
			data := testkit.Where(recorded, "case", name)[0]
			testkit.Where(again, "case", name)[0].Near(column, data.Get(column), 1.5*data.SE(column))
		}
	}
	if _, err := png.Decode(strings.NewReader(testkit.Read(t, "results/match_cell_match/match.png"))); err != nil {
		t.Error(err)
	}
}
