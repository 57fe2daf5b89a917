package expression

import (
	"slices"

	"spikesweep/internal/compute/machine"
)

// A multiple is a register times a value. It costs one instruction in a sum, and those of the value.
type multiple struct {
	register machine.Value
	by       Value
}

func (t term) multiple() multiple { return multiple{t.register, Constant(t.weight)} }

// A factor is one of a product's two. Its value is as it was before it was loaded, if that took one instruction.
type factor struct {
	register machine.Value
	value    Value
}

func (c *Compiler) factor(v Value) factor {
	r := c.register(v)
	if len(v.terms) != 1 || c.isProduct(v.terms[0].register) {
		v = inRegister(r)
	}
	return factor{r, v}
}

func (c *Compiler) isProduct(r machine.Value) bool {
	_, is := c.products[r]
	return is
}

// register returns one that holds a value.
func (c *Compiler) register(v Value) machine.Value { return c.sum(v.constant, c.multiples(v.terms)) }

// plainRegister opens no product, so the work of a sum does not grow with the depth of its terms.
func (c *Compiler) plainRegister(v Value) machine.Value {
	var parts []multiple
	for _, t := range v.terms {
		parts = append(parts, t.multiple())
	}
	return c.sum(v.constant, parts)
}

func (c *Compiler) sum(start float64, parts []multiple) machine.Value {
	sum := c.code.Constant(start)
	if start == 0 && len(parts) > 0 { // start from a part that needs no instruction, if there is one
		first := max(slices.IndexFunc(parts, func(m multiple) bool { return m.by.Number() == 1 }), 0)
		sum = parts[first].register
		if parts[first].by.Number() != 1 {
			sum = c.code.Do(machine.Multiply, sum, c.plainRegister(parts[first].by))
		}
		parts = slices.Delete(parts, first, first+1)
	}
	for _, m := range parts {
		switch {
		case m.by.Number() == 1:
			sum = c.code.Do(machine.Add, sum, m.register)
		case m.by.Number() == -1:
			sum = c.code.Do(machine.Subtract, sum, m.register)
		default:
			sum = c.code.Do(machine.MulAdd, m.register, c.plainRegister(m.by), sum)
		}
	}
	return sum
}

// multiples opens up the products among some terms, where that saves an instruction. So a·v + b·g·v
// becomes (a + b·g)·v, and b·g·(v + e) becomes (b·v + b·e)·g.
func (c *Compiler) multiples(terms []term) (parts []multiple) {
	var products []term
	for _, t := range terms {
		if c.isProduct(t.register) {
			products = append(products, t)
		} else {
			parts = append(parts, t.multiple())
		}
	}
	for _, t := range products {
		parts = c.withProduct(parts, t)
	}
	return parts
}

func (c *Compiler) withProduct(parts []multiple, t term) []multiple {
	a, b := c.products[t.register][0], c.products[t.register][1]
	for range 2 {
		if i := slices.IndexFunc(parts, func(m multiple) bool { return m.register == a.register }); i >= 0 {
			parts[i].by = parts[i].by.Plus(t.weight, b.value)
			return parts
		}
		a, b = b, a
	}
	if a.value.constant != 0 {
		a, b = b, a
	}
	if t.weight == 1 || b.value.constant != 0 {
		return append(parts, multiple{a.register, b.value.Times(t.weight)})
	}
	return append(parts, t.multiple())
}
