package runner_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"spikesweep/internal/testkit"
	"spikesweep/runner"
	"spikesweep/sweep"
)

// matchEach matches every line of a table or folder, and returns the table match and its folder.
func matchEach(t testing.TB, text, points, params, to string, set ...string) ([]testkit.Row, string) {
	t.Helper()
	o := eachOptions(t, params, to)
	files, err := runner.Match(t.Context(), sweepToMatch(t, text, o, set...), points, o)
	testkit.Must(t, err)
	return testkit.RowsOfFile(t, files[0]), o.Dir
}

func eachOptions(t testing.TB, params, to string) runner.MatchOptions {
	return runner.MatchOptions{Params: strings.Fields(params), To: strings.Fields(to), Each: true, Dir: t.TempDir()}
}

func sweepToMatch(t testing.TB, text string, o runner.MatchOptions, set ...string) *sweep.Sweep {
	t.Helper()
	s, err := sweep.Parse("test.toml", []byte(text), sweep.Options{Set: set, Matched: o.Params})
	testkit.Must(t, err)
	return s
}

func pointsFile(t testing.TB, content string) string {
	return testkit.Write(t, t.TempDir(), "points.csv", content)
}

const (
	perfectBuiltIn = "model = 'integrate_fire'\nintervals = 20000\nparams = { drive_per_ms = 0.05, noise_per_sqrt_ms = 0.05, threshold = 1, crossing = 'continuous' }\n"
	// Its second variable leaves it without a theory.
	perfectEquations = "model = 'equations'\nintervals = 40000\nparams = { drive_per_ms = 0.05, noise_per_sqrt_ms = 0.05, crossing = 'continuous', dt_ms = 0.5, warmup_ms = 50 }\n" +
		"[equations]\nstate = { v = 0, w = 0 }\ndrift = { v = 'drive_per_ms - w', w = '-w / 5' }\nnoise = { v = 'noise_per_sqrt_ms' }\nspike = 'v >= 1'\nreset = { v = 0, w = 'w + 1e-9' }\n"
	theoryAlone   = "intervals=0"
	driveAndNoise = "drive_per_ms noise_per_sqrt_ms"
)

// With a threshold of 1, the rate is the drive, and the square of the CV is that of the noise over the drive.
func TestMatchFindsThePerfectIntegratorsClosedForm(t *testing.T) {
	rng, points := rand.New(rand.NewPCG(25, 1)), "rate_hz,cv\n"
	var drives, noises []float64
	for range 6 {
		rate, cv := 10+70*rng.Float64(), 0.1+0.6*rng.Float64()
		points += fmt.Sprintf("%v,%v\n", rate, cv)
		drives, noises = append(drives, rate/1000), append(noises, cv*math.Sqrt(rate/1000))
	}
	exact, _ := matchEach(t, perfectBuiltIn, pointsFile(t, points), driveAndNoise, "rate_hz cv", theoryAlone)
	simulated, _ := matchEach(t, perfectEquations, pointsFile(t, points), driveAndNoise, "rate_hz cv")
	for i, drive := range drives {
		exact[i].Says("ok", "the points lack errors")
		exact[i].Near("drive_per_ms", drive, 1e-4*drive)
		exact[i].Near("noise_per_sqrt_ms", noises[i], 1e-4*noises[i])
		simulated[i].Is("status", "ok")
		simulated[i].Agrees("drive_per_ms", drive)
		simulated[i].Agrees("noise_per_sqrt_ms", noises[i])
		if se := simulated[i].SE("noise_per_sqrt_ms") / noises[i]; !(se > 0.002 && se < 0.01) {
			t.Errorf("40,000 intervals give the noise a relative error of %v", se)
		}
	}
}

// The noise is the CV times the root of the rate, so its relative error follows from theirs.
func TestMatchedErrorsAreThoseOfTheData(t *testing.T) {
	rows, _ := matchEach(t, perfectBuiltIn, pointsFile(t, "rate_hz,rate_hz_se,cv,cv_se\n40,0.8,0.5,0.005\n"), driveAndNoise, "rate_hz cv", theoryAlone)
	rows[0].Near("drive_per_ms_se", 0.0008, 1e-6)
	rows[0].Near("noise_per_sqrt_ms_se", 0.1*math.Hypot(0.01, 0.01), 1e-6)
}

// The square of the noise is the variance over the cube of the mean. In a train of n inverse Gaussian intervals their errors
// are correlated, and leave the noise a relative variance of (2 + 6 CV^2) / 4n. If they were not, it would be (2 + 24 CV^2) / 4n.
func TestMatchedErrorsAllowForTheirCorrelation(t *testing.T) {
	rows, dir := matchEach(t, perfectBuiltIn, pointsFile(t, "mean_isi_ms,sd_isi_ms,intervals\n25,12.5,1000\n"), driveAndNoise, "mean_isi_ms sd_isi_ms")
	want := 0.1 * math.Sqrt((2+6*0.25)/4000)
	rows[0].Near("noise_per_sqrt_ms_se", want, 0.25*want)
	testkit.RowsOfFile(t, filepath.Join(dir, "match_points.parquet"))[0].Near("mean_isi_ms_se", 12.5/math.Sqrt(1000), 0.1)
}

func TestMatchSaysWhenTheColumnsAreTooFew(t *testing.T) {
	points := pointsFile(t, "rate_hz,cv,skewness,intervals\n40,0.5,1.5,5000\n")
	for _, to := range []string{"rate_hz cv", "rate_hz cv skewness"} {
		rows, _ := matchEach(t, perfectBuiltIn, points, driveAndNoise+" threshold", to)
		rows[0].Says("not_identified", "threshold")
		rows[0].Is("threshold_se", nil)
	}
	rows, _ := matchEach(t, perfectEquations, points, driveAndNoise, "cv")
	rows[0].Says("not_identified", "drive_per_ms and noise_per_sqrt_ms")
}

const someBadCells = `name,rate_hz,cv,serial_corr_1,intervals,status
good,40,0.5,0,5000,ok
no_cv,40,,0,5000,ok
=flagged,40,0.5,0,5000,too_few_spikes
correlated,40,0.5,-0.4,5000,ok
fast,102,0.5,0,5000,ok
`

func TestACellThatCannotBeMatchedStopsNoOther(t *testing.T) {
	rows, dir := matchEach(t, perfectBuiltIn, pointsFile(t, someBadCells), driveAndNoise, "rate_hz cv serial_corr_1", "params.drive_per_ms={from=0.01, to=0.1}")
	for i, want := range [][2]string{{"ok", ""}, {"no_data", "it has no cv"}, {"no_data", "too_few_spikes"}, {"poor_fit", "misses"}, {"on_bound", "drive_per_ms"}} {
		rows[i].Says(want[0], want[1])
	}
	rows[2].Is("case", "=flagged")
	rows[4].Is("drive_per_ms", 0.1)

	s, err := sweep.Load(filepath.Join(dir, "matched.toml"), sweep.Options{})
	testkit.Must(t, err)
	out := t.TempDir()
	_, err = runner.Run(t.Context(), s, runner.Options{Dir: out})
	testkit.Must(t, err)
	again := testkit.Rows(t, out)
	if len(again) != 3 {
		t.Fatalf("%d cells were run, of the 3 that have values", len(again))
	}
	again[0].Is("case", "good")
	again[0].Is("drive_per_ms", rows[0].Value("drive_per_ms"))
	again[0].Agrees("cv", 0.5)
	again[1].Is("match_status", "poor_fit")
}

func TestACellThatNeverFiresIsOutOfReach(t *testing.T) {
	rows, _ := matchEach(t, perfectEquations, pointsFile(t, "cv\n0.5\n"), "noise_per_sqrt_ms", "cv", "params.drive_per_ms=-5", "params.max_isi_ms=100")
	rows[0].Says("out_of_reach", "start nearer")
}

func TestEachCellsDriveIsSolvedAndReported(t *testing.T) {
	text := strings.Replace(perfectEquations, "drive_per_ms = 0.05, ", "", 1) + "[solve]\nparam = 'drive_per_ms'"
	rows, _ := matchEach(t, text, pointsFile(t, "mean_isi_ms,mean_isi_ms_se,cv,cv_se\n25,0.5,0.5,0.01\n"), "noise_per_sqrt_ms", "cv")
	rows[0].Is("status", "ok")
	rows[0].Near("drive_per_ms", 0.04, 0.001)
	rows[0].Near("noise_per_sqrt_ms", 0.1, 0.002)
	rows[0].Near("drive_per_ms_se", 0.0008, 0.00015)
}

func TestMatchTakesTrials(t *testing.T) {
	text := strings.NewReplacer("intervals = 40000\n", "", "warmup_ms = 50", "warmup_ms = 0").Replace(perfectEquations) + "[trials]\ncount = 8000\nduration_ms = 150"
	rows, _ := matchEach(t, text, pointsFile(t, "latency_ms,latency_sd_ms,trials\n16,4,1000\n"), driveAndNoise, "latency_ms latency_sd_ms")
	rows[0].Agrees("drive_per_ms", 1.0/16)
	rows[0].Agrees("noise_per_sqrt_ms", 1.0/16)
	rows[0].Near("drive_per_ms_se", 0.25/16/math.Sqrt(1000), 1.5e-4)
}

func TestPointsToMatchMayBeInAnyDialect(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune("rate_hz\tcv\r\n40\t0.5\r\n")) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, content := range []string{"rate_hz\tcv\n40\t0.5\n", "rate_hz;cv\n40;0,5\n", "rate_hz, cv\n40, 0.5\n", "Rate_Hz,CV\n40,0.5\n", string(wide)} {
		rows, _ := matchEach(t, perfectBuiltIn, pointsFile(t, content), driveAndNoise, "rate_hz cv", theoryAlone)
		rows[0].Near("noise_per_sqrt_ms", 0.1, 1e-5)
	}
}

func TestMatchIsTheSameOnAnyWorkersAndAfterAnInterrupt(t *testing.T) {
	points := pointsFile(t, "rate_hz,cv,intervals\n40,0.5,500\n60,0.3,500\n25,0.4,500\n")
	match := func(ctx context.Context, o runner.MatchOptions) error {
		_, err := runner.Match(ctx, sweepToMatch(t, perfectEquations, o), points, o)
		return err
	}
	whole, broken := eachOptions(t, driveAndNoise, "rate_hz cv"), eachOptions(t, driveAndNoise, "rate_hz cv")
	whole.Workers, broken.Workers = 1, 3
	testkit.Must(t, match(t.Context(), whole))

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	broken.Progress = func(done float64) {
		if done > 0.5 {
			interrupt()
		}
	}
	if err := match(ctx, broken); !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupt gave %v", err)
	}
	memo := filepath.Join(broken.Dir, "checkpoints", "match.memo")
	if saved, err := os.Stat(memo); err != nil || saved.Size() == 0 {
		t.Fatalf("nothing was saved: %v", err)
	}
	testkit.Must(t, match(t.Context(), broken))
	if !maps.Equal(testkit.Tables(t, whole.Dir), testkit.Tables(t, broken.Dir)) {
		t.Error("the tables differ")
	}
}

func TestBadMatches(t *testing.T) {
	const good = "rate_hz,cv\n40,0.5\n"
	for _, c := range []struct{ points, params, to, want string }{
		{good, "drive", "cv", "drive_per_ms"},
		{good, driveAndNoise, "rate", "rate_hz"},
		{good, driveAndNoise, "rate_hz fano", "no column of numbers named fano"},
		{good, driveAndNoise, "vector_strength", "set lock_hz"},
		{good, driveAndNoise, "serial_corr_9", "raise serial_lags"},
		{good, "a b c d e f g", "cv", "one to six"},
		{good + "30,high\n", driveAndNoise, "rate_hz cv", `points.csv:3, column "cv"`},
		{"rate_hz,cv,cv_se\n40,0.5,-1\n", driveAndNoise, "rate_hz cv", "cannot be a standard error"},
		{"rate_hz,fano,count_window_ms\n40,0.5,200\n", driveAndNoise, "rate_hz fano", "set count_window_ms = 200"},
	} {
		o := eachOptions(t, c.params, c.to)
		_, err := runner.Match(t.Context(), testkit.Sweep(t, perfectBuiltIn), pointsFile(t, c.points), o)
		if !runner.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v gave %v", c, err)
		}
	}
}

func TestAMatchLeavesNoTableOfAnEarlierOne(t *testing.T) {
	o := eachOptions(t, driveAndNoise, "rate_hz cv")
	for _, o.Format = range []string{"parquet", "csv"} {
		_, err := runner.Match(t.Context(), testkit.Sweep(t, perfectBuiltIn, theoryAlone), pointsFile(t, "rate_hz,cv\n40,0.5\n"), o)
		testkit.Must(t, err)
	}
	if left, _ := filepath.Glob(filepath.Join(o.Dir, "*.parquet")); left != nil {
		t.Errorf("it left %v", left)
	}
}

func TestEachCellHasItsOwnLineOfTheSweepsTable(t *testing.T) {
	text := withPoints(t, "carry = 'animal'\n"+perfectBuiltIn, "name,threshold,animal\na,1,rat\nb,2,cat\n")
	rows, dir := matchEach(t, text, pointsFile(t, "name,rate_hz\nb,40\na,40\n"), "drive_per_ms", "rate_hz", theoryAlone)
	rows[0].Near("drive_per_ms", 0.08, 1e-5)
	rows[1].Near("drive_per_ms", 0.04, 1e-5)
	testkit.RowsOfFile(t, filepath.Join(dir, "matched.parquet"))[0].Is("animal", "cat")
	_, err := sweep.Load(filepath.Join(dir, "matched.toml"), sweep.Options{})
	testkit.Must(t, err)
}

func TestMatchWarnsOfColumnsThatItDoesNotUse(t *testing.T) {
	o := eachOptions(t, driveAndNoise, "mean_isi_ms sd_isi_ms cv")
	var warnings string
	o.Warn = func(warning string) { warnings += warning + "\n" }
	points := pointsFile(t, "mean_isi_ms,sd_isi_ms,cv,mean_isi_ms_se,sd_isi_ms_se,cv_se,threshold\n25,12.5,0.5,1,1,0.04,2\n")
	files, err := runner.Match(t.Context(), testkit.Sweep(t, perfectBuiltIn, theoryAlone), points, o)
	testkit.Must(t, err)
	for _, want := range []string{"cv follows from mean_isi_ms and sd_isi_ms", "points.csv:2 has threshold = 2, but the sweep's 1 is used"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no warning says %q:\n%s", want, warnings)
		}
	}
	testkit.RowsOfFile(t, files[0])[0].Is("p_value", nil)
}
