package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/stats"
)

func (a *app) showCommand() *cobra.Command {
	var columns []string
	cmd := &cobra.Command{
		Use:   "show DIR",
		Short: "Print the summary of a folder of results",
		Long:  "Show prints a line for each row of the summary. A value is rounded to its standard error; - is a null.",
		Example: `  spikesweep show results/fig3
  spikesweep show results/fig3 --columns tau_ms,rate_hz,fano,skewness`,
		Args:              takes("one folder of results", 1, 1),
		ValidArgsFunction: completeDir,
		RunE: func(_ *cobra.Command, args []string) error {
			dir, err := results.Open(args[0])
			if err != nil {
				return err
			}
			for _, name := range columns {
				if known := column.Names(dir.Columns); !slices.Contains(known, name) {
					return message.Input("--columns: the summary has no column %q; %s", name, message.Hint(name, known))
				}
			}
			return a.printSummary(dir, columns, math.MaxInt)
		},
	}
	cmd.Flags().StringSliceVar(&columns, "columns", nil, "`names` of the columns to print, with commas between")
	return cmd
}

// printSummary prints the named columns, or else the usual ones that say something.
func (a *app) printSummary(dir *results.Dir, names []string, mostRows int) error {
	chosen := names != nil
	if !chosen {
		names = slices.Concat([]string{column.Case}, dir.Axes, []string{column.Replicate}, dir.Solved,
			[]string{column.Status, column.Mean, column.SD, column.CV, stats.Response, stats.ResponsePhase, stats.Latency, stats.LatencySD, stats.Responded, column.CountCorr,
				column.Theory(column.Mean), column.Theory(column.SD)})
	}
	if !chosen && dir.Sweep == "" && slices.Contains(column.Names(dir.Columns), column.Trials) { // recorded, so their number varies
		names = append(names, column.Trials, column.Rate, column.Fano)
	}
	needed := slices.Clone(names)
	for _, name := range names {
		needed = append(needed, column.SE(name))
	}
	summary, err := dir.Summary(append(needed, column.Point)...)
	if err != nil {
		return err
	}
	if !chosen {
		var telling []string
		for _, name := range names {
			if !slices.Contains(telling, name) && tells(summary.Get(name), summary.Len()) {
				telling = append(telling, name)
			}
		}
		names = telling
	}
	rows := summary.Len()
	if rows > mostRows {
		rows = mostRows / 2
	}
	printFrame(a.stdout, summary, names, rows)
	if rows < summary.Len() {
		a.printf("... and %d more rows: spikesweep show %s\n", summary.Len()-rows, message.Shell(dir.Path))
	}
	return nil
}

var usual = map[string]any{column.Status: stats.OK, column.Replicate: 0.0}

// tells reports whether a column holds more than nulls and what goes without saying.
func tells(s *table.Series, rows int) bool {
	for row := 0; s != nil && row < rows; row++ {
		if v := s.Value(row); v != nil && v != usual[s.Name] {
			return true
		}
	}
	return false
}

func printFrame(out io.Writer, f table.Frame, names []string, rows int) {
	lines := [][]string{names}
	for row := range rows {
		var cells []string
		for _, name := range names {
			cells = append(cells, withError(f.Get(name).Value(row), f.Get(column.SE(name)).Number(row)))
		}
		lines = append(lines, cells)
	}
	printTable(out, lines)
}

func printTable(out io.Writer, lines [][]string) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, cells := range lines {
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	_ = w.Flush() // the app's writer keeps the error
}

// withError spells a value down to the second digit of its standard error.
func withError(value any, se float64) string {
	if number, ok := value.(float64); ok {
		if spelt, hasError := message.WithError(number, se); hasError {
			return spelt
		}
	}
	return cell(value)
}

// cell spells a value for a terminal.
func cell(value any) string {
	switch v := value.(type) {
	case string:
		if strings.ContainsFunc(v, unicode.IsControl) {
			return strconv.Quote(v)
		}
		return v
	case float64:
		switch {
		case math.IsInf(v, 1):
			return "inf"
		case v == math.Trunc(v) && math.Abs(v) < 1e15:
			return strconv.FormatFloat(v, 'f', 0, 64)
		}
		return strconv.FormatFloat(portmath.Round(v, 6), 'g', -1, 64)
	}
	return "-"
}
