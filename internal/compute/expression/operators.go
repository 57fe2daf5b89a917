package expression

import "spikesweep/internal/compute/machine"

// operators lists every operator. + and - are there twice: with one argument, and with two.
var operators = []*operation{
	unary("+", func(_ *Compiler, a Value) Value { return a }, linearIn(0)),
	unary("-", func(_ *Compiler, a Value) Value { return a.Times(-1) }, linearIn(0)),
	binary("+", func(_ *Compiler, a, b Value) Value { return a.Plus(1, b) }, linearIn(0, 1)),
	binary("-", func(_ *Compiler, a, b Value) Value { return a.Minus(b) }, linearIn(0, 1)),
	binary("*", (*Compiler).Multiply, linearIn(0), linearIn(1)),
	division,
	binary("^", (*Compiler).power, hasDomain),

	binary("<", (*Compiler).Less, isCondition, jumps, level(shortfall), tieShift(-1)),
	binary("<=", (*Compiler).AtMost, isCondition, jumps, level(shortfall), tieShift(1)),
	binary(">", func(c *Compiler, a, b Value) Value { return c.Less(b, a) }, isCondition, jumps, level(excess), tieShift(1)),
	atLeast,
	binary("==", func(c *Compiler, a, b Value) Value { return c.Apply(machine.IfEqual, a, b, one, zero) }, isCondition, jumps),
	binary("!=", func(c *Compiler, a, b Value) Value { return c.Apply(machine.IfEqual, a, b, zero, one) }, isCondition, jumps),

	unary("not", func(c *Compiler, a Value) Value { return c.Choose(a, zero, one) }, isCondition, takesConditions,
		level(func(_ *Compiler, levels []Value) Value { return levels[0].Times(-1) })),
	binary("and", (*Compiler).And, isCondition, takesConditions,
		level(func(c *Compiler, levels []Value) Value { return c.least(levels[0], levels[1]) })),
	binary("or", (*Compiler).Or, isCondition, takesConditions,
		level(func(c *Compiler, levels []Value) Value { return c.greatest(levels[0], levels[1]) })),
}

// These have names because other code looks for them.
var (
	division = binary("/", (*Compiler).Divide, linearIn(0))
	atLeast  = binary(">=", func(c *Compiler, a, b Value) Value { return c.AtMost(b, a) }, isCondition, jumps, level(excess), tieShift(-1))
)

// spellings has the other ways to write an operator.
var spellings = map[string]string{"**": "^", "&&": "and", "||": "or", "!": "not"}

func excess(_ *Compiler, sides []Value) Value    { return sides[0].Minus(sides[1]) }
func shortfall(_ *Compiler, sides []Value) Value { return sides[1].Minus(sides[0]) }

// findOperator returns that of a symbol with so many arguments, or nil.
func findOperator(symbol string, arity int) *operation {
	for _, o := range operators {
		if o.name == symbol && o.arity == arity {
			return o
		}
	}
	return nil
}
