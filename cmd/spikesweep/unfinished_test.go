package main

import (
	"strings"
	"testing"

	"spikesweep/internal/testkit"
)

func TestTheFinishedRowsOfAnUnfinishedRun(t *testing.T) {
	inNewFolder(t, "s.toml", "model = 'gamma'\nintervals = 300_000\nparams = { order = [1, 2, 3, 4], input_rate_hz = 100 }")
	call(t, 0, "", "run", "s.toml", "--out", "whole", "--format", "csv")
	whole := testkit.Read(t, "whole/summary.csv")
	rows := func(to string) (n int) {
		call(t, 0, "", "merge", "results/s", "--finished-to", to, "--format", "csv")
		for line := range strings.Lines(testkit.Read(t, to+"/summary.csv")) {
			if n++; !strings.Contains(whole, line) {
				t.Errorf("a whole run has no line %s", line)
			}
		}
		return n - 1
	}
	for _, shard := range []string{"0", "1", "2", "3", "4", "5", "6"} { // each row has three pieces
		call(t, 0, "", "run", "s.toml", "--shard", shard+"/8")
	}
	if n := rows("some"); n < 1 || n > 3 {
		t.Errorf("with a shard missing, %d of 4 rows are written", n)
	}
	call(t, 0, "", "run", "s.toml", "--shard", "7/8")
	if n := rows("all"); n != 4 {
		t.Errorf("with all shards, %d of 4 rows are written", n)
	}
	call(t, 2, "is not empty", "merge", "results/s", "--finished-to", "results/s")
}
