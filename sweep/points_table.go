package sweep

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/compute/expression"
	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/recordings/spikefile"
)

// A pointsTable is the table that the key points names, with a use for each of its columns.
type pointsTable struct {
	*spikefile.Table
	at *node
	// names is the column that names the lines, or -1.
	names   int
	set     []setColumn
	carried []int
}

// A setColumn gives each line a parameter, or a target of [solve].
type setColumn struct {
	index int
	// key is its name under [params] or [solve], and column that in the summary.
	key, column string
	values      []any
}

func (c setColumn) isTarget() bool { return c.key != c.column }

// openPoints returns the table, or nil if it cannot be read or a column has no use.
func (r *reader) openPoints(at *node) *pointsTable {
	before := r.faults
	t := &pointsTable{at: at}
	if at.IsTable {
		t.Table = r.writtenPoints(at)
	} else {
		t.Table = r.files.readTable(&r.checker, at)
	}
	known := r.settable()
	if t.Table == nil || known == nil {
		return nil
	}
	for _, name := range t.Unread {
		r.fail(at, "%s: column %.60q holds neither numbers nor text; save it as one of those, or remove it", t.File, name)
	}
	t.names = t.NameColumn()
	if t.names >= 0 && slices.Contains(known, t.Names[t.names]) { // a parameter that is called name
		t.names = -1
	}
	r.findCarried(t)
	if j := t.Column(column.Cell); t.names < 0 && j >= 0 && !slices.Contains(t.carried, j) && spelling(t.Names[j], known) == "" {
		t.names = j
	}
	var numeric []int
	for j, name := range t.Names {
		if j != t.names && !slices.Contains(t.carried, j) {
			r.addSetColumn(t, j, spelling(name, known), known)
			numeric = append(numeric, j)
		}
	}
	if err := t.CheckMarks(numeric...); err != nil && r.faults == before {
		r.fail(at, "%v", err)
	}
	if t.Len() == 0 || t.Len() > maxRows {
		r.fail(at, "%s has %d lines below its header; give it from 1 to %d", t.File, t.Len(), maxRows)
	}
	if r.faults > before {
		return nil
	}
	return t
}

var word = regexp.MustCompile(`[\pL_][\pL\d_]*`)

// settable returns the names that a column may have, or nil if the model is not known. Equations
// learn their parameters from what is given, so any name in them may be one.
func (r *reader) settable() (names []string) {
	if firstWord(r.root.Get("model")) != equation.ModelName {
		m := r.model(nil)
		if m == nil {
			return nil
		}
		names = paramNames(m)
	} else {
		names = append(r.namesInEquations(), paramNames(withMaxISI(equationsModel(nil, nil)))...)
	}
	names = append(names, r.namesInFormulas(r.root.Get("params"))...)
	if r.root.Get("solve") != nil {
		names = append(names, column.Mean, column.Rate, column.TargetMean, column.TargetRate)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// namesInEquations returns those that stand for nothing within the equations.
func (r *reader) namesInEquations() (names []string) {
	table := r.root.Get("equations")
	var visit func(n *node)
	visit = func(n *node) {
		if e, err := expression.Parse(expression.Source{Text: firstWord(n)}, nil); n.Value != nil && err == nil {
			names = append(names, e.Names()...)
		} else if n.Value != nil {
			names = append(names, word.FindAllString(firstWord(n), -1)...)
		}
		for _, child := range n.Children {
			visit(child)
		}
	}
	for _, n := range table.Fields() {
		visit(n)
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return expression.Taken(name) || firstOf(table.Get("state").Get(name), table.Get("define").Get(name), table.Get("signals").Get(name)) != nil
	})
}

// spelling returns the known name that a header is, if need be but for its capitals, or else "".
func spelling(header string, known []string) string {
	if slices.Contains(known, header) {
		return header
	}
	alike := slices.DeleteFunc(slices.Clone(known), func(name string) bool { return !strings.EqualFold(name, header) })
	if len(alike) != 1 {
		return ""
	}
	return alike[0]
}

func (r *reader) addSetColumn(t *pointsTable, j int, name string, known []string) {
	c := setColumn{index: j, key: name, column: name, values: make([]any, t.Len())}
	if stem := strings.TrimPrefix(name, "target_"); stem == column.Mean || stem == column.Rate {
		c.key, c.column = stem, "target_"+stem
	}
	switch other := slices.IndexFunc(t.set, func(other setColumn) bool { return other.key == c.key }); {
	case name == "":
		r.fail(t.at, "%s: column %.60q is no parameter; list it in carry = [%s] to copy it into the summary, or %s",
			t.File, t.Names[j], message.TOML(t.Names[j]), message.Hint(t.Names[j], known))
	case other >= 0:
		r.fail(t.at, "%s: columns %q and %q both give %s; remove one", t.File, t.Names[t.set[other].index], t.Names[j], c.key)
	default:
		t.set = append(t.set, c)
	}
}

func (r *reader) findCarried(t *pointsTable) {
	for _, n := range r.root.Get("carry").Items() {
		before := r.faults
		name := r.text(n, "")
		switch j := t.Column(name); {
		case r.faults > before:
		case j < 0:
			r.fail(n, "%s has no column %.60q; %s", t.File, name, message.Hint(name, t.Names))
		case slices.Contains(r.settable(), t.Names[j]) && !column.Reserved(t.Names[j]):
			r.fail(n, "%s is a parameter, which the summary has anyway; remove it here, or rename the column if it is not to set the parameter", t.Names[j])
		case j != t.names:
			addOnce(&t.carried, j)
		}
	}
}

// carriedSeries returns the carried columns. One is of numbers if all its fields are, and none is a code such as 007.
func (t *pointsTable) carriedSeries() (all []point.Series) {
	for _, j := range t.carried {
		s := point.Series{Name: t.Names[j], Values: make([]any, t.Len())}
		isText := t.CheckMarks(j) != nil
		for row := 0; row < t.Len() && !isText; row++ {
			x, isNumber := t.Number(row, j)
			s.Values[row] = x
			isText = !isNumber || code.MatchString(t.Text(row, j))
		}
		for row := 0; row < t.Len() && isText; row++ {
			s.Values[row] = t.Text(row, j)
		}
		all = append(all, s)
	}
	return all
}

// code is digits that a number would not give back: with a zero before them, or too many.
var code = regexp.MustCompile(`^(0\d+|[1-9]\d{15,})$`)

// place returns a node at which a mistake in a line is reported. header may be "".
func (t *pointsTable) place(row int, header string) *node {
	n := &node{Line: t.at.Line, Path: t.at.Path + ": " + t.Place(row)}
	if header != "" {
		n.Path += fmt.Sprintf(", column %.60q", header)
	}
	return n
}

// tableAt returns an empty table of some name, at the place of a line.
func (t *pointsTable) tableAt(row int, name string) *node {
	n := t.place(row, "")
	n.Name, n.IsTable = name, true
	return n
}

// field returns one as the key that it stands for.
func (t *pointsTable) field(row int, c setColumn) *node {
	n := t.place(row, t.Names[c.index])
	n.Name, n.Value = c.key, t.Text(row, c.index)
	if x, isNumber := t.Number(row, c.index); isNumber && !math.IsNaN(x) {
		n.Value = x
	}
	return n
}
