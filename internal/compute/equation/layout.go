package equation

import (
	"math"
	"slices"

	"spikesweep/internal/compute/machine"
)

// absent is the row of something that a cell does not need.
const absent = -1

// A layout says in which row of a bank each part of a lane's state lies. The variables come first.
type layout struct {
	*Cell
	// halves says that each step draws the noise of two half steps, to keep pace with a cell that takes those.
	halves bool

	kicks   []kick
	sources int
	// tabled inputs have their counts drawn ahead, and timed ones count down to each event.
	tabled []tabledInput
	timed  []timedInput
	// bridged says that crossings within a step are allowed for, and jumpy that a jump may date a spike.
	bridged, jumpy bool

	// steps and since are the clocks, in steps. wait is the steps left of the hold.
	steps, since, wait int
	// armed is 1 once the cell has been rearmed.
	armed int
	// fuse fires the cell as it burns down: to 0 by the integral of a hazard, or to 1 by the
	// chances that the level has not crossed, from the reciprocal of a uniform variate.
	fuse int
	// These pass from a step to its jumps and its spike. freeRow is the part of the step in which held
	// variables moved, allowed is 1 if it could fire, and crossed is 1 if it did before the jumps.
	// levelBefore is the level then, and events the number of jumps of the level.
	freeRow, allowed, crossed, levelBefore, events int
	// lasting is how many rows outlast a step. Those from there on hold random draws, and other scratch.
	lasting, rows int
	drawRows      map[*Expr]int
}

// newLayout sorts the inputs as for a step of eventStepMS, so that two cells can be made to agree.
func newLayout(c *Cell, eventStepMS float64) *layout {
	l := &layout{Cell: c, halves: eventStepMS < c.StepMS, rows: len(c.Variables), drawRows: map[*Expr]int{}}
	row := func(needed bool) int {
		if !needed {
			return absent
		}
		l.rows++
		return l.rows - 1
	}
	l.kicks, l.sources = c.kicks()
	l.bridged = c.Crossing != Grid && c.noisyLevel()
	l.jumpy = c.Crossing == Continuous && slices.ContainsFunc(c.Inputs, c.jumpsLevel)
	l.steps, l.since = row(anyMentions(c.expressions(), nameTime)), row(anyMentions(c.expressions(), nameSinceSpike))
	l.wait, l.armed, l.fuse = row(c.hold > 0), row(c.Rearm != nil), row(l.bridged || c.HazardHz != nil)
	for _, in := range c.Inputs {
		if mean, tabled := c.tabledMean(in, eventStepMS); tabled {
			l.tabled = append(l.tabled, tabledInput{in, mean})
		} else {
			l.timed = append(l.timed, timedInput{Input: in, countdown: row(true), atOnce: c.addsUp(in)})
		}
	}
	l.lasting = l.rows
	l.freeRow, l.allowed, l.crossed = row(l.timed != nil), row(l.timed != nil), row(l.timed != nil || l.jumpy)
	l.levelBefore, l.events = row(l.jumpy), row(l.jumpy)
	for i := range l.timed {
		l.timed[i].count = row(true)
	}
	for _, e := range draws(c.expressions()...) {
		l.drawRows[e] = row(true)
	}
	l.rows = max(l.rows, 1)
	return l
}

// scope returns the names as the rows give them.
func (l *layout) scope(b *compiler) *scope {
	names := l.constants()
	for i, v := range l.Variables {
		names.values[v.Name] = held(b.Load(i))
	}
	for _, e := range draws(l.expressions()...) {
		names.draws[e] = held(b.Load(l.drawRows[e]))
	}
	l.setClocks(b, names, 0)
	return names
}

// setClocks sets t and since_spike to so many steps past what their rows hold.
func (l *layout) setClocks(b *compiler, names *scope, ahead float64) {
	for i, row := range []int{l.steps, l.since} {
		name := []string{nameTime, nameSinceSpike}[i]
		if row == absent {
			continue
		}
		steps := held(b.Load(row)).plus(1, constant(ahead))
		names.values[name] = steps.times(l.StepMS / l.unitMS())
		if l.Crossing != Continuous && l.compares(name) { // then 7 steps of 0.1 must be 0.7, and no more
			digits, scale := l.clock.Ratio()
			names.values[name] = b.apply(machine.Divide, b.settle(steps).times(digits), constant(scale*l.unitMS()))
		}
	}
}

// compares reports whether a name is used where its last bit can matter.
func (l *layout) compares(name string) (found bool) {
	walk(l.expressions(), func(e *Expr) []*Expr {
		sharp := slices.Contains(comparisons, e.op) || e.op == "floor" || e.op == "mod"
		found = found || sharp && e.Mentions(name)
		return e.args
	})
	return found
}

func (c *Cell) boundsOf(v Variable) [2]float64 {
	if v.Low == nil {
		return [2]float64{math.Inf(-1), math.Inf(1)}
	}
	return [2]float64{c.static(v.Low), c.static(v.High)}
}

// clip holds a variable's value within its bounds.
func (l *layout) clip(b *compiler, v Variable, x value) value {
	for i, bound := range l.boundsOf(v) {
		if finite(bound) {
			x = b.apply([]machine.Op{machine.Greatest, machine.Least}[i], constant(bound), x)
		}
	}
	return x
}

// strengths returns that of each kick, per √ms.
func (l *layout) strengths(b *compiler, names *scope) (all []value) {
	for _, k := range l.kicks {
		all = append(all, b.compile(k.strength, names).times(1/math.Sqrt(l.unitMS())))
	}
	return all
}

// levelNoise returns the strength with which each source moves the level, per √ms.
func (l *layout) levelNoise(b *compiler, names *scope) []value {
	level, strengths, noise := b.level(l.Spike, names), l.strengths(b, names), make([]value, l.sources)
	if l.isLinear(b, level) {
		for i, k := range l.kicks {
			if l.onLevel(k.variable) {
				noise[k.source] = noise[k.source].plus(level.weight(b.Load(k.variable)), strengths[i])
			}
		}
		return noise
	}
	nudge := 1e-3 * math.Sqrt(l.StepMS)
	for source := range noise {
		moved, moves := names.fork(), false
		for i, k := range l.kicks {
			if name := l.Variables[k.variable].Name; k.source == source && l.onLevel(k.variable) {
				moved.values[name], moves = names.values[name].plus(nudge, strengths[i]), true
			}
		}
		if moves {
			noise[source] = b.settle(b.level(l.Spike, moved)).minus(b.settle(level)).times(1 / nudge)
		}
	}
	return noise
}

// isLinear reports whether a value is a sum of multiples of the rows.
func (l *layout) isLinear(b *compiler, v value) bool {
	loads := 0
	for row := range l.lasting {
		if v.uses(b.Load(row)) {
			loads++
		}
	}
	return loads == len(v.terms)
}

// restsBelow reports whether a reset always puts the level at one value below 0, where it stays throughout the hold.
func (l *layout) restsBelow() bool {
	b := new(compiler)
	before := l.scope(b)
	resting := before.fork()
	for _, v := range l.Variables {
		if reset := b.compile(v.Reset, before); v.Reset != nil && reset.isConstant() && (v.Held || l.hold == 0) {
			resting.values[v.Name] = l.clip(b, v, reset)
		}
	}
	level := b.level(l.Spike, resting)
	return level.isConstant() && level.constant <= -refireRounding
}
