package runner_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/stats"
	"spikesweep/internal/testkit"
	"spikesweep/internal/version"
	"spikesweep/runner"
	"spikesweep/sweep"
)

var update = flag.Bool("update", false, "rewrite testdata/golden.txt, after raising the version of the streams or of the methods")

// TestTheStreamsAreFrozen fails if any change alters a simulated number.
func TestTheStreamsAreFrozen(t *testing.T) {
	got := fmt.Sprintln("streams", version.Streams, "methods", stats.Version)
	for _, r := range testkit.Run(t, testkit.Read(t, "testdata/every_model.toml")) {
		rest := fmt.Sprint(r.Table("isi_histogram")["count"], r.Table("count_histogram")["count"], r.Table("intervals")["isi_ms"])
		for _, name := range []string{"drive_mv", "mean_isi_ms_se", "serial_corr_2", "serial_corr_2_se", "fano", "fano_se", "kurtosis", "lv", "q75_isi_ms", "modes"} {
			rest += fmt.Sprintln(r.Value(name))
		}
		got += fmt.Sprintf("%s %s: mean %v, SD %v, rest %.6x\n", r.Value("point"), r.Value("case"), r.Value("mean_isi_ms"), r.Value("sd_isi_ms"), sha256.Sum256([]byte(rest)))
	}
	if *update {
		testkit.Must(t, mayReplace(testkit.Read(t, "testdata/golden.txt"), got))
		testkit.Write(t, "testdata", "golden.txt", got)
	}
	if want := testkit.Read(t, "testdata/golden.txt"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// mayReplace lets golden lines be added. It lets one change only under a higher version.
func mayReplace(old, now string) error {
	versions := func(text string) (streams, methods int) {
		_, _ = fmt.Sscanf(text, "streams %d methods %d", &streams, &methods)
		return streams, methods
	}
	oldStreams, oldMethods := versions(old)
	streams, methods := versions(now)
	raised := streams >= oldStreams && methods >= oldMethods && streams+methods > oldStreams+oldMethods
	for line := range strings.Lines(old) {
		if !raised && !strings.Contains(now, line) {
			return fmt.Errorf("this would change without a new version: %s", line)
		}
	}
	return nil
}

func TestTheGoldenNumbersChangeOnlyWithAVersion(t *testing.T) {
	for now, allowed := range map[string]bool{
		"streams 1 methods 2\na 1\nb 2\n": true, "streams 1 methods 3\na 5\n": true, "streams 2 methods 2\na 5\n": true,
		"streams 1 methods 2\na 5\n": false, "streams 1 methods 2\n": false, "streams 3 methods 1\na 5\n": false,
	} {
		if err := mayReplace("streams 1 methods 2\na 1\n", now); (err == nil) != allowed {
			t.Errorf("%q: got %v", now, err)
		}
	}
}

// TestFormat1StillOpens reads what release 1 stored: tables in each format, and the
// checkpoints of shards that have finished rows, finished pieces and work under way.
func TestFormat1StillOpens(t *testing.T) {
	const stored = "testdata/format1/finished"
	if rows, err := runner.Summary(stored); err != nil || len(rows) != 3 {
		t.Fatalf("got %v, %v", rows, err)
	}
	dir := copyOf(t, "format1/interrupted")
	status, err := runner.Survey(t.Context(), dir)
	if err != nil || fmt.Sprint(status.Unfinished, status.RowsDone, status.Warnings) != "[1] 2 []" || status.Done < 0.9 {
		t.Fatalf("got %+v, %v", status, err)
	}
	s, err := sweep.Load(filepath.Join(stored, "sweep.toml"), sweep.Options{})
	testkit.Must(t, err)
	_, err = runner.Run(t.Context(), s, runner.Options{Dir: dir, Shard: 1, Shards: 2})
	testkit.Must(t, err)
	paths, err := runner.Merge(t.Context(), runner.Options{Dir: dir})
	testkit.Must(t, err)

	for _, format := range table.Formats {
		if old, err := results.Open(stored, format); err != nil || old.Format != format || old.Sweep != s.Grid().Text {
			t.Errorf("%s: got %+v, %v", format, old, err)
		}
		for _, path := range paths {
			if name, isTable := strings.CutSuffix(filepath.Base(path), ".parquet"); isTable {
				keepsColumns(t, path, filepath.Join(stored, name+"."+format), isExact)
			}
		}
	}
}

func TestReleasedRowsAreKeptAndSayWhatWasCorrected(t *testing.T) {
	s, o := testkit.Sweep(t, testkit.Read(t, "testdata/format1/memory.toml")), runner.Options{Dir: copyOf(t, "format1/memory"), Format: "csv"}
	if report := run(t, s, o); report.Ran != 0 {
		t.Errorf("got %+v", report)
	}
	keepsColumns(t, filepath.Join(o.Dir, "summary.csv"), "testdata/format1/memory/summary.csv", isExact)
	rows := testkit.Rows(t, o.Dir)
	rows[0].Says("ok", "its trains all started together")
	rows[1].Says("censored", "leave out the time of its censored intervals")
	rows[2].Is("caveat", nil)

	o.Fresh = true
	run(t, s, o)
	fresh := testkit.Rows(t, o.Dir)
	fresh[0].Is("caveat", nil)
	fresh[1].AgreesWith(fresh[2], "rate_hz", "count_mean", "fano")
}

func TestReleasedShardsMerge(t *testing.T) {
	dir := copyOf(t, "format1/memory_shards")
	_, err := runner.Merge(t.Context(), runner.Options{Dir: dir})
	testkit.Must(t, err)
	rows, released := testkit.Rows(t, dir), testkit.Rows(t, "testdata/format1/memory")
	fresh := testkit.Run(t, testkit.Read(t, "testdata/format1/memory.toml"))
	for _, name := range []string{"drive_mv", "mean_isi_ms", "rate_hz", "sd_isi_ms_se", "fano"} {
		rows[0].Is(name, fresh[0].Value(name)) // its pieces were run again
		rows[1].Is(name, released[1].Value(name))
		rows[2].Is(name, released[2].Value(name))
	}
	rows[1].Says("censored", "from an earlier release")
}
