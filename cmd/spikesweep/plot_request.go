package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
	"spikesweep/sweep"
)

// A plotRequest is the flags of the plot command.
type plotRequest struct {
	plotspec.Spec
	where, overlays, panels, labels []string
	out                             string
	// described says that the flags describe a plot, and do more than dress the sweep's own. isOnlyNamed says that --name alone does.
	described, isOnlyNamed bool
	// first and asData are for the Python package, which wants one figure, and may draw it itself.
	first, asData bool
}

// dressingFlags describe no plot.
var dressingFlags = strings.Fields("format out overlay events tethered first as-data label x-label y-label size-mm font-pt note")

// takeFlags notes which were given.
func (r *plotRequest) takeFlags(flags *pflag.FlagSet) {
	var describing []string
	flags.Visit(func(f *pflag.Flag) {
		if !slices.Contains(dressingFlags, f.Name) {
			describing = append(describing, f.Name)
		}
	})
	r.described, r.isOnlyNamed = describing != nil, slices.Equal(describing, []string{"name"})
	if !flags.Changed("font-pt") {
		r.FontPt = nil
	}
	if !flags.Changed("note") {
		r.Note = nil
	}
}

// plots returns the plot that the flags describe, or else the folder's own.
func (r *plotRequest) plots(dir *results.Dir) ([]plotspec.Spec, error) {
	var problems []error
	report := func(key, problem string) {
		flag := strings.NewReplacer("_", "-", "panels", "panel", "labels", "label").Replace(key)
		problems = append(problems, message.Input("--%s: %s", flag, problem))
	}
	r.readLook(dir, report)
	plots, err := ownPlots(dir)
	if i := slices.IndexFunc(plots, func(p plotspec.Spec) bool { return p.Name == r.Name }); i >= 0 && r.isOnlyNamed {
		plots, r.described, r.Name = plots[i:i+1], false, ""
	} else if r.described {
		plots, err = []plotspec.Spec{r.describedPlot(dir, report)}, nil
	}
	if err := errors.Join(append(problems, err)...); err != nil {
		return nil, err
	}
	if len(r.overlays) > 0 {
		plots = slices.DeleteFunc(plots, func(p plotspec.Spec) bool { return !figure.Kinds().Named(p.Kind).TakesOverlays })
		if len(plots) == 0 {
			return nil, message.Input("--overlay needs a plot of one column against another, or of the kind psth, isi_histogram, spectrum or correlogram; give --x and --y, or --kind")
		}
	}
	if r.first {
		plots = plots[:min(len(plots), 1)]
	}
	for i := range plots {
		r.dress(&plots[i])
	}
	return plots, nil
}

// ownPlots returns those of a folder's sweep, recordings or match.
func ownPlots(dir *results.Dir) ([]plotspec.Spec, error) {
	if dir.Columns == nil {
		return []plotspec.Spec{{Kind: figure.Match, Name: figure.Match, Format: plotspec.Formats[0]}}, nil
	}
	plots, err := sweep.StoredPlots(dir.Sweep, dir.Columns)
	if i := slices.IndexFunc(plots, func(p plotspec.Spec) bool { return p.Kind == stats.PSTH.Name }); i > 0 && plots[0].Unasked {
		plots[0], plots[i] = plots[i], plots[0] // which is the main one of trials
	}
	return plots, err
}

// unknownName is for Python, where a name serves only to pick a plot.
func unknownName(dir *results.Dir, name string) string {
	var names []string
	own, _ := ownPlots(dir)
	for _, p := range own {
		names = append(names, p.Name)
	}
	return fmt.Sprintf("no plot is named %q, so the usual one is drawn; %s", name, message.Hint(name, names))
}

func (r *plotRequest) dress(p *plotspec.Spec) {
	p.Look = r.Over(p.Look)
	p.XLabel, p.YLabel = cmp.Or(r.XLabel, p.XLabel), cmp.Or(r.YLabel, p.YLabel)
	p.Format = cmp.Or(r.Format, p.Format)
	if r.asData {
		p.Format = chart.Data
	}
	if len(r.overlays) > 0 && r.Name == "" {
		p.Name += "_overlay"
	}
}

func (r *plotRequest) readLook(dir *results.Dir, report func(key, problem string)) {
	r.Labels = map[string]string{}
	for _, given := range r.labels {
		name, text, ok := strings.Cut(given, "=")
		if r.Labels[name] = text; !ok {
			report("labels", "write NAME=TEXT, as in 'I=Current (nA)'")
			return
		}
	}
	var names []string
	if dir.Columns != nil { // a variable is one of the sweep's words, or a built-in model's
		isNoName := func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }
		words := append(strings.FieldsFunc(dir.Sweep, isNoName), "v", "threshold", "jitter")
		names = append(column.Names(dir.Columns), slices.DeleteFunc(words, func(word string) bool { _, is := r.Labels[word]; return !is })...)
	}
	r.Check(names, report)
}

func (r *plotRequest) describedPlot(dir *results.Dir, report func(key, problem string)) plotspec.Spec {
	r.Where = map[string][]any{}
	for _, condition := range r.where {
		name, list, ok := strings.Cut(condition, "=")
		if !ok {
			report("where", "write COLUMN=VALUE, as in tau_ms=15")
			continue
		}
		isText := slices.Contains(dir.Columns, column.Column{Name: name, Kind: column.Text})
		r.Where[name] = append(r.Where[name], list) // a name may hold commas
		for text := range strings.SplitSeq(list, ",") {
			var value any = text
			if number, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && !isText {
				value = number
			}
			r.Where[name] = append(r.Where[name], value)
		}
	}
	r.Panels = splitPanels(r.panels)
	r.Cases = sweep.StoredCases(dir.Sweep)
	if r.Kind+r.X+r.Y == "" && !slices.Contains(column.Names(dir.Columns), column.Mean) { // so the usual plot has nothing to show
		if own, _ := ownPlots(dir); own != nil {
			r.Kind, r.X, r.Y, r.Z = own[0].Kind, own[0].X, own[0].Y, cmp.Or(r.Z, own[0].Z)
		}
	}
	if dir.Columns == nil && r.Kind != figure.Match {
		report("kind", "a match has only the figure of the kind match; for others, run its matched.toml")
		return r.Spec
	}
	p := r.Spec
	p.Complete(figure.AllKinds(), dir.Columns, report)
	p.Look = sweep.StoredLook(dir.Sweep)
	return p
}
