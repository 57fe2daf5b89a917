package sweep

import (
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/sweep/internal/tomltree"
)

var plotKeys = []string{"name", "kind", "format", "title", "x", "y", "z", "by", "where", "log", "x_range", "y_range"}

// StoredPlots returns the plots of a sweep that has been run, from the text and the columns in its tables.
// It needs no model, so it also serves for those of a Go program. Its types are internal to this module.
func StoredPlots(text string, columns []column.Column) ([]plotspec.Spec, error) {
	root, problems := tomltree.Parse(text)
	r := &reader{checker: checker{file: "the sweep in the tables", problems: problems}, root: root, sweep: &point.Grid{Columns: columns}}
	r.readPlots(true)
	return r.sweep.Plots, r.err()
}

// readPlots reads [[plot]]. Their columns can be checked only if every model is known.
func (r *reader) readPlots(columnsKnown bool) {
	s := r.sweep
	if r.root.Get("plot") == nil {
		s.Plots = r.defaultPlots()
	}
	files, names := map[string]int{}, column.Names(s.Columns)
	for _, n := range r.tables(r.root.Get("plot"), plotKeys...) {
		p, before := r.plot(n), r.faults
		if !columnsKnown {
			continue
		}
		p.Complete(s.Columns, func(key, message string) { r.fail(firstOf(n.Get(key), absent(n, key)), "%s", message) })
		file := strings.ToLower(p.File())
		switch line, taken := files[file]; {
		case r.faults > before:
		case taken:
			r.fail(firstOf(n.Get("name"), n), "the plot at line %d is also written to %s; give one another name", line, p.File())
		case p.Kind == plotspec.Spectrum && !slices.Contains(names, "peak_hz"):
			r.fail(n.Get("kind"), "no spectrum is measured; set spectrum = true under [measure]")
		case plotspec.Needs[p.Kind] != "" && r.asked(plotspec.Needs[p.Kind]) == nil:
			r.fail(n.Get("kind"), "this is not measured; set %s", plotspec.Needs[p.Kind])
		case p.Kind == plotspec.Correlogram && !slices.Contains(names, column.Serial(1)):
			r.fail(n.Get("kind"), "no serial correlation is measured; set serial_lags under [measure]")
		}
		files[file] = n.Line
		s.Plots = append(s.Plots, p)
	}
}

// asked returns a key, such as "measure.state", where the sweep or a case sets it.
func (r *reader) asked(key string) *node {
	table, name, _ := strings.Cut(key, ".")
	for _, level := range append([]*node{r.root}, r.root.Get("case").Items()...) {
		if n := level.Get(table).Get(name); n != nil && n.Value != false && n.Value != "linear" {
			return n
		}
	}
	return nil
}

// defaultPlots returns that of the mean and the SD, and one for each measure that is asked for.
func (r *reader) defaultPlots() (plots []plotspec.Spec) {
	names := column.Names(r.sweep.Columns)
	add := func(p plotspec.Spec) {
		p.Complete(r.sweep.Columns, func(string, string) {})
		p.Unasked = true
		plots = append(plots, p)
	}
	if slices.Contains(names, column.Mean) {
		plots = append(plots, plotspec.Default())
	}
	for _, kind := range plotspec.Kinds {
		if r.asked(plotspec.Needs[kind]) != nil && (kind != plotspec.StateHistogram || slices.Contains(names, column.Mean)) {
			add(plotspec.Spec{Kind: kind})
		}
	}
	if r.asked("measure.isi_bins") != nil {
		add(plotspec.Spec{Kind: plotspec.ISIHistogram, Log: "x"})
		add(plotspec.Spec{Kind: plotspec.Hazard, Log: "x"})
	}
	if n := r.asked("measure.lock_hz"); n != nil {
		if name, named := n.Value.(string); named && slices.Contains(names, name) && r.varies(name) {
			add(plotspec.Spec{Name: "gain", X: name, Y: stats.Response, Log: "xy"})
			add(plotspec.Spec{Name: "phase", X: name, Y: stats.ResponsePhase, Log: "x"})
		}
	}
	return plots
}

func (r *reader) varies(param string) bool {
	n := r.asked("params." + param)
	return n != nil && (n.IsTable || len(n.Items()) > 1)
}

func (r *reader) plot(n *node) plotspec.Spec {
	text := func(key string) string { return r.text(n.Get(key), "") }
	numbers := func(key string) (all []float64) {
		for _, item := range n.Get(key).Items() {
			x, _ := r.float(item)
			all = append(all, x)
		}
		return all
	}
	p := plotspec.Spec{
		Name: text("name"), Kind: text("kind"), Format: text("format"), Title: text("title"),
		X: text("x"), Y: text("y"), Z: text("z"), Log: text("log"),
		XRange: numbers("x_range"), YRange: numbers("y_range"), Where: map[string][]any{},
	}
	for _, item := range n.Get("by").Items() {
		if name := r.text(item, ""); name != "" {
			p.By = append(p.By, name)
		}
	}
	for _, field := range r.table(n.Get("where")).Fields() {
		for _, item := range field.Items() {
			value := item.Value
			if _, isText := value.(string); !isText {
				value, _ = r.float(item)
			}
			p.Where[field.Name] = append(p.Where[field.Name], value)
		}
	}
	return p
}
