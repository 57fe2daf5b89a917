package sweep

import (
	"cmp"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"unicode"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/message"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/internal/stimulus"
	"spikesweep/internal/textfile"
	"spikesweep/models"
	"spikesweep/sweep/internal/tomltree"
)

// The limits of a sweep.
const (
	maxFileBytes  = 16 << 20
	maxRows       = 1_000_000
	maxIntervals  = 1_000_000_000_000
	mostNameBytes = 200
)

var topKeys = []string{"model", "seed", "intervals", "replicates", "precision", "zip", "points", "carry", "same_noise",
	"params", "solve", "case", "measure", "plot", "figures", "sample", "equations", "trials"}

var caseKeys = []string{"name", "model", "params", "solve", "measure", "intervals", "precision", "zip", "equations", "trials"}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if os.IsNotExist(err) {
		return nil, message.Input("%s: no such file; check the path, or start from \"spikesweep example\"", path)
	} else if err != nil {
		return nil, message.Input("%w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, message.Input("%w; give the path of a sweep file", err)
	}
	return data, nil
}

// parseGrid checks a sweep file, and may overwrite its data.
func parseGrid(name string, data []byte, options Options) (*point.Grid, error) {
	overrides, own := options.Set, options.Models
	if len(data) > maxFileBytes {
		return nil, message.Input("%s: the file is over the limit of 16 MB; use ranges or [sample] in place of long lists", name)
	}
	known, err := catalogue(own)
	if err != nil {
		return nil, err
	}
	text, guessed := textfile.Decode(data)
	s := &point.Grid{Text: string(text)}
	root, problems := tomltree.Parse(s.Text)
	r := &reader{checker: checker{file: name, problems: problems}, sweep: s, root: root, catalogue: known, own: own, matched: options.Matched}
	if root == nil {
		return nil, r.err()
	}
	if guessed && strings.ContainsFunc(root.Encode(), func(r rune) bool { return r > unicode.MaxASCII }) {
		s.Warnings = append(s.Warnings, name+" is not UTF-8, and was read as Windows-1252; if its names look wrong, save it as UTF-8")
	}
	r.override(root, overrides)
	r.files = &stimulusFiles{dir: options.Dir, columns: map[[2]string]fileColumn{}, named: map[*node]stimulus.File{}, warnings: &s.Warnings}
	r.read()
	if err := r.err(); err != nil {
		return nil, err
	}
	var renamed bool
	s.Files, renamed = r.files.nameCopies()
	if renamed || len(overrides) > 0 {
		s.Text = root.Encode()
	}
	return s, nil
}

// A reader turns the document into a grid.
type reader struct {
	checker
	sweep     *point.Grid
	root      *node
	catalogue []*models.Model
	own       []models.Model
	matched   []string

	sampler *sampler
	files   *stimulusFiles
	// used has the shared keys that some case has taken.
	used map[*node]bool
	// formulas has those that have been parsed. After a bad one, it is not known which helpers are used.
	formulas      map[*node]*expression.Expr
	hasBadFormula bool
	rows          float64
}

func (r *reader) read() {
	s, root := r.sweep, r.table(r.root, topKeys...)
	s.Seed = r.whole(root.Get("seed"), 0, 0, math.MaxInt64)
	s.Replicates = int(r.whole(root.Get("replicates"), 1, 1, maxRows))
	r.sampler = r.readSampler(root.Get("sample"))
	r.used = map[*node]bool{}
	r.formulas = map[*node]*expression.Expr{}

	shared := point.Case{
		Effort:    r.effort(root, point.Effort{Intervals: 100_000}),
		Measure:   r.measure(root.Get("measure"), nil),
		SameNoise: r.flag(root.Get("same_noise"), false),
	}
	cases := r.tables(root.Get("case"), caseKeys...)
	var complete bool
	switch points := root.Get("points"); {
	case points == nil && root.Get("carry") != nil:
		r.fail(root.Get("carry"), `these are columns of a table of points, and there is none; add points = "cells.csv", or remove this`)
	case points == nil:
		complete = r.readCases(cases, shared)
	case cases != nil:
		r.fail(points, "a table of points takes the place of [[case]]; keep one of the two, and vary a condition under [params]")
	default:
		complete = r.readLines(points, shared)
	}
	if complete {
		r.reportUnused()
		for _, table := range append(cases, root) {
			if n := table.Get("equations"); n != nil && !r.used[n] {
				r.fail(n, `no case uses these; set model = "equations", or remove them`)
			}
		}
		if r.sampler != nil && !s.Sampled && r.faults == 0 {
			r.fail(r.sampler.from, "there is nothing to draw; write a range without step or count, as in tau_ms = { from = 1, to = 200 }")
		}
		layOut(s)
		r.checkColumns()
	}
	r.readPlots(complete)
}

// readCases reports whether the model of each is known. A sweep without any has one that changes nothing.
func (r *reader) readCases(cases []*node, shared point.Case) (complete bool) {
	if len(cases) == 0 {
		return r.readCase(nil, shared) != nil
	}
	names, complete := map[string]int{}, true
	for _, n := range cases {
		shared.Name = r.caseName(n, names)
		complete = r.readCase(n, shared) != nil && complete
	}
	return complete
}

// readCase adds a case to the sweep, from what all of them share. It returns nil if the model is not known.
func (r *reader) readCase(n *node, v point.Case) *point.Case {
	v.Effort = r.effort(n, v.Effort)
	v.Measure = r.measure(n.Get("measure"), v.Measure)
	if v.Model = r.model(n); v.Model == nil {
		return nil
	}
	v.Own = slices.ContainsFunc(r.own, func(m models.Model) bool { return m.Name == v.Model.Name })
	stepError := r.inCase(n, "measure", stats.StepError.Name)
	v.StepMeant = stepError != nil && stepError.Value == false
	r.sweep.Cases = append(r.sweep.Cases, &v)
	r.readTrials(&v, n)
	r.expand(&v, n)
	r.checkLock(&v, n)
	return &v
}

func (r *reader) effort(table *node, e point.Effort) point.Effort {
	return point.Effort{
		Intervals: r.whole(table.Get("intervals"), e.Intervals, 0, maxIntervals),
		Precision: r.between(table.Get("precision"), e.Precision, 1e-9, 1),
	}
}

func (r *reader) caseName(n *node, lines map[string]int) string {
	at := firstOf(n.Get("name"), absent(n, "name"))
	before := r.faults
	name := r.text(n.Get("name"), "")
	line, taken := lines[name]
	switch {
	case r.faults > before:
	case name == "":
		r.fail(at, `missing; give each case a name, as in name = "slow"`)
	case len(name) > mostNameBytes:
		r.fail(at, "the name is over %d bytes; shorten it", mostNameBytes)
	case taken:
		r.fail(at, "%q already names the case at line %d; choose another name", name, line)
	}
	lines[name] = at.Line
	return name
}

// firstOf returns the first node that is present.
func firstOf(nodes ...*node) *node { return cmp.Or(nodes...) }

// Override returns the text of a checked sweep, with overrides of the form KEY=VALUE written in.
func Override(text string, overrides []string) (string, error) {
	root, _ := tomltree.Parse(text)
	c := &checker{file: "the sweep"}
	c.override(root, overrides)
	return root.Encode(), c.err()
}

// Without returns the text of a checked sweep that lacks some keys, such as "solve" or "params.tau_ms".
func Without(text string, keys ...string) string {
	root, _ := tomltree.Parse(text)
	for _, key := range keys {
		table := root
		if outer, inner, isWithin := strings.Cut(key, "."); isWithin {
			table, key = root.Get(outer), inner
		}
		if table != nil {
			table.Children = slices.DeleteFunc(table.Children, func(n *node) bool { return n.Name == key })
		}
	}
	return root.Encode()
}
