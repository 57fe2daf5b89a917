package expression

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"spikesweep/internal/message"
)

// The limits of one expression, which keep its compilation quick and the stack shallow.
const (
	maxLength = 2000
	maxNodes  = 300
	maxDepth  = 50
)

var (
	// keywords are the parser's own.
	keywords = strings.Fields("and or not in let if else nil true false matches contains startsWith endsWith")
	// reservedFunctions can name nothing else. The list is closed, since a longer one would refuse
	// sweeps that once ran: the name of any other function may also be a user's.
	reservedFunctions = strings.Fields("exp log sqrt sin cos tanh abs min max")
)

// Taken reports whether a name means something in every expression.
func Taken(name string) bool {
	return slices.Contains(reservedFunctions, name) || slices.Contains(keywords, name) || name == Time || name == SinceSpike || name == pi
}

// A translator turns the parser's tree into an Expr. It keeps the first error.
type translator struct {
	source  *Source
	defined func(name string) *Expr
	nodes   int
	err     error
}

func (t *translator) fail(at int, format string, args ...any) *Expr {
	if t.err == nil {
		t.err = errors.New(fmt.Sprintf(format, args...) + Mark(t.source.Text, at, 1))
	}
	return Number(0)
}

// Parse reads an expression. defined, if not nil, returns the named part of a name, or nil if
// there is none. The error has a mark under the place.
func Parse(source Source, defined func(name string) *Expr) (*Expr, error) {
	text := source.Text
	t := &translator{source: &source, defined: defined}
	if len(text) > maxLength {
		return nil, fmt.Errorf("the expression has %d characters, over the limit of %d; simplify it", len(text), maxLength)
	}
	for _, comment := range []string{"//", "/*"} { // the parser would drop what follows
		if before, _, found := strings.Cut(text, comment); found {
			t.fail(len([]rune(before)), "%s is no operator here; write / to divide", comment)
			return nil, t.err
		}
	}
	tree, err := parser.Parse(text)
	if at, ok := errors.AsType[*file.Error](err); ok {
		if strings.Contains(at.Message, "EOF") {
			at.From = len([]rune(text))
			at.Message = "the expression ends too soon"
		}
		t.fail(at.From, "syntax error: %s; %s", at.Message, syntaxAdvice(text))
		return nil, t.err
	} else if err != nil {
		return nil, err
	}
	e := t.translate(tree.Node, 1)
	e.source = t.source
	return e, t.err
}

var assignment = regexp.MustCompile(`(^|[^<>=!])=($|[^=])`)

func syntaxAdvice(text string) string {
	switch {
	case assignment.MatchString(text):
		return "write only the right-hand side, or == to compare"
	case strings.ContainsAny(text, "−–×·"):
		return "write the operators as plain - and *"
	}
	return "check the brackets, write every * of a product, and write and, or in lower case"
}

// habits has advice on names that other simulators know.
var habits = map[string]string{
	"pow": "write a^b", "ln": "write log", "rand": "write uniform()", "randn": "write normal()", "clip": "use min and max, or bounds",
	"xi": "white noise goes under the key noise, as its strength",
	"dt": "the step is dt_ms, and drift and noise are already per ms and per sqrt(ms)",
}

// Advice says what to write for an unknown name.
func Advice(name string, known []string) string {
	if IsFunction(name) {
		return "write " + name + "(...) for the function"
	}
	if advice, ok := habits[name]; ok {
		return advice
	}
	return message.Hint(name, known)
}

func (t *translator) translate(node ast.Node, depth int) *Expr {
	at := node.Location().From
	t.nodes++
	if t.nodes > maxNodes || depth > maxDepth {
		return t.fail(at, "the expression is over the limit of %d terms, nested %d deep; simplify it", maxNodes, maxDepth)
	}
	switch n := node.(type) {
	case *ast.IntegerNode:
		return Number(float64(n.Value))
	case *ast.FloatNode:
		return Number(n.Value)
	case *ast.IdentifierNode:
		if n.Value == pi {
			return Number(math.Pi)
		}
		if slices.Contains(reservedFunctions, n.Value) {
			return t.fail(at, "%s is a function; write %[1]s(...)", n.Value)
		}
		e := &Expr{name: n.Value, at: at, source: t.source, mentions: []string{n.Value}}
		if t.defined != nil {
			e.body = t.defined(n.Value)
		}
		if e.body != nil {
			e.mention(e.body)
		}
		return e
	case *ast.UnaryNode:
		return t.operator(n.Operator, at, depth, n.Node)
	case *ast.BinaryNode:
		return t.operator(n.Operator, at, depth, n.Left, n.Right)
	case *ast.BuiltinNode:
		return t.call(n.Name, at, depth, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return t.call(callee.Value, callee.Location().From, depth, n.Arguments)
		}
	}
	return t.fail(at, "this has no meaning in an equation; use numbers, names, + - * / ^, comparisons, and, or, not, and functions")
}

func (t *translator) apply(op *operation, at, depth int, args []ast.Node) *Expr {
	e := &Expr{op: op, at: at, source: t.source}
	for i, arg := range args {
		e.args = append(e.args, t.translate(arg, depth+1))
		e.mention(e.args[i])
	}
	return e
}

func (t *translator) operator(symbol string, at, depth int, args ...ast.Node) *Expr {
	if usual, ok := spellings[symbol]; ok {
		symbol = usual
	}
	op := findOperator(symbol, len(args))
	if op == nil {
		return t.fail(at, "%s is no operator here; use + - * / ^, comparisons, and, or, not", symbol)
	}
	e := t.apply(op, at, depth, args)
	if op.takesConditions && slices.ContainsFunc(e.args, func(arg *Expr) bool { return !arg.IsCondition() }) {
		return t.fail(at, "%q takes conditions, such as (v > 1), not numbers", symbol)
	}
	return e
}

func (t *translator) call(name string, at, depth int, args []ast.Node) *Expr {
	f := findFunction(name)
	switch {
	case f == nil:
		return t.fail(at, "unknown function %q; %s", name, Advice(name, functionNames()))
	case len(args) < f.arity || len(args) > f.arity && !f.chains:
		return t.fail(at, "%s takes %d argument(s), not %d", name, f.arity, len(args))
	}
	e := t.apply(f, at, depth, args)
	if f == where && !e.args[0].IsCondition() {
		return t.fail(at, "where takes a condition first, as in where(v > 1, a, b)")
	}
	return e
}
