package runner_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/optimize"

	"spikesweep/internal/testkit"
	"spikesweep/runner"
)

// BenchmarkMatch gives the time of ten adapting cells on one worker, over that of a row of a million
// intervals for each, and over that of Nelder and Mead's simplex with a run at each vertex.
func BenchmarkMatch(b *testing.B) {
	cells, dir := recordAdaptingCells(b, 10)
	text, data := adaptingSweep(b), testkit.Rows(b, dir)
	var matching, rows, simplex, arrived, runs float64
	for b.Loop() {
		o := eachOptions(b, adaptingParams, adaptingColumns)
		o.Workers = 1
		start := time.Now()
		_, err := runner.Match(b.Context(), sweepToMatch(b, text, o), dir, o)
		testkit.Must(b, err)
		matching += time.Since(start).Seconds()
		for i, cell := range cells {
			spent := stopwatch{}
			spent.run(b, "row", text, append(cell.overrides(), "intervals=1e6")...)
			rows += spent["row"]
			s := simplexSearch{b: b, text: text, data: data[i]}
			if s.search() {
				arrived++
			}
			simplex, runs = simplex+s.seconds, runs+float64(s.runs)
		}
	}
	all := float64(b.N * len(cells))
	b.ReportMetric(matching/all, "s/cell")
	b.ReportMetric(matching/rows, "of-a-row")
	b.ReportMetric(matching/simplex, "of-simplex")
	b.ReportMetric(runs/all, "simplex-runs")
	b.ReportMetric(arrived/all, "simplex-arrived")
}

func (c adaptingCell) overrides() (set []string) {
	for j, name := range adaptingNames {
		set = append(set, fmt.Sprintf("params.%s=%v", name, c[j]))
	}
	return set
}

// A simplexSearch has every help that a user could give it: the same noise, logarithms, weights, no check of the step,
// and rows of the size that match ends with.
type simplexSearch struct {
	b    *testing.B
	text string
	data testkit.Row

	runs    int
	seconds float64
	arrived bool
}

// search reports whether a run came within one standard error of the data, in all columns together. Match's last sample is nearer than that.
func (s *simplexSearch) search() bool {
	const mostRuns = 200
	status := func() (optimize.Status, error) {
		if s.arrived || s.runs >= mostRuns {
			return optimize.Success, nil
		}
		return optimize.NotTerminated, nil
	}
	start := []float64{math.Log(0.14), math.Log(0.05), math.Log(0.01)}
	_, err := optimize.Minimize(optimize.Problem{Func: s.cost, Status: status}, start, nil, &optimize.NelderMead{SimplexSize: 0.3})
	testkit.Must(s.b, err)
	return s.arrived
}

func (s *simplexSearch) cost(logs []float64) (chiSquare float64) {
	cell, spent := adaptingCell{math.Exp(logs[0]), math.Exp(logs[1]), math.Exp(logs[2])}, stopwatch{}
	row := spent.run(s.b, "row", s.text, append(cell.overrides(), "intervals=8e4", "same_noise=true", "measure.step_error=false")...)
	s.runs++
	s.seconds += spent["row"]
	for name := range strings.FieldsSeq(adaptingColumns) {
		chiSquare += math.Pow((row.Get(name)-s.data.Get(name))/s.data.SE(name), 2)
	}
	s.arrived = s.arrived || chiSquare < 1
	if math.IsNaN(chiSquare) {
		return math.Inf(1)
	}
	return chiSquare
}

// BenchmarkPoints gives the time of a sweep of 100,000 lines, over that of a grid with the same rows.
func BenchmarkPoints(b *testing.B) {
	const head = "model = 'gamma'\nintervals = 100\nmeasure = { theory = false }\n"
	var lines strings.Builder
	lines.WriteString("order,input_rate_hz\n")
	for i := range 100_000 {
		fmt.Fprintf(&lines, "%d,%d\n", 1+i/10_000, 200+i%10_000)
	}
	listed, best := withPoints(b, head, lines.String()), stopwatch{}
	for b.Loop() {
		best.run(b, "points", listed)
		best.run(b, "grid", head+"[params]\norder = { from = 1, to = 10, step = 1 }\ninput_rate_hz = { from = 200, to = 10199, step = 1 }")
	}
	b.ReportMetric(best["points"]/best["grid"], "of-a-grid")
}
