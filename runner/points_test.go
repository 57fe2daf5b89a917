package runner_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/runner"
	"spikesweep/sweep"
)

func withPoints(t testing.TB, text, table string) string {
	return fmt.Sprintf("points = '%s'\n", testkit.Write(t, t.TempDir(), "cells.csv", table)) + text
}

func TestPointsGiveTheRowsOfTheSameCases(t *testing.T) {
	const shared = `model = 'equations'
		replicates = 2
		equations = { state = { v = 0 }, drift = { v = 'mu - v / tau' }, noise = { v = 'sigma' }, spike = 'v >= 1', reset = { v = 0 } }
		solve = { param = 'mu', rate_hz = 20 }
		params = { sigma = [0.05, 0.1], tau = 15, crossing = 'grid', refractory_ms = { formula = '1000 * dead_s' } }
		`
	rng := rand.New(rand.NewPCG(25, 2))
	for range 30 {
		table, cases := "name,mu,rate_hz,tau,dead_s,crossing\n", ""
		for line := range 1 + rng.IntN(6) {
			fields := []string{"", "", "", fmt.Sprint(rng.Float64() / 100), ""}
			block := fmt.Sprintf("[[case]]\nname = 'cell %d'\nparams.dead_s = %s\n", line, fields[3])
			switch rng.IntN(3) {
			case 0:
				fields[0] = fmt.Sprint(rng.Float64())
				block += "params.mu = " + fields[0] + "\n"
			case 1:
				fields[1] = fmt.Sprint(1 + rng.IntN(50))
				block += "solve.rate_hz = " + fields[1] + "\n"
			}
			if rng.IntN(2) == 0 {
				fields[2], fields[4] = fmt.Sprint(5+rng.IntN(20)), "continuous"
				block += "params.tau = " + fields[2] + "\nparams.crossing = 'continuous'\n"
			}
			table += fmt.Sprintf("cell %d,%s\n", line, strings.Join(fields, ","))
			cases += block
		}
		got, want := testkit.Sweep(t, withPoints(t, shared, table)).Grid(), testkit.Sweep(t, shared+cases).Grid()
		for row := range max(got.Len(), want.Len()) {
			if a, b := got.Point(row), want.Point(row); a.Key() != b.Key() || fmt.Sprint(a.Labels()) != fmt.Sprint(b.Labels()) {
				t.Fatalf("row %d of\n%s is %v, and not %v", row, table, a.Labels(), b.Labels())
			}
		}
		if fmt.Sprint(got.Columns, got.Axes) != fmt.Sprint(want.Columns, want.Axes) {
			t.Fatalf("%s has the columns %v and the axes %v", table, got.Columns, got.Axes)
		}
	}
}

const gammaCells = "model = 'gamma'\nintervals = 500\nparams.input_rate_hz = 100\n"

func TestARepeatedLineIsAReplicate(t *testing.T) {
	rows := testkit.Run(t, withPoints(t, gammaCells+"params.order = 2", "order\n2\n3\n2.0\nNA\n"))
	replicates := testkit.Run(t, gammaCells+"replicates = 3\nparams.order = 2")
	for replicate, row := range []int{0, 2, 3} {
		rows[row].Is("replicate", float64(replicate))
		rows[row].Is("point", replicates[replicate].Value("point"))
		rows[row].Is("cv", replicates[replicate].Get("cv"))
	}
	rows[1].Is("order", 3.0)
}

func TestCarriedColumns(t *testing.T) {
	text := withPoints(t, gammaCells+"carry = ['animal', 'depth (µm)', 'cv', '=note']", "Name;ORDER;animal;depth (µm);cv;=note\n1;2,5;007;0,5;0,7;=1+1\n2;4;12;;0,5;\n")
	for _, format := range []string{"parquet", "csv"} {
		dir := t.TempDir()
		_, err := runner.Run(t.Context(), testkit.Sweep(t, text), runner.Options{Dir: dir, Format: format})
		testkit.Must(t, err)
		rows := testkit.Rows(t, dir)
		for name, want := range map[string]any{"case": "1", "order": 2.5, "depth (µm)": 0.5, "points_cv": 0.7, "=note": "=1+1"} {
			rows[0].Is(name, want)
		}
		rows[1].Is("depth (µm)", nil)
		if format == "parquet" {
			rows[0].Is("animal", "007")
		} else if written := testkit.Read(t, filepath.Join(dir, "summary.csv")); strings.Contains(written, ",=") {
			t.Errorf("a spreadsheet would run some of %s", written)
		}
	}
}

func TestAddingALineReusesTheOthers(t *testing.T) {
	home, out := t.TempDir(), t.TempDir()
	path := testkit.Write(t, home, "cells.toml", "points = 'cells.csv'\nplot = []\n"+gammaCells)
	run := func(path string) (ran, reused int) {
		s, err := sweep.Load(path, sweep.Options{})
		testkit.Must(t, err)
		_, err = runner.Run(t.Context(), s, runner.Options{Dir: out, Counted: func(a, b int) { ran, reused = a, b }})
		testkit.Must(t, err)
		return ran, reused
	}
	testkit.Write(t, home, "cells.csv", "name,order\na,2\nc,4\n")
	run(path)
	table := testkit.Write(t, home, "cells.csv", "name,order\na,2\nb,3\nc,4\n")
	if ran, reused := run(path); ran != 1 || reused != 2 {
		t.Errorf("it ran %d rows and reused %d", ran, reused)
	}
	testkit.Rows(t, out)[1].Is("case", "b")
	testkit.Must(t, os.Remove(table))
	if ran, reused := run(filepath.Join(out, "sweep.toml")); ran != 0 || reused != 3 {
		t.Errorf("from the folder's own copy, it ran %d rows and reused %d", ran, reused)
	}
}

func TestBadPoints(t *testing.T) {
	const (
		leaky     = "model = 'integrate_fire'\nparams = { drive_per_ms = 0.1, noise_per_sqrt_ms = 0.1 }\n"
		equations = "model = 'equations'\nequations = { state = { v = 0 }, drift = { v = 'mu - v / tau_ms' }, spike = 'v >= 1', reset = { v = 0 } }\n"
	)
	for _, c := range [][3]string{
		{gammaCells, "ordre\n2\n", `column "ordre" is no parameter; list it in carry = ["ordre"] to copy it into the summary, or did you mean "order"?`},
		{equations, "mu,tau\n1,2\n", `column "tau" is no parameter; list it in carry = ["tau"] to copy it into the summary, or did you mean "tau_ms"?`},
		{gammaCells, "name,order\na,2\n\nb,-1\n", `cells.csv:4, column "order": -1 is out of range; it must be above 0`},
		{gammaCells, "name,order\na,2 ms\nb,1\n", `cells.csv:2, column "order": must be a number, not the text "2 ms"`},
		{gammaCells, "name,order\na,2\nb,#DIV/0!\n", `cells.csv:3, column "order": must be a number`},
		{gammaCells, "name,order\na,2\n,3\n", `cells.csv:3, column "name": a name must have`},
		{equations, "mu,tau_ms\n,2\n1,2\n", `cells.csv:2, column "mu": the field is empty`},
		{leaky, "name,refractory_ms\na,2\nb,\n", `cells.csv:3, column "refractory_ms": the field is empty`},
		{leaky, "crossing\ngrid\nbrige\n", `cells.csv:3, column "crossing": "brige" is not known; did you mean "bridge"?`},
		{leaky, "leak_tau_ms\ninf\n1\n1\n", `cells.csv:3, column "leak_tau_ms": dt_ms = 1 is too long for leak_tau_ms = 1`},
		{gammaCells + "params.order = { formula = 'k - 1' }", "k\n2\n1\n", `cells.csv:3, column "k": params.order.formula: it gives 0 at k = 1`},
		{gammaCells, "order,Order\n1,2\n", "both give order"},
		{gammaCells, "order\n", "has 0 lines"},
		{gammaCells + "carry = 'animl'", "order,animal\n1,x\n", `has no column "animl"; did you mean "animal"?`},
		{gammaCells + "carry = 'order'", "order\n1\n", "order is a parameter"},
		{gammaCells + "case = [{ name = 'a' }]", "order\n1\n", "takes the place of [[case]]"},
		{gammaCells + "replicates = 600000", "order\n1\n2\n", "cells.csv:3: with this line the sweep is over the limit"},
	} {
		_, err := sweep.Parse("t.toml", []byte(withPoints(t, c[0], c[1])), sweep.Options{})
		if !runner.IsInput(err) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v, want %q", c[1], err, c[2])
		} else if strings.Count(err.Error(), "t.toml:") > 1 && !strings.Contains(c[0], "carry") {
			t.Errorf("%q: one mistake gives %v", c[1], err)
		}
	}
}

func TestAValueThatEveryLineOverridesIsWarnedOf(t *testing.T) {
	s := testkit.Sweep(t, withPoints(t, gammaCells, "Cell,order\na,2\n"), "params.order=[3, 4]")
	if warnings := s.Grid().Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "params.order is not used") {
		t.Errorf("the warnings are %q", warnings)
	}
	if name := s.Point(0).Case; name != "a" {
		t.Errorf("the cell is called %q", name)
	}
}
