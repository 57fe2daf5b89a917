package runner_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/models"
	"spikesweep/runner"
	"spikesweep/sweep"
)

const quick = "model = 'gamma'\nintervals = 1000\nplot = []\nparams = { order = [1, 2], input_rate_hz = 100 }"

func TestAProgramCanPredictShardSurveyMergeAndRead(t *testing.T) {
	s, err := sweep.Parse("f", []byte("model = 'jitter'\nintervals = 1000\nparams = { period_ms = [10, 20, 30] }"), sweep.Options{Models: []models.Model{jitter}})
	testkit.Must(t, err)
	if e, err := runner.Predict(t.Context(), s); err != nil || e.Tried != 3 || e.Intervals != 3000 || !(e.Seconds > 0) {
		t.Errorf("got %+v, %v", e, err)
	}
	dir := t.TempDir()
	run(t, s, runner.Options{Dir: dir, Shard: 1, Shards: 3})
	if status, err := runner.Survey(t.Context(), dir, jitter); err != nil || status.RowsDone != 1 || !slices.Equal(status.Missing, []int{0, 2}) {
		t.Errorf("got %+v, %v", status, err)
	}
	if _, err := runner.Merge(t.Context(), runner.Options{Dir: dir}, jitter); err == nil || runner.IsInput(err) {
		t.Errorf("a merge that comes too soon: got %v", err)
	}
	run(t, s, runner.Options{Dir: dir, Shard: 0, Shards: 3})
	run(t, s, runner.Options{Dir: dir, Shard: 2, Shards: 3})
	paths, err := runner.Merge(t.Context(), runner.Options{Dir: dir, Format: "csv"}, jitter)
	if err != nil || paths[0] != filepath.Join(dir, "summary.csv") {
		t.Fatalf("got %v, %v", paths, err)
	}
	bins, err := runner.Table(dir, "isi_histogram")
	testkit.Must(t, err)
	total := 0.0
	for _, bin := range bins {
		total += bin["count"].(float64)
	}
	if total != 3000 {
		t.Errorf("the histograms hold %v intervals", total)
	}
	if _, err := runner.Table(dir, "isi_histogrm"); !runner.IsInput(err) || !strings.Contains(err.Error(), `did you mean "isi_histogram"`) {
		t.Errorf("got %v", err)
	}
}

func TestAProgramCanSubmit(t *testing.T) {
	self, err := os.Executable()
	testkit.Must(t, err)
	t.Setenv("PATH", "")
	o := runner.Options{Dir: filepath.Join(t.TempDir(), "out"), Shards: 2}
	sent, err := runner.Submit(t.Context(), testkit.Sweep(t, quick), o, runner.Job{Program: self, Partition: "short", DryRun: true})
	if err != nil || len(sent.Calls) != 2 || !strings.Contains(sent.Calls[0], "--partition=short --array=0-1") {
		t.Errorf("got %+v, %v", sent, err)
	}
	if _, err := runner.Submit(t.Context(), testkit.Sweep(t, quick), o, runner.Job{}); !runner.IsInput(err) || !strings.Contains(err.Error(), "Job.Program") {
		t.Errorf("without the command: got %v", err)
	}
}

func TestErrorsNameNoFlag(t *testing.T) {
	ctx, dir, empty, taken := t.Context(), t.TempDir(), t.TempDir(), t.TempDir()
	s := testkit.Sweep(t, quick)
	run(t, s, runner.Options{Dir: dir})
	failure := func(_ any, err error) error { return err }
	for _, err := range []error{
		failure(runner.Run(ctx, testkit.Sweep(t, quick, "seed=1"), runner.Options{Dir: dir})),
		failure(runner.Run(ctx, s, runner.Options{Dir: testkit.Write(t, taken, "summary.parquet", "mine")})),
		failure(runner.Run(ctx, s, runner.Options{Dir: taken})),
		failure(runner.Merge(ctx, runner.Options{Dir: empty})),
		failure(runner.Summary(empty)),
		failure(runner.Submit(ctx, s, runner.Options{Dir: empty}, runner.Job{})),
		failure(sweep.Parse("f", []byte(quick), sweep.Options{Set: []string{"seed=-1"}})),
	} {
		if !runner.IsInput(err) || strings.Contains(err.Error(), " --") {
			t.Errorf("got %v", err)
		}
	}
}

func runOwn(t *testing.T, m models.Model, text string, o runner.Options) error {
	s, err := sweep.Parse("f", []byte("plot = []\nmodel = '"+m.Name+"'\n"+text), sweep.Options{Models: []models.Model{m}})
	testkit.Must(t, err)
	_, err = runner.Run(t.Context(), s, o)
	return err
}

func TestWhatATheoryLeavesOutIsNotZero(t *testing.T) {
	for known, want := range map[*models.Theory]any{{MeanMS: 20}: 20.0, {}: nil} {
		m, dir := jitter, t.TempDir()
		m.New = func(v models.Values) (models.Cell, error) {
			cell, err := jitter.New(v)
			cell.Theory = func(float64) *models.Theory { return known }
			return cell, err
		}
		testkit.Must(t, runOwn(t, m, "params = { period_ms = 20 }", runner.Options{Dir: dir}))
		r := testkit.Rows(t, dir)[0]
		r.Is("theory_mean_isi_ms", want)
		r.Is("theory_sd_isi_ms", nil)
	}
}

func TestAChangedDefaultRelabelsNoRow(t *testing.T) {
	const text = "intervals = 1000\nparams = { period_ms = 20 }"
	o := runner.Options{Dir: t.TempDir()}
	testkit.Must(t, runOwn(t, jitter, text, o))
	changed := jitter
	changed.Params = slices.Clone(jitter.Params)
	changed.Params[1].Default = 0.0
	if err := runOwn(t, changed, text, o); !runner.IsInput(err) || !strings.Contains(err.Error(), "spread = 0.5 by default") {
		t.Errorf("got %v", err)
	}
	testkit.Rows(t, o.Dir)[0].Is("spread", 0.5)
	o.Fresh = true
	testkit.Must(t, runOwn(t, changed, text, o))
	testkit.Rows(t, o.Dir)[0].Is("sd_isi_ms", 0.0)
}

func TestANewColumnGivesWayToAParameter(t *testing.T) {
	s := testkit.Sweep(t, system("state = { v = 0 }\ndrift = { v = 'caveat' }\nspike = 'v >= 1'\nreset = { v = 0 }", "caveat = 0.25"), "measure.step_error=false")
	if warnings := s.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "spikesweep_caveat") {
		t.Errorf("the warnings are %q", warnings)
	}
	dir := t.TempDir()
	run(t, s, runner.Options{Dir: dir})
	testkit.Rows(t, dir)[0].Is("caveat", 0.25)
	testkit.Rows(t, dir)[0].Is("spikesweep_caveat", nil)
}
