package sweep

import (
	"slices"
	"strings"
	"unicode/utf8"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/models"
)

const formulaKey = "formula"

func isFormula(n *node) bool { return n.Get(formulaKey) != nil }

// formula returns the expression of a parameter that is written { formula = "..." }. It is nil for any other, and for one that is wrong.
func (r *reader) formula(n *node) *expression.Expr {
	if !isFormula(n) {
		return nil
	}
	if e := r.formulas[n]; e != nil {
		return e
	}
	before, at := r.faults, r.table(n, formulaKey).Get(formulaKey)
	text := r.text(at, "")
	if r.faults > before {
		return nil
	}
	e, err := expression.Parse(expression.Source{Text: text, Path: at.Path, Line: at.Line}, nil)
	if err != nil {
		r.fail(at, "%v", err)
	}
	r.formulas[n] = e
	return e
}

// namesInFormulas returns those that the formulas of some tables of parameters use.
func (r *reader) namesInFormulas(tables ...*node) (names []string) {
	for _, table := range tables {
		for _, n := range table.Fields() {
			if e := r.formula(n); e != nil {
				names = append(names, e.Names()...)
			}
		}
	}
	return names
}

// A formulaReader puts the formulas of one case in order.
type formulaReader struct {
	*reader
	v           *point.Case
	shared, own *node
	// open has the parameters whose formulas are being read, and done those that are read.
	open []string
	done map[string]bool
}

// readFormulas sets a case's formulas, and the helpers that they need.
func (r *reader) readFormulas(v *point.Case, shared, own *node) {
	f := formulaReader{reader: r, v: v, shared: shared, own: own, done: map[string]bool{}}
	for _, p := range v.Model.Params {
		f.read(p)
	}
	// A formula that the case overrides has still used its helpers.
	for _, name := range f.reached(paramNames(v.Model)) {
		if n := shared.Get(name); n != nil {
			r.used[n] = true
		}
		if n := own.Get(name); n != nil && v.Declared(name) == nil && !isFormula(n) {
			f.addHelper(name)
		}
	}
}

// reached adds to some names all that their formulas use, be those the case's or the sweep's.
func (f *formulaReader) reached(names []string) []string {
	for i := 0; i < len(names); i++ {
		for _, n := range []*node{f.shared.Get(names[i]), f.own.Get(names[i])} {
			if e := f.formula(n); e != nil {
				for _, name := range e.Names() {
					addOnce(&names, name)
				}
			}
		}
	}
	return names
}

// given returns the node that sets a parameter for the case, or nil.
func (f *formulaReader) given(name string) *node {
	if name == f.v.Solved {
		return nil
	}
	return firstOf(f.own.Get(name), f.shared.Get(name))
}

func (f *formulaReader) read(p models.Param) {
	n := f.given(p.Name)
	e := f.formula(n)
	switch at := slices.Index(f.open, p.Name); {
	case e == nil || f.done[p.Name]:
		return
	case at >= 0:
		f.fail(n, "the formulas go in a circle, %s; give one of them a value", strings.Join(append(f.open[at:], p.Name), " uses "))
		return
	case p.Choices != nil:
		f.fail(n, "a formula gives a number, and this is a word; use one of: %s", strings.Join(p.Choices, ", "))
		return
	}
	f.open = append(f.open, p.Name)
	for _, use := range e.Uses() {
		if f.checkUse(n.Get(formulaKey), use) {
			f.read(*f.v.Declared(use.Name))
		}
	}
	f.open = f.open[:len(f.open)-1]
	f.done[p.Name] = true
	f.v.Formulas.All = append(f.v.Formulas.All, point.Formula{Param: p, Expr: e})
}

// checkUse reports whether a formula may use a name. One that the model lacks becomes a helper.
func (f *formulaReader) checkUse(at *node, use expression.Use) bool {
	text, _ := at.Value.(string)
	name, mark := use.Name, expression.Mark(text, use.At, utf8.RuneCountInString(use.Name))
	switch {
	case !use.Draw && f.v.Declared(name) != nil:
		return true
	case use.Draw:
		f.fail(at, "a formula cannot draw random numbers; to draw parameters, use [sample]%s", mark)
	case expression.Taken(name):
		f.fail(at, "a parameter cannot change in time, so its formula can use only numbers and other parameters%s", mark)
	case column.Reserved(name):
		f.fail(at, "%q is a column of the results, and a formula can use only parameters; if it is meant as one, rename it%s", name, mark)
	case f.given(name) == nil && name != f.v.Solved:
		f.fail(at, "unknown name %q; give it a value under [params], or %s%s", name, expression.Advice(name, f.known()), mark)
	default:
		f.addHelper(name)
		return true
	}
	return false
}

func (f *formulaReader) addHelper(name string) { addOnce(&f.v.Formulas.Helpers, name) }

func (f *formulaReader) known() []string {
	names := paramNames(f.v.Model)
	for _, n := range slices.Concat(f.shared.Fields(), f.own.Fields()) {
		addOnce(&names, n.Name)
	}
	return names
}
