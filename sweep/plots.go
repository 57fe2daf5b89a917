package sweep

import (
	"slices"
	"strings"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/sweep/internal/tomltree"
)

var plotKeys = append([]string{"name", "kind", "format", "title", "x", "y", "z", "by", "where", "log", "x_range", "y_range", "panels", "x_label", "y_label"}, lookKeys...)

// StoredPlots returns the plots of a sweep that has been run, from the text and the columns in its tables.
// It needs no model, so it also serves for those of a Go program. Its types are internal to this module.
func StoredPlots(text string, columns []column.Column) ([]plotspec.Spec, error) {
	root, problems := tomltree.Parse(text)
	r := &reader{checker: checker{file: "the sweep in the tables", problems: problems}, root: root, sweep: &point.Grid{Columns: columns}}
	r.readPlots(true)
	return r.sweep.Plots, r.err()
}

// StoredCases returns what a plot needs to know of the cases of a sweep that has been run. Its types are internal to this module.
func StoredCases(text string) []plotspec.Case {
	root, _ := tomltree.Parse(text) // without the cases, a plot only has plainer labels
	return plottedSweep{root: root}.Cases()
}

// readPlots reads [[plot]]. Their columns can be checked only if every model is known.
func (r *reader) readPlots(columnsKnown bool) {
	s := r.sweep
	kinds := figure.Kinds()
	plotted := plottedSweep{r.root, s.Columns}
	s.ListsPlots = r.root.Get("plot") != nil
	if !s.ListsPlots {
		s.Plots = kinds.Defaults(plotted)
	}
	var labelled []string
	if columnsKnown {
		labelled = r.labelledNames()
	}
	s.Look = r.look(r.table(r.root.Get("figures"), lookKeys...), labelled)
	lineOfFile := map[string]int{}
	for _, n := range r.tables(r.root.Get("plot"), plotKeys...) {
		p := r.plot(n)
		p.Look = r.look(n, labelled)
		if !columnsKnown {
			continue
		}
		faultsBefore := r.faults
		p.Complete(kinds, s.Columns, func(key, message string) { r.fail(firstOf(n.Get(key), absent(n, key)), "%s", message) })
		file := strings.ToLower(p.File())
		line, taken := lineOfFile[file]
		unmeasured := kinds.Named(p.Kind).Unmeasured(plotted)
		switch {
		case r.faults > faultsBefore:
		case taken:
			r.fail(firstOf(n.Get("name"), n), "the plot at line %d is also written to %s; give one another name", line, p.File())
		case unmeasured != "":
			r.fail(n.Get("kind"), "%s", unmeasured)
		case r.faults == 0:
			r.checkTraced(p.Panels, n.Get("panels"))
		}
		lineOfFile[file] = n.Line
		s.Plots = append(s.Plots, p)
	}
	cases := plotted.Cases()
	for i := range s.Plots {
		s.Plots[i].Cases = cases
		s.Plots[i].Look = s.Plots[i].Over(s.Look)
	}
}

func (r *reader) plot(n *node) plotspec.Spec {
	text := func(key string) string { return r.text(n.Get(key), "") }
	p := plotspec.Spec{
		Name: text("name"), Kind: text("kind"), Format: text("format"), Title: text("title"),
		X: text("x"), Y: text("y"), Z: text("z"), Log: text("log"),
		XLabel: text("x_label"), YLabel: text("y_label"),
		XRange: r.floats(n.Get("x_range")), YRange: r.floats(n.Get("y_range")), Where: map[string][]any{},
	}
	if n.Get("by") != nil {
		p.By = []string{} // which, unlike nil, does not stand for the sweep's axes
	}
	for _, item := range n.Get("by").Items() {
		if name := r.text(item, ""); name != "" {
			p.By = append(p.By, name)
		}
	}
	for _, panel := range n.Get("panels").Items() {
		var names []string
		for _, item := range panel.Items() {
			names = append(names, r.text(item, "?")) // which is not reported again, as an empty name would be
		}
		p.Panels = append(p.Panels, names)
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

// checkTraced holds the names in a plot's panels against those that the cases trace.
// A stored sweep has no cases, and its names are checked when they are drawn.
func (r *reader) checkTraced(panels [][]string, at *node) {
	if len(panels) == 0 {
		return
	}
	var traced []string
	for _, v := range r.sweep.Cases {
		if !v.Measure.Has(stats.TraceMS.Key) {
			continue
		}
		names := stats.State.Of(v.Measure).List()
		if len(names) == 0 {
			_, names = v.Point(0).StateNames()
		}
		for _, name := range names {
			addOnce(&traced, name)
		}
	}
	for _, name := range slices.Concat(panels...) {
		if traced != nil && !slices.Contains(traced, name) {
			r.fail(at, "%s", plotspec.NotTraced(name, traced))
		}
	}
}

// A plottedSweep is the plotspec.Sweep of a sweep file.
type plottedSweep struct {
	root    *node
	columns []column.Column
}

func (s plottedSweep) Columns() []column.Column { return s.columns }

func (s plottedSweep) Cases() (cases []plotspec.Case) {
	tables := s.root.Get("case").Items()
	if len(tables) == 0 {
		tables = []*node{nil}
	}
	for _, own := range tables {
		cases = append(cases, plottedCase(s.root, own))
	}
	return cases
}

// plottedCase reads a case from its own table, which may be nil, and from what the sweep sets for all.
func plottedCase(root, own *node) plotspec.Case {
	inherited := func(key string) *node { return firstOf(own.Get(key), root.Get(key)) }
	measured := func(key stats.Key) *node {
		return firstOf(own.Get("measure").Get(key.Name), root.Get("measure").Get(key.Name))
	}
	system := inherited("equations")
	c := plotspec.Case{
		Name:      firstWord(own.Get("name")),
		Trials:    inherited("trials") != nil,
		HasState:  firstWord(measured(stats.State.Key)) != "",
		Spikeless: firstWord(inherited("model")) == equation.ModelName && firstOf(system.Get("spike"), system.Get("hazard_hz")) == nil,
		Stimulus:  firstWord(measured(stats.Against.Key)),
	}
	// As in readTrials, a state that is set for all cases is not meant for one with trials of its own and no trace.
	if c.Trials && firstOf(root.Get("trials"), own.Get("measure").Get(stats.State.Name), measured(stats.TraceMS.Key)) == nil {
		c.HasState = false
	}
	return c
}

// firstWord returns a text, or the first of a list of them, or else "".
func firstWord(n *node) (word string) {
	if items := n.Items(); len(items) > 0 {
		word, _ = items[0].Value.(string)
	}
	return word
}

// Sets also knows recorded trials, which have no sweep.
func (s plottedSweep) Sets(key string) bool {
	return s.setting(key) != nil || key == stats.TrialCount.Name && s.root.Fields() == nil && plotspec.HasColumn(s, column.Trials)
}

func (s plottedSweep) SweptParam(key string) string {
	n := s.setting(key)
	if n == nil {
		return ""
	}
	name, isName := n.Value.(string)
	if !isName || !slices.Contains(column.Names(s.columns), name) {
		return ""
	}
	values := s.setting("params." + name)
	if values == nil || !values.IsTable && len(values.Items()) <= 1 {
		return ""
	}
	return name
}

// setting returns a key, such as "measure.state", where the sweep or a case first turns it on.
// The values false and "linear" leave a measure as it is by default.
func (s plottedSweep) setting(key string) *node {
	table, name, _ := strings.Cut(key, ".")
	for _, level := range append([]*node{s.root}, s.root.Get("case").Items()...) {
		if n := level.Get(table).Get(name); n != nil && n.Value != false && n.Value != "linear" {
			return n
		}
	}
	return nil
}
