package sweep

import (
	"math"
	"math/big"
	"strconv"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/message"
	"spikesweep/internal/point"
	"spikesweep/models"
)

// The sizes that models.Domain allows a number other than 0.
const smallest, largest = 1e-30, 1e30

// values is what one key stands for. It is counted before it is spelled out, so
// that a sweep that is too large is refused before it takes any memory.
type values struct {
	from  *node
	count int // 0 for a range that [sample] draws from
	at    func(i int) any
	// drawn maps [0, 1] onto a range.
	drawn func(u float64) float64
	// ends are those of a range, the lesser first.
	ends []float64
}

// values reads a value, a list or a range. It returns nil if that is wrong.
func (c *checker) values(n *node, p models.Param, sampling bool) *values {
	before := c.faults
	var v *values
	if n.IsTable && p.Choices == nil {
		v = c.span(n, p, sampling)
	} else {
		var list []any
		for _, item := range n.Items() {
			list = append(list, c.value(item, p))
		}
		if len(list) == 0 {
			c.fail(n, "the list is empty; give at least one value")
		}
		v = &values{from: n, count: len(list), at: func(i int) any { return list[i] }}
	}
	if c.faults > before {
		return nil
	}
	return v
}

func (c *checker) value(n *node, p models.Param) any {
	if p.Choices != nil {
		return c.choice(n, "", p.Choices...)
	}
	if n.Value == point.Auto && p.Name == point.StepParam {
		if !c.mayBeAuto {
			c.fail(n, `only equations and integrate_fire can choose their own step, and not within a range; give a number`)
			return 1.0
		}
		return point.Auto
	}
	x, ok := c.float(n)
	switch {
	case !ok || p.Domain.Allows(x):
	case p.Domain.Allows(math.Copysign(2, x)) && x != 0 && !math.IsInf(x, 0):
		c.fail(n, "%s is out of range; its size must be from %g to %g", n.Describe(), smallest, largest)
	case math.IsInf(x, 1) && p.Domain != models.Probability:
		c.fail(n, "inf is out of range; it must be a finite number")
	default:
		c.fail(n, "%s is out of range; it must be %s", n.Describe(), p.Domain)
	}
	return x
}

// firstGuess makes one value of a range that has neither step nor count: its middle, by ratio if it is above 0.
func (v *values) firstGuess() {
	const digits = 6
	middle := (v.ends[0] + v.ends[1]) / 2
	if v.ends[0] > 0 {
		middle = math.Sqrt(v.ends[0] * v.ends[1])
	}
	middle = min(max(portmath.Round(middle, digits), v.ends[0]), v.ends[1])
	v.count = 1
	v.at = func(int) any { return middle }
}

// decimal returns the number that x is the nearest float to, in its shortest spelling.
func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// rangeDigits is how many digits a value keeps that is not a decimal by nature. It
// makes the middle of 1 to 100 on a log scale exactly 10.
const rangeDigits = 12

// span reads { from, to, step or count, scale }.
func (c *checker) span(n *node, p models.Param, sampling bool) *values {
	before := c.faults
	c.table(n, "from", "to", "step", "count", "scale")
	c.mayBeAuto = false
	if p.Domain == models.PositiveOrInf {
		p.Domain = models.Positive
	}
	var ends [2]float64
	for i, key := range []string{"from", "to"} {
		if end := n.Get(key); end == nil {
			c.fail(absent(n, key), "missing; a range is { from = 1, to = 2, step = 0.5 }, or has count in place of step")
		} else {
			ends[i] = c.value(end, p).(float64)
		}
	}
	from, to, step, count := ends[0], ends[1], n.Get("step"), n.Get("count")
	log := c.choice(n.Get("scale"), "linear", "linear", "log") == "log"
	switch {
	case log && n.Get("from") != nil && n.Get("to") != nil && !(from*to > 0):
		c.fail(n, "a log range cannot reach or cross 0, but runs from %v to %v; move an end, or drop the scale", from, to)
	case step != nil && (count != nil || log):
		c.fail(step, "a range takes step or count, and a log range only count; remove step")
	case step == nil && count == nil && !sampling:
		c.fail(n, "a range needs step or count, unless a [sample] table draws from it")
	}
	v := &values{from: n, count: int(c.whole(count, 0, 1, maxRows))}
	stride := 0.0
	if step != nil {
		if stride = c.between(step, 1, -largest, largest); stride == 0 {
			c.fail(step, "a step of 0 never arrives; give a step, or a count")
		}
	}
	if c.faults > before {
		return nil
	}
	v.ends = []float64{min(from, to), max(from, to)}
	v.drawn = func(u float64) float64 {
		x := from + float64(u*(to-from))
		if log {
			x = from * portmath.Exp(float64(u*portmath.Log(to/from)))
		}
		return min(max(portmath.Round(x, rangeDigits), min(from, to)), max(from, to)) + 0
	}
	start, width := decimal(from), new(big.Rat).Sub(decimal(to), decimal(from))
	gap := new(big.Rat).Quo(width, big.NewRat(int64(max(v.count-1, 1)), 1))
	if step != nil {
		// A range may run downward, with a step of either sign; upward, only with a positive one.
		if stride < 0 && to > from {
			c.fail(step, "a step of %v leads away from to = %v; change its sign", stride, to)
		}
		gap = decimal(math.Copysign(stride, to-from))
		steps := new(big.Rat).Quo(width, gap)
		if many, _ := steps.Float64(); many >= maxRows {
			c.fail(step, "a step of %s makes %.3g values, over the limit of %d rows; lengthen it", message.TOML(stride), many+1, maxRows)
			return nil
		}
		v.count = 1 + int(new(big.Int).Quo(steps.Num(), steps.Denom()).Int64())
	}
	v.at = func(i int) any {
		if log && i > 0 && i < v.count-1 {
			return v.drawn(float64(i) / float64(v.count-1))
		}
		r := big.NewRat(int64(i), 1)
		x, _ := r.Add(start, r.Mul(r, gap)).Float64()
		return x
	}
	return v
}
