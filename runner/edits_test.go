package runner_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"spikesweep/internal/output/folder"
	"spikesweep/internal/testkit"
	"spikesweep/runner"
	"spikesweep/sweep"
)

func TestAnEditedFileJustRunsAndAnotherIsRefused(t *testing.T) {
	top := t.TempDir()
	try := func(name, drives string) (ran int, said string, err error) {
		s, err := sweep.Load(testkit.Write(t, top, name, cell+"tau_ms = 1\ndrive_mv = "+drives), sweep.Options{})
		testkit.Must(t, err)
		_, err = runner.Run(t.Context(), s, runner.Options{Dir: filepath.Join(top, "out"), Counted: func(n, _ int) { ran = n }, Warn: func(text string) { said += text }})
		return ran, said, err
	}
	for _, c := range []struct {
		name, drives string
		ran          int
		said         string
	}{
		{"a.toml", "[-61, -60]", 2, ""}, {"a.toml", "[-61, -59]", 1, "1 finished row(s), the first with drive_mv = -60, leave"},
		{"a.toml", "[-61, -60]", 0, "drive_mv = -59"}, {"b.toml", "[-61, -58]", 0, "another sweep file"}, {"b.toml", "[-61, -60, -58]", 1, ""},
	} {
		if ran, said, err := try(c.name, c.drives); ran != c.ran || !strings.Contains(fmt.Sprint(said, err), c.said) || c.said == "" && err != nil {
			t.Errorf("%v: ran %d, and said %q, %v", c, ran, said, err)
		}
	}
}

func TestAnEarlyMergeTakesNoLock(t *testing.T) {
	s, dir := testkit.Sweep(t, cell+"tau_ms = [1, 2]\ndrive_mv = -61"), t.TempDir()
	run(t, s, runner.Options{Dir: dir, Shard: 0, Shards: 2})
	held, _, err := folder.Lock(filepath.Join(dir, "checkpoints", "all.lock"), true, time.Second)
	testkit.Must(t, err)
	defer func() { _ = held.Close() }()
	if _, err := runner.Merge(t.Context(), runner.Options{Dir: dir}); err == nil || !strings.Contains(err.Error(), "1 of 2 shards") {
		t.Errorf("got %v", err)
	}
}

func TestTheGrantsOfOtherSchedulers(t *testing.T) {
	for _, name := range []string{"NSLOTS", "NCPUS", "PBS_NUM_PPN", "LSB_DJOB_NUMPROC"} {
		if t.Setenv(name, "1"); runner.Cores() != 1 {
			t.Errorf("%s is not respected", name)
		}
		t.Setenv(name, "")
	}
}
