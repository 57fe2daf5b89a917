package runner_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
	"spikesweep/runner"
)

func matched(t *testing.T, text, truth string, params ...string) (row testkit.Row, dir string) {
	points, dir := t.TempDir(), t.TempDir()
	_, err := runner.Run(t.Context(), testkit.Sweep(t, text, truth, "intervals=3000", "seed=5"), runner.Options{Dir: points})
	testkit.Must(t, err)
	_, err = runner.Match(t.Context(), testkit.Sweep(t, text), points, runner.MatchOptions{Params: params, Dir: dir})
	testkit.Must(t, err)
	return testkit.RowsOfFile(t, filepath.Join(dir, "match.parquet"))[0], dir
}

const recovering = "model = 'threshold'\nparams = { tau_ms = 5 }\nsolve = { param = 'drive_mv', mean_isi_ms = [8, 15, 30, 60] }"

func TestMatchRecoversATimeConstant(t *testing.T) {
	adapting := system("state = { v = 0, w = 0 }\ndrift = { v = 'mu - v / tau_ms - w', w = '-w / 50' }\nnoise = { v = 0.05 }\nspike = 'v >= 1'\nreset = { v = 0, w = 'w + 0.01' }",
		continuous+"tau_ms = 10\ndt_ms = 1\nwarmup_ms = 300\n[solve]\nparam = 'mu'\nmean_isi_ms = [15, 30, 60]")
	for _, text := range []string{recovering, strings.Replace(adapting, "= 1000", "= 10000", 1)} {
		row, dir := matched(t, text, "params.tau_ms=23", "tau_ms")
		row.Is("status", "ok")
		row.Near("tau_ms", 23, 3*row.SE("tau_ms"))
		row.Near("tau_ms_se", 0, 2.3)
		again := testkit.Sweep(t, testkit.Read(t, filepath.Join(dir, "matched.toml")))
		if got := again.Point(0).Params["tau_ms"]; got != row.Get("tau_ms") {
			t.Errorf("its sweep has %v", got)
		}
	}
}

// A threshold that recovers slowly falls as tau / t, so the points fix only the ratio of tau to the noise.
func TestMatchSaysWhatCannotBeToldApart_Long(t *testing.T) {
	long.Test(t)
	row, _ := matched(t, recovering, "params.tau_ms=200", "tau_ms", "noise_sd_mv")
	row.Is("status", "not_identified")
	if ratio := row.Get("tau_ms") / row.Get("noise_sd_mv"); !(row.Get("p_value") > 0.001) || !(math.Abs(ratio/200-1) < 0.1) {
		t.Errorf("the ratio is %v, and the p-value %v", ratio, row.Get("p_value"))
	}
}

// Without a leak, only the ratio of the noise to the threshold shapes the intervals.
func TestMatchCannotTellNoiseFromThreshold(t *testing.T) {
	const perfect = "model = 'integrate_fire'\nintervals = 3000\nparams = { noise_per_sqrt_ms = 0.05, threshold = 1, crossing = 'bridge' }\n" +
		"solve = { param = 'drive_per_ms', mean_isi_ms = [8, 15, 30] }"
	row, _ := matched(t, perfect, "params.noise_per_sqrt_ms=0.08", "noise_per_sqrt_ms", "threshold")
	row.Is("status", "not_identified")
}

func TestMatchTellsOfEveryPoint(t *testing.T) {
	points := testkit.Write(t, t.TempDir(), "points.csv", "mean_isi_ms,sd_isi_ms\n8,1.5\n15,5\n30,16\n")
	var done []float64
	var doing []string
	_, err := runner.Match(t.Context(), testkit.Sweep(t, recovering), points, runner.MatchOptions{Params: []string{"tau_ms"}, Dir: t.TempDir(),
		Progress: func(part float64) { done = append(done, part) }, Doing: func(what string) { doing = append(doing, what) }})
	testkit.Must(t, err)
	if !slices.IsSorted(done) || done[0] != 0 || done[len(done)-1] != 1 || doing[2] != "curve 1, at tau_ms = 5: 2 of 3 points" {
		t.Errorf("it told of %v, and %q", done, doing)
	}
}

func TestACurveNamesThePointThatIsOutOfReach(t *testing.T) {
	points := pointsFile(t, "mean_isi_ms,sd_isi_ms\n8,1.5\n0.5,0.1\n30,16\n")
	_, err := runner.Match(t.Context(), testkit.Sweep(t, recovering), points, runner.MatchOptions{Params: []string{"tau_ms"}, Dir: t.TempDir()})
	if !runner.IsInput(err) || !strings.Contains(err.Error(), "point 2 is out of reach") || !strings.Contains(err.Error(), "mean_isi_ms = 0.5") {
		t.Errorf("it gave %v", err)
	}
}
