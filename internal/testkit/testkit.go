// Package testkit helps tests to run sweeps and to judge their results.
package testkit

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/testkit/plain"
	"spikesweep/runner"
	"spikesweep/sweep"
)

// These are those of package plain.
var (
	Must  = plain.Must
	Read  = plain.Read
	Write = plain.Write
)

// Sweep parses a sweep, and leaves out its plots.
func Sweep(t testing.TB, text string, overrides ...string) *sweep.Sweep {
	t.Helper()
	s, err := sweep.Parse("test.toml", []byte(text), sweep.Options{Set: overrides})
	Must(t, err)
	s.Grid().Plots = nil
	return s
}

// Run runs a sweep in a new folder.
func Run(t testing.TB, text string, overrides ...string) []Row {
	t.Helper()
	dir := t.TempDir()
	_, err := runner.Run(t.Context(), Sweep(t, text, overrides...), runner.Options{Dir: dir})
	Must(t, err)
	return Rows(t, dir)
}

// A Row is one row of a summary.
type Row struct {
	t       testing.TB
	dir     *results.Dir
	summary table.Frame
	index   int
}

// Rows reads the summary of a folder.
func Rows(t testing.TB, path string) (rows []Row) {
	t.Helper()
	dir, err := results.Open(path)
	Must(t, err)
	summary, err := dir.Summary(column.Names(dir.Columns)...)
	Must(t, err)
	for i := range summary.Len() {
		rows = append(rows, Row{t, dir, summary, i})
	}
	return rows
}

// RowsOfFile reads any table. Its rows have no other tables.
func RowsOfFile(t testing.TB, path string) (rows []Row) {
	t.Helper()
	all, err := table.ReadFile(path)
	Must(t, err)
	for i := range all.Len() {
		rows = append(rows, Row{t, nil, all, i})
	}
	return rows
}

// Where returns the rows that have a value, a float64 or a string, in a column. There must be some.
func Where(rows []Row, name string, value any) (kept []Row) {
	for _, r := range rows {
		if r.Value(name) == value {
			kept = append(kept, r)
		}
	}
	if kept == nil {
		rows[0].t.Fatalf("no row has %s = %v", name, value)
	}
	return kept
}

// Value returns a float64, a string, or nil for a null.
func (r Row) Value(name string) any {
	s := r.summary.Get(name)
	if s == nil {
		r.t.Fatalf("the summary has no column %q", name)
	}
	return s.Value(r.index)
}

// Has reports whether the summary has a column.
func (r Row) Has(name string) bool { return r.summary.Get(name) != nil }

// Says checks the status of a row, and that its caveat has some words.
func (r Row) Says(status, words string) {
	r.t.Helper()
	r.Is(column.Status, status)
	if caveat, _ := r.Value(column.Caveat).(string); !strings.Contains(caveat, words) {
		r.t.Errorf("row %d (%v): the caveat is %q, want one with %q", r.index, r.Value(column.Case), caveat, words)
	}
}

// Get returns a number, or NaN for a null.
func (r Row) Get(name string) float64 {
	if number, ok := r.Value(name).(float64); ok {
		return number
	}
	return math.NaN()
}

// SE returns the standard error of a column.
func (r Row) SE(name string) float64 { return r.Get(column.SE(name)) }

// Table returns the row's part of another table, by column.
func (r Row) Table(name string) map[string][]float64 {
	r.t.Helper()
	point := r.summary.Get(column.Point).Text(r.index)
	found, err := r.dir.Rows(name, point)
	Must(r.t, err)
	columns := map[string][]float64{}
	for _, s := range found[point] {
		columns[s.Name] = s.Numbers
	}
	return columns
}

// Errors is how many standard errors a result may lie from the truth.
const Errors = 4.5

// Agrees checks a column against an exact value, by its own standard error.
func (r Row) Agrees(name string, want float64) {
	r.t.Helper()
	r.Near(name, want, Errors*r.SE(name))
}

// AgreesWith checks columns against those of another row, by their joint standard errors.
func (r Row) AgreesWith(other Row, names ...string) {
	r.t.Helper()
	for _, name := range names {
		r.Near(name, other.Get(name), Errors*math.Hypot(r.SE(name), other.SE(name)))
	}
}

// FiresLike checks a row against its twin, which is the same cell written in another way.
// The wrong noise may leave the counts alone, so the SD of the intervals is compared too.
func (r Row) FiresLike(twin Row) {
	r.t.Helper()
	r.AgreesWith(twin, "count_mean", "mean_isi_ms", "sd_isi_ms")
}

// Near checks that a column is within a tolerance of a value.
func (r Row) Near(name string, want, tolerance float64) {
	r.t.Helper()
	if got := r.Get(name); !(math.Abs(got-want) <= tolerance) {
		r.t.Errorf("row %d (%v): %s = %v, want %v ± %.3g", r.index, r.Value(column.Case), name, got, want, tolerance)
	}
}

// Is checks that a column has a value; nil stands for a null.
func (r Row) Is(name string, want any) {
	r.t.Helper()
	if got := r.Value(name); got != want {
		r.t.Errorf("row %d (%v): %s = %v, want %v", r.index, r.Value(column.Case), name, got, want)
	}
}

// FitsTheory holds a histogram against its theory, by chi-square.
func (r Row) FitsTheory(name string) {
	r.t.Helper()
	h := r.Table(name)
	total := h["count"][0] / h["fraction"][0]
	var chiSquare, bins float64
	for i, seen := range h["count"] {
		if expected := total * h["theory_fraction"][i]; expected > 20 {
			chiSquare, bins = chiSquare+(seen-expected)*(seen-expected)/expected, bins+1
		}
	}
	// Wilson and Hilferty's normal form.
	spread := 2 / (9 * bins)
	if z := (math.Cbrt(chiSquare/bins) - 1 + spread) / math.Sqrt(spread); !(z < Errors) {
		r.t.Errorf("row %d (%v): %s departs from its theory: chi-square %.1f in %v bins", r.index, r.Value(column.Case), name, chiSquare, bins)
	}
}

// Tables returns the bytes of each Parquet table of a folder.
func Tables(t testing.TB, dir string) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(dir, "*.parquet"))
	if len(paths) < 3 {
		t.Fatalf("%s has only the tables %v", dir, paths)
	}
	tables := map[string]string{}
	for _, path := range paths {
		tables[filepath.Base(path)] = Read(t, path)
	}
	return tables
}
