package equation

import (
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// A rule says whether a cell has fired.
type rule interface {
	// test compiles whether a lane has fired on its way to a state at the end of the step.
	test(s *step, end *scope) verdict
	// testAfter compiles whether it has, once a timed event has moved it on.
	testAfter(ev *event) value
	// renew draws what it needs for a lane's next interval.
	renew(bank []machine.Row, lane int, g *random.Small)

	// level compiles the level; for a hazard, that is the spikes expected in a step. levelNoise compiles
	// the strength per √ms with which each source moves it, where the rule allows for that.
	level(c *compiler, s *scheme) value
	levelNoise(s *scheme, at view) []value
	// locate finds the crossing within the step in which a lane has just fired.
	locate(e *ensemble, at *crossing)

	// restsBelow reports whether a lane is sure not to fire from its reset to the end of its refractory time.
	restsBelow(s *scheme) bool
	// order is the power of the step by which its error falls.
	order() float64
}

// A verdict says that a lane has fired where level >= bar. The machine flags that at no further cost.
type verdict struct {
	level, bar value
	// smooth, if not nil, is 1 where it did before the step's jumps. level is then 1 or 0.
	smooth *value
}

// holds returns the verdict as 1 or 0.
func (v verdict) holds(c *compiler) value {
	if v.smooth != nil {
		return v.level
	}
	return c.AtMost(v.bar, v.level)
}

// beforeJumps returns 1 where a lane has fired whatever jumps follow.
func (v verdict) beforeJumps(c *compiler) value {
	if v.smooth != nil {
		return *v.smooth
	}
	return v.holds(c)
}

// A crossing is the place of a spike in the free part of its step. The timing says what the step was,
// and the rule fills in the rest. It is passed by pointer, since copies would slow every spike.
type crossing struct {
	lane int
	// free is the step's free part, from the level at its start, and levelVariance what noise adds to the level in a ms.
	free, from, levelVariance float64

	// part is of the free time. The held variables of the level have then gone so much of their way: reached.
	part, reached float64
	// byJumps says that every variable of the level has.
	byJumps bool
	// gap is by how much the level's straight line falls short of 0 there, which its noise made up for.
	gap float64
}

// lineCrossing returns the part of a step at which a straight line, from below a level to above it, meets it.
func lineCrossing(below, above float64) float64 {
	switch part := below / (below + above); {
	case !(below > 0):
		return 0
	case part >= 0 && part <= 1:
		return part
	}
	return 1
}
