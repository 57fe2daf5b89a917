package runner_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"spikesweep/internal/message"
	"spikesweep/internal/testkit"
	"spikesweep/runner"
	"spikesweep/runner/internal/checkpoint"
	"spikesweep/sweep"
)

func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "30")
}

const mixed = `
model = "dead_time"
intervals = 700_000
[params]
input_rate_hz = [50, 100]
dead_time_ms = 5
[measure]
keep_intervals = 10
[[case]]
name = "long"
[[case]]
name = "precise"
precision = 0.003
params = { input_rate_hz = 70 }
[[case]]
name = "silent"
params = { input_rate_hz = 1e-9 }
[[case]]
name = "solved"
solve = { param = "dead_time_sd_ms", mean_isi_ms = 27 }
params = { input_rate_hz = 50 }
[[case]]
name = "twin of long"
params = { input_rate_hz = 50 }
`

type counts struct{ Ran, Reused int }

func run(t *testing.T, s *sweep.Sweep, o runner.Options) (report counts) {
	t.Helper()
	o.Counted = func(ran, reused int) { report = counts{ran, reused} }
	_, err := runner.Run(t.Context(), s, o)
	testkit.Must(t, err)
	return report
}

func unbroken(t *testing.T, s *sweep.Sweep) map[string]string {
	dir := t.TempDir()
	run(t, s, runner.Options{Dir: dir})
	return testkit.Tables(t, dir)
}

func sameTables(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	if !maps.Equal(testkit.Tables(t, dir), want) {
		t.Error("the tables are not those of an unbroken run")
	}
}

// interrupt runs until so many reports of progress have come.
func interrupt(s *sweep.Sweep, o runner.Options, after int) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	o.Progress = func(float64) {
		if after--; after == 0 {
			cancel()
		}
	}
	if _, err := runner.Run(ctx, s, o); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

func TestAnyHistoryOfRunsGivesTheSameTables(t *testing.T) {
	s := testkit.Sweep(t, mixed)
	want := unbroken(t, s)
	rapid.Check(t, func(r *rapid.T) {
		o := runner.Options{Dir: t.TempDir()}
		for range rapid.IntRange(1, 5).Draw(r, "runs") {
			o.Workers, o.Shards = rapid.IntRange(1, 3).Draw(r, "workers"), rapid.IntRange(0, 5).Draw(r, "shards")
			o.Shard = rapid.IntRange(0, max(o.Shards-1, 0)).Draw(r, "shard")
			testkit.Must(t, interrupt(s, o, rapid.IntRange(1, 8).Draw(r, "after")))
		}
		for o.Shard = range max(o.Shards, 1) {
			run(t, s, o)
		}
		_, err := runner.Merge(t.Context(), runner.Options{Dir: o.Dir})
		if err != nil || !maps.Equal(testkit.Tables(t, o.Dir), want) {
			r.Fatal("the tables differ: ", err)
		}
	})
}

func TestWorkWithinAPointIsKept(t *testing.T) {
	s, o := testkit.Sweep(t, "model = 'gamma'\nintervals = 2e6\nparams = { order = 2, input_rate_hz = 50 }"), runner.Options{Dir: t.TempDir(), Workers: 1}
	for done := 1; done <= 3; done++ {
		testkit.Must(t, interrupt(s, o, 4))
		if status, err := runner.Survey(t.Context(), o.Dir); err != nil || status.Done != float64(done)/4 {
			t.Fatalf("after %d times 4 of 16 chunks: %+v, %v", done, status, err)
		}
	}
}

func TestAnEditRunsOnlyWhatIsNew(t *testing.T) {
	o := runner.Options{Dir: t.TempDir()}
	run(t, testkit.Sweep(t, mixed), o)
	edited := testkit.Sweep(t, mixed, "params.input_rate_hz=[100, 75, 50.0]", "case.long.name=renamed")
	if report := run(t, edited, o); report.Ran != 1 || report.Reused != 6 {
		t.Errorf("got %+v", report)
	}
	sameTables(t, o.Dir, unbroken(t, edited))
}

func TestFinishedRowsAreNotDroppedUnasked(t *testing.T) {
	for _, edit := range []string{"seed=1", "intervals=5000", "measure.serial_lags=2", "measure.keep_intervals=0", "params.input_rate_hz=50"} {
		o := runner.Options{Dir: t.TempDir()}
		run(t, testkit.Sweep(t, mixed, "intervals=4000"), o)
		before, edited := testkit.Tables(t, o.Dir), testkit.Sweep(t, mixed, "intervals=4000", edit)
		for _, shards := range []int{0, 2} {
			if _, err := runner.Run(t.Context(), edited, runner.Options{Dir: o.Dir, Shards: shards}); !message.IsInput(err) || !strings.Contains(err.Error(), "set Options.Fresh") {
				t.Errorf("%s: got %v", edit, err)
			}
		}
		sameTables(t, o.Dir, before)
		o.Fresh = true
		run(t, edited, o)
		sameTables(t, o.Dir, unbroken(t, edited))
	}
}

func TestTablesWithoutCheckpointsAreNotDroppedEither(t *testing.T) {
	o := runner.Options{Dir: t.TempDir()}
	run(t, testkit.Sweep(t, mixed, "intervals=100"), o)
	testkit.Must(t, os.RemoveAll(filepath.Join(o.Dir, "checkpoints")))
	if _, err := runner.Run(t.Context(), testkit.Sweep(t, mixed, "intervals=200"), o); !message.IsInput(err) {
		t.Errorf("got %v", err)
	}
	run(t, testkit.Sweep(t, mixed, "intervals=100"), o)
}

func TestDamageCostsOnlyTheRowsThatItHits(t *testing.T) {
	s := testkit.Sweep(t, "model = 'gamma'\nintervals = 500\nreplicates = 10\nparams = { order = 2, input_rate_hz = 50 }")
	var warnings []string
	o := runner.Options{Dir: t.TempDir(), Warn: func(message string) { warnings = append(warnings, message) }}
	run(t, s, o)
	want, dir := testkit.Tables(t, o.Dir), filepath.Join(o.Dir, "checkpoints")
	whole := testkit.Read(t, filepath.Join(dir, "all.rows"))
	for i := range 40 {
		data := []byte(whole)
		switch {
		case i < 30: // each byte of the first record's frame and head
			data[i] ^= 0x10
		case i < 37:
			data[len(data)*(i-29)/8] ^= 1
		default:
			data = data[:len(data)-(i-36)*100]
		}
		testkit.Write(t, dir, "all.rows", string(data))
		warnings = nil
		if report := run(t, s, o); report.Ran != 1 || len(warnings) != 1 || !strings.Contains(warnings[0], "torn or corrupt") {
			t.Errorf("damage %d: got %+v and %q", i, report, warnings)
		}
		sameTables(t, o.Dir, want)
	}
}

func TestASecondRunIsRefused(t *testing.T) {
	s := testkit.Sweep(t, mixed, "intervals=1000")
	for _, c := range []struct {
		first, second [2]int
		refused       bool
	}{{[2]int{0, 0}, [2]int{0, 0}, true}, {[2]int{0, 2}, [2]int{0, 2}, true}, {[2]int{0, 2}, [2]int{0, 0}, true}, {[2]int{0, 2}, [2]int{1, 2}, false}} {
		dir, tried := t.TempDir(), false
		run(t, s, runner.Options{Dir: dir, Shard: c.first[0], Shards: c.first[1], Progress: func(float64) {
			if !tried {
				tried = true
				_, err := runner.Run(t.Context(), s, runner.Options{Dir: dir, Shard: c.second[0], Shards: c.second[1], Fresh: true})
				if c.refused != (err != nil && strings.Contains(err.Error(), "already running")) {
					t.Errorf("%v: got %v", c, err)
				}
			}
		}})
	}
}

func TestShardsInFoldersThatAreCopiedTogether(t *testing.T) {
	const shards = 12 // more than there are rows
	s, joined := testkit.Sweep(t, mixed), t.TempDir()
	for shard := range shards {
		dir := t.TempDir()
		if report := run(t, s, runner.Options{Dir: dir, Shard: shard, Shards: shards}); report.Ran == 0 {
			t.Errorf("shard %d had no work", shard)
		}
		testkit.Must(t, os.MkdirAll(filepath.Join(joined, "checkpoints"), 0o777))
		files, _ := filepath.Glob(filepath.Join(dir, "checkpoints", "*"))
		for _, path := range files {
			testkit.Write(t, filepath.Join(joined, "checkpoints"), filepath.Base(path), testkit.Read(t, path))
		}
		_, err := runner.Merge(t.Context(), runner.Options{Dir: joined})
		if shard == 8 && (err == nil || !strings.Contains(err.Error(), "unfinished: 9-11;")) || shard == shards-1 && err != nil {
			t.Errorf("after shard %d: %v", shard, err)
		}
	}
	sameTables(t, joined, unbroken(t, s))
	if files, _ := os.ReadDir(filepath.Join(joined, "checkpoints")); len(files) > 2*shards+4 {
		t.Errorf("there are %d files", len(files))
	}
}

func TestSlowPointsAreSpreadOverTheShards(t *testing.T) {
	// Every eighth row has the slow value, in step with the number of shards.
	const shards, slowRows = 8, 64
	s := testkit.Sweep(t, fmt.Sprintf("model = 'gamma'\nintervals = 1\n[params]\norder = { from = 1, to = %d, step = 1 }\n"+
		"input_rate_hz = { from = 10, to = 80, step = 10 }", slowRows))
	onlySlow := testkit.Sweep(t, s.Grid().Text, "params.input_rate_hz=10")
	var slow []int
	dir := t.TempDir()
	run(t, onlySlow, runner.Options{Dir: dir})
	for shard := range shards {
		report := run(t, s, runner.Options{Dir: dir, Shard: shard, Shards: shards})
		if slow = append(slow, report.Reused); report.Ran+report.Reused != slowRows {
			t.Errorf("shard %d got %+v", shard, report)
		}
	}
	if slices.Max(slow) > 2*slowRows/shards {
		t.Errorf("the shards got %v slow rows", slow)
	}
}

func TestOtherPeoplesFilesAreLeftAlone(t *testing.T) {
	s := testkit.Sweep(t, mixed, "intervals=100")
	for name, inTheWay := range map[string]bool{"summary.parquet": true, "sweep.toml": true, "summary.csv": false, "notes.txt": false, "checkpoints/model.rows": false} {
		dir := t.TempDir()
		testkit.Must(t, os.Mkdir(filepath.Join(dir, "checkpoints"), 0o777))
		path := testkit.Write(t, dir, name, "mine")
		_, err := runner.Run(t.Context(), s, runner.Options{Dir: dir, Fresh: true})
		if inTheWay != message.IsInput(err) || testkit.Read(t, path) != "mine" {
			t.Errorf("%s: got %v", name, err)
		}
	}
	o := runner.Options{Dir: t.TempDir()}
	run(t, s, o)
	testkit.Write(t, o.Dir, "sweep.toml", s.Grid().Text+"# my edit")
	if _, err := runner.Run(t.Context(), s, o); !message.IsInput(err) {
		t.Errorf("an edited copy of the sweep: got %v", err)
	}
}

// A copy of the folder in mid-run is what kill -9 would leave.
func TestWorkIsSavedWithoutBeingAsked(t *testing.T) {
	runner.SaveEvery(t, time.Millisecond)
	s := testkit.Sweep(t, "model = 'gamma'\nintervals = 2e6\nparams = { order = 2, input_rate_hz = 50 }")
	dir, killed, copied := t.TempDir(), t.TempDir(), false
	run(t, s, runner.Options{Dir: dir, Workers: 1, Progress: func(done float64) {
		for try := 0; done > 0.5 && !copied && try < 1000; try++ {
			time.Sleep(10 * time.Millisecond)
			if data, err := os.ReadFile(filepath.Join(dir, "checkpoints", "all.underway")); err == nil {
				testkit.Must(t, checkpoint.Layout{Sweep: s.Grid().Text}.Remember(killed))
				testkit.Write(t, filepath.Join(killed, "checkpoints"), "all.underway", string(data))
				copied = true
			}
		}
	}})
	if status, err := runner.Survey(t.Context(), killed); err != nil || status.Done == 0 {
		t.Errorf("got %+v, %v", status, err)
	}
	run(t, s, runner.Options{Dir: killed})
	sameTables(t, killed, testkit.Tables(t, dir))
}
