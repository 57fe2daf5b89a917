package equation

import (
	"slices"

	"spikesweep/internal/compute/machine"
)

// A multiple is a register times a value. It costs one instruction in a sum, and those of the value.
type multiple struct {
	register machine.Value
	by       value
}

func (t term) multiple() multiple { return multiple{t.register, constant(t.weight)} }

// A factor is one of a product's two. Its value is as it was before it was loaded, if that took one instruction.
type factor struct {
	register machine.Value
	value
}

func (c *compiler) factor(v value) factor {
	r := c.load(v)
	if len(v.terms) != 1 || c.isProduct(v.terms[0].register) {
		v = held(r)
	}
	return factor{r, v}
}

func (c *compiler) isProduct(r machine.Value) bool {
	_, is := c.products[r]
	return is
}

// load returns a register that holds a value.
func (c *compiler) load(v value) machine.Value { return c.sum(v.constant, c.multiples(v.terms)) }

// loadPlain opens no product, so the work of a sum does not grow with the depth of its terms.
func (c *compiler) loadPlain(v value) machine.Value {
	var parts []multiple
	for _, t := range v.terms {
		parts = append(parts, t.multiple())
	}
	return c.sum(v.constant, parts)
}

func (c *compiler) sum(start float64, parts []multiple) machine.Value {
	sum := c.Constant(start)
	if start == 0 && len(parts) > 0 { // start from a part that needs no instruction, if there is one
		first := max(slices.IndexFunc(parts, func(m multiple) bool { return m.by.is(1) }), 0)
		if sum = parts[first].register; !parts[first].by.is(1) {
			sum = c.Do(machine.Multiply, sum, c.loadPlain(parts[first].by))
		}
		parts = slices.Delete(parts, first, first+1)
	}
	for _, m := range parts {
		switch {
		case m.by.is(1):
			sum = c.Do(machine.Add, sum, m.register)
		case m.by.is(-1):
			sum = c.Do(machine.Subtract, sum, m.register)
		default:
			sum = c.Do(machine.MulAdd, m.register, c.loadPlain(m.by), sum)
		}
	}
	return sum
}

// multiples opens up the products among some terms, where that saves an instruction. So a·v + b·g·v
// becomes (a + b·g)·v, and b·g·(v + e) becomes (b·v + b·e)·g.
func (c *compiler) multiples(terms []term) (parts []multiple) {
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

func (c *compiler) withProduct(parts []multiple, t term) []multiple {
	a, b := c.products[t.register][0], c.products[t.register][1]
	for range 2 {
		if i := slices.IndexFunc(parts, func(m multiple) bool { return m.register == a.register }); i >= 0 {
			parts[i].by = parts[i].by.plus(t.weight, b.value)
			return parts
		}
		a, b = b, a
	}
	if a.constant != 0 {
		a, b = b, a
	}
	if t.weight == 1 || b.constant != 0 {
		return append(parts, multiple{a.register, b.times(t.weight)})
	}
	return append(parts, t.multiple())
}
