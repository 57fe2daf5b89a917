package point

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/portmath"
	"spikesweep/models"
)

// Formulas give some parameters of a case from others. The zero value has none.
type Formulas struct {
	// Each comes after those whose parameters it uses.
	All []Formula
	// Helpers are the parameters that the model does not have, and that exist only for formulas.
	Helpers []string
}

// A Formula gives one parameter.
type Formula struct {
	Param models.Param
	Expr  *expression.Expr
}

// formulaDigits makes 1000 * 0.0007 the 0.7 that a user would have written.
const formulaDigits = 15

// Gives reports whether a parameter has a formula.
func (f Formulas) Gives(name string) bool {
	return slices.ContainsFunc(f.All, func(each Formula) bool { return each.Param.Name == name })
}

// Following returns the parameters that change with one, directly or through others.
func (f Formulas) Following(name string) (names []string) {
	for _, each := range f.All {
		if each.Expr.Mentions(name) || slices.ContainsFunc(names, each.Expr.Mentions) {
			names = append(names, each.Param.Name)
		}
	}
	return names
}

// apply writes the formulas' values. One that waits for a parameter that is yet to be solved gets none.
func (f Formulas) apply(values models.Values) {
	for _, each := range f.All {
		delete(values, each.Param.Name)
		if lacking(each.Expr, values) != "" {
			continue
		}
		scope := expression.NewScope()
		for _, name := range each.Expr.Names() {
			scope.Set(name, expression.Constant(values.Float(name)))
		}
		values[each.Param.Name] = portmath.Round(scope.Evaluate(each.Expr), formulaDigits) + 0
	}
}

// lacking returns a name in an expression that has no number, or "".
func lacking(e *expression.Expr, values models.Values) string {
	for _, name := range e.Names() {
		if _, isNumber := values[name].(float64); !isNumber {
			return name
		}
	}
	return ""
}

// forModel returns the values without the helpers, or objects to one that a formula gave.
func (f Formulas) forModel(values models.Values) (models.Values, error) {
	for _, each := range f.All {
		switch x, isNumber := values[each.Param.Name].(float64); {
		case !isNumber:
			return nil, each.Expr.Mistake("it uses %s, which must then be given as a number", firstWord(each.Expr, values))
		case !each.Param.Domain.Allows(x):
			return nil, each.Expr.Mistake("it gives %v%s, which is out of range; it must be %s, and 0 or of a size from 1e-30 to 1e30",
				x, spellUses(each.Expr, values), each.Param.Domain)
		}
	}
	if f.Helpers != nil {
		values = maps.Clone(values)
		maps.DeleteFunc(values, func(name string, _ any) bool { return slices.Contains(f.Helpers, name) })
	}
	return values, nil
}

// firstWord is lacking for a point whose step may have been chosen since.
func firstWord(e *expression.Expr, values models.Values) string {
	if name := lacking(e, values); name != "" {
		return name
	}
	return StepParam
}

func spellUses(e *expression.Expr, values models.Values) (text string) {
	for i, name := range e.Names() {
		text += []string{" at ", ", "}[min(i, 1)] + fmt.Sprint(name, " = ", values[name])
	}
	return text
}

// appendOpen spells the formulas that wait for a parameter to be solved, and the helpers that they use.
func (f Formulas) appendOpen(text []byte, values models.Values) []byte {
	var spelt []string
	for _, each := range f.All {
		if _, isKnown := values[each.Param.Name]; isKnown {
			continue
		}
		spelt = append(spelt, string(appendSetting(nil, "formula."+each.Param.Name, each.Expr.String())))
		for _, name := range each.Expr.Names() {
			spelt = append(spelt, string(appendSetting(nil, "uses."+name, values[name])))
		}
	}
	slices.Sort(spelt)
	return append(text, strings.Join(slices.Compact(spelt), "")...)
}

// appendHelpers spells them all, since rows may differ in nothing else.
func (f Formulas) appendHelpers(text []byte, values models.Values) []byte {
	for _, name := range slices.Sorted(slices.Values(f.Helpers)) {
		text = appendSetting(text, "helper."+name, values[name])
	}
	return text
}
