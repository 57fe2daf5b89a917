package equation

import (
	"math"
	"slices"

	"spikesweep/internal/compute/machine"
)

// A stepper compiles one time step.
type stepper struct {
	*layout
	*compiler
	// pitch is how far apart the rows of two sources lie in the draws.
	pitch int
	start *scope
	// free is the part of the step in which the held variables move, and rootFree its square root.
	free, rootFree value
}

func (l *layout) compileStep(pitch int) machine.Program {
	return sharing(func(c *compiler) machine.Program {
		return (&stepper{layout: l, compiler: c, pitch: pitch, free: constant(1), rootFree: constant(1)}).program()
	})
}

func (s *stepper) program() machine.Program {
	l := s.layout
	s.start = l.scope(s.compiler)
	s.countHold()
	moved := s.move()
	end := s.jump(moved)
	for i, v := range l.Variables {
		s.store(i, end.values[v.Name])
	}
	for _, clock := range []int{l.steps, l.since} {
		if clock != absent {
			s.store(clock, held(s.Load(clock)).plus(1, constant(1)))
		}
	}
	s.flag(moved, end)
	return s.Program()
}

func (s *stepper) store(row int, v value) {
	if row != absent {
		s.Store(row, s.load(v))
	}
}

func (s *stepper) countHold() {
	if s.wait == absent {
		return
	}
	wait, zero, one := held(s.Load(s.wait)), constant(0), constant(1)
	left := wait.minus(one)
	if s.Crossing == Continuous { // which reads from it how much of the step was free
		left = s.apply(machine.Greatest, zero, left)
	}
	s.store(s.wait, left)
	s.free = s.test(machine.IfLess, wait, one)
	s.rootFree = s.free
	if _, part := math.Modf(s.hold); part > 0 { // each spike starts a step, so that part is always the same
		s.rootFree = s.choose(s.free, s.apply(machine.IfLess, zero, wait, constant(math.Sqrt(1-part)), one), zero)
		s.free = s.multiply(s.rootFree, s.rootFree)
	}
}

// drawn returns the sum of a row of draws over the step, and its first half less its second.
func (s *stepper) drawn(row int) (sum, difference value) {
	first := held(s.Draw(row * s.pitch))
	if !s.halves {
		return first, value{}
	}
	second := held(s.Draw(row*s.pitch + machine.Lanes))
	return s.settle(first.plus(1, second)), first.minus(second)
}

// rootDraw is the root of the time that one draw of noise stands for.
func (s *stepper) rootDraw() float64 {
	if s.halves {
		return math.Sqrt(s.StepMS / 2)
	}
	return math.Sqrt(s.StepMS)
}

// noise returns what the step's noise adds to each variable, at the strengths of a scope.
func (s *stepper) noise(names *scope) []value {
	added := make([]value, len(s.Variables))
	for i, strength := range s.strengths(s.compiler, names) {
		k := s.kicks[i]
		normal, _ := s.drawn(k.source)
		added[k.variable] = added[k.variable].plus(s.rootDraw(), s.multiply(strength, normal))
	}
	return added
}

// drifts returns what a step at the drift of a scope adds to each variable, and whether all are linear.
func (s *stepper) drifts(names *scope) (added []value, linear bool) {
	linear = true
	for _, v := range s.Variables {
		drift := s.compile(v.Drift, names)
		added, linear = append(added, drift.times(s.StepMS/s.unitMS())), linear && s.isLinear(s.compiler, drift)
	}
	return added, linear
}

// tabledJumps returns what the tabled inputs add to each variable that passes a test.
func (s *stepper) tabledJumps(names *scope, chosen func(variable int) bool) []value {
	added := make([]value, len(s.Variables))
	for j, in := range s.tabled {
		count, _ := s.drawn(s.sources + j)
		for i, v := range s.Variables {
			if jump := in.Jumps[v.Name]; jump != nil && chosen(i) {
				added[i] = added[i].plus(1, s.multiply(s.compile(jump, names), count))
			}
		}
	}
	return added
}

// smooth reports whether a variable's jumps enter Heun's stages as noise does, which keeps his order.
func (s *stepper) smooth(variable int) bool {
	return s.Crossing == Continuous && s.Heun && !s.onLevel(variable)
}

// stage returns the scope at the end of the step, with so much added to each variable. holds says which the refractory time may stop.
func (s *stepper) stage(drift, noise []value, holds func(Variable) bool) *scope {
	end, jumps := s.start.fork(), s.tabledJumps(s.start, s.smooth)
	s.setClocks(s.compiler, end, 1)
	for i, v := range s.Variables {
		from, steady := s.start.values[v.Name], drift[i].plus(1, jumps[i])
		to := from.plus(1, steady).plus(1, noise[i])
		if _, part := math.Modf(s.hold); holds(v) && part > 0 {
			to = from.plus(1, s.multiply(s.free, steady)).plus(1, s.multiply(s.rootFree, noise[i]))
		} else if holds(v) {
			to = s.choose(s.free, to, from)
		}
		end.values[v.Name] = s.clip(s.compiler, v, to)
	}
	return end
}

func (s *stepper) holds(v Variable) bool { return v.Held && s.wait != absent }

// holdsInGuess leaves a variable free if all that its guess could reach are held, for whole steps.
func (s *stepper) holdsInGuess(v Variable) bool {
	reaches := func(w Variable) bool { return !w.Held && anyMentions(append(inOrder(w.Noise), w.Drift), v.Name) }
	_, part := math.Modf(s.hold)
	return s.holds(v) && (part > 0 || slices.ContainsFunc(s.Variables, reaches))
}

// guess takes Euler's step. Unless all is linear, and folds, it rewrites the drifts so that Heun's step need not work them out again.
func (s *stepper) guess(drift, noise []value, linear bool) *scope {
	if linear {
		return s.stage(drift, noise, s.holdsInGuess)
	}
	// A guess that is just a sum gives the drift back.
	isSum := func(v Variable) bool { return v.Low == nil && !s.holdsInGuess(v) && !s.keepsEuler(v, linear) }
	for i, v := range s.Variables {
		if s.Heun && !isSum(v) && len(drift[i].terms) > 1 {
			drift[i] = s.settle(drift[i])
		}
	}
	guess, jumps := s.stage(drift, noise, s.holdsInGuess), s.tabledJumps(s.start, s.smooth)
	for i, v := range s.Variables {
		if len(guess.values[v.Name].terms) == 1 {
			continue
		}
		if guess.values[v.Name] = s.settle(guess.values[v.Name]); s.Heun && isSum(v) {
			drift[i] = guess.values[v.Name].minus(s.start.values[v.Name]).minus(noise[i]).minus(jumps[i])
		}
	}
	return guess
}

// inside moves a trial's t from one end of the step to just within it. A stimulus that switches at the
// end of a step then begins with the next, and not half a step early.
func (s *stepper) inside(names *scope, end float64) *scope { return s.nudged(s.compiler, names, end) }

func (l *layout) nudged(b *compiler, names *scope, end float64) *scope {
	const nudge = 1e-6
	if !l.trial || l.steps == absent || !l.compares(nameTime) {
		return names
	}
	within := names.fork()
	within.values[nameTime] = held(b.Load(l.steps)).plus(1, constant(math.Abs(end-nudge))).times(l.StepMS / l.unitMS())
	return within
}

func mean(a, b []value) (means []value) {
	for i := range a {
		means = append(means, a[i].plus(1, b[i]).times(0.5))
	}
	return means
}

// move takes Euler's step, or Heun's: the mean of the drifts at the start and at Euler's guess.
// Itô's noise is as it is at the start, and Stratonovich's the mean of there and the guess
// (Kloeden & Platen 1992).
func (s *stepper) move() *scope {
	drift, linear := s.drifts(s.inside(s.start, 0))
	noise := s.noise(s.inside(s.start, 0))
	guess := s.guess(drift, noise, linear)
	if s.Stratonovich {
		noise = mean(noise, s.noise(s.inside(guess, 1)))
	}
	if s.Heun {
		later, _ := s.drifts(s.inside(guess, 1))
		both := mean(drift, later)
		for i, v := range s.Variables {
			if s.keepsEuler(v, linear) {
				both[i] = s.choose(s.compile(s.Spike, guess), drift[i], both[i])
			}
		}
		drift = both
	}
	end := s.stage(drift, noise, s.holds)
	for i, v := range s.Variables {
		end.values[v.Name] = s.settle(end.values[v.Name])
		if s.sources == 0 && s.Inputs == nil && s.onLevel(i) {
			end.values[v.Name] = s.withoutCreep(s.start.values[v.Name], end.values[v.Name], s.static(v.Initial))
		}
	}
	return end
}

// keepsEuler reports whether a variable keeps Euler's step where the guess is already past the
// spike, and may have run away, as in an exponential cell. So does one that is driven by a variable
// that fires; and that variable itself, if the spike is to be dated from where it ends.
func (s *stepper) keepsEuler(v Variable, linear bool) bool {
	if s.Crossing == Continuous && (linear || !s.resetsLevel()) {
		return false
	}
	if s.Spike.Mentions(v.Name) {
		return s.Crossing == Continuous
	}
	return s.resetsLevel() && slices.ContainsFunc(s.Variables, func(w Variable) bool { return s.Spike.Mentions(w.Name) && v.Drift.Mentions(w.Name) })
}

// resetsLevel reports whether a spike resets any variable of its condition.
func (s *System) resetsLevel() bool {
	return slices.ContainsFunc(s.Variables, func(v Variable) bool { return v.Reset != nil && s.Spike.Mentions(v.Name) })
}

// withoutCreep stops a variable whose step has shrunk to a few roundings. So one that nears its
// threshold for ever, as at rheobase, comes to rest short of it and is not rounded onto it.
func (c *compiler) withoutCreep(from, to value, initial float64) value {
	const fewRoundings = 0x1p-46
	size := c.unary("abs", from).plus(1, constant(math.Abs(initial)))
	return c.apply(machine.IfLess, c.unary("abs", to.minus(from)), size.times(fewRoundings), from, to)
}

// jump adds the other jumps of the tabled inputs.
func (s *stepper) jump(moved *scope) *scope {
	if s.tabled == nil {
		return moved
	}
	end, events := moved.fork(), value{}
	for i, added := range s.tabledJumps(moved, func(variable int) bool { return !s.smooth(variable) }) {
		v := s.Variables[i]
		if added.isConstant() {
			continue
		}
		if v.Held {
			added = s.multiply(s.free, added)
		}
		end.values[v.Name] = s.settle(s.clip(s.compiler, v, moved.values[v.Name].plus(1, added)))
	}
	for j, in := range s.tabled {
		if s.jumpsLevel(in.Input) {
			count, _ := s.drawn(s.sources + j)
			events = events.plus(1, count)
		}
	}
	s.store(s.events, events)
	return end
}

// integral returns the number of events that a rate leads one to expect in the step. A negative rate gives NaN.
func (s *stepper) integral(rateHz *Expr, end *scope) value {
	at := func(names *scope) value {
		rate := s.compile(rateHz, names)
		return s.apply(machine.IfLess, rate, constant(0), constant(math.NaN()), rate)
	}
	if !s.Heun {
		return at(s.inside(s.start, 0)).times(s.StepMS / 1000)
	}
	return at(s.inside(s.start, 0)).plus(1, at(s.inside(end, 1))).times(s.StepMS / 2000)
}

// flag marks the lanes that fire, and those that a timed input has an event for.
func (s *stepper) flag(moved, end *scope) {
	allowed := s.allow(end)
	level, bar := s.crossing(moved, end, allowed)
	if s.crossed == absent {
		s.Flag(s.load(level), s.load(bar))
		return
	}
	crossed := s.test(machine.IfAtMost, bar, level)
	s.store(s.crossed, crossed)
	s.store(s.freeRow, s.free)
	s.store(s.allowed, allowed)
	if s.jumpy {
		s.store(s.levelBefore, s.level(s.Spike, moved))
		crossed = s.binary("or", crossed, s.binary("and", allowed, s.compile(s.Spike, end)))
	}
	if s.tabled == nil {
		s.store(s.events, value{})
	}
	for _, in := range s.timed {
		left := s.settle(held(s.Load(in.countdown)).minus(s.integral(in.RateHz, moved)))
		s.store(in.countdown, left)
		crossed = s.apply(machine.IfLess, left, constant(0), constant(1), crossed)
	}
	s.Flag(s.load(crossed), s.Constant(1))
}

// allow returns 1 in the lanes that may fire in this step.
func (s *stepper) allow(end *scope) value {
	allowed := constant(1)
	if s.wait != absent && (s.fuse != absent || !s.restsBelow()) {
		allowed = s.test(machine.IfLess, held(s.Load(s.wait)), constant(1))
	}
	if s.armed == absent {
		return allowed
	}
	armed := held(s.Load(s.armed))
	s.store(s.armed, s.binary("or", s.compile(s.Rearm, end), armed))
	return s.binary("and", allowed, armed)
}

// crossing puts the firing of a lane as level >= bar, which for a plain comparison costs nothing more.
func (s *stepper) crossing(moved, end *scope, allowed value) (level, bar value) {
	zero, one := constant(0), constant(1)
	switch {
	case s.HazardHz != nil:
		fuse := s.settle(held(s.Load(s.fuse)).minus(s.choose(allowed, s.multiply(s.free, s.integral(s.HazardHz, moved)), zero)))
		s.store(s.fuse, fuse)
		return zero, fuse
	case s.bridged:
		fuse := s.settle(s.multiply(held(s.Load(s.fuse)), s.choose(allowed, s.survival(moved), one)))
		s.store(s.fuse, fuse)
		return one, fuse
	case s.jumpy:
		end = moved
	}
	if s.Spike.op == ">=" {
		return s.choose(allowed, s.compile(s.Spike.args[0], end), constant(math.NaN())), s.compile(s.Spike.args[1], end)
	}
	return s.binary("and", allowed, s.compile(s.Spike, end)), one
}

// survival is the chance that the level stayed below 0 throughout the step, given its ends. For
// a Brownian bridge from a below to b below, with the variance v, that is 1 - exp(-2ab/v)
// (Giraudo & Sacerdote 1999). With halves, the bridge passes through the middle that their noise gives it.
func (s *stepper) survival(moved *scope) value {
	from, to := s.level(s.Spike, s.start), s.level(s.Spike, moved)
	var variance, swing value
	for source, strength := range s.levelNoise(s.compiler, s.inside(s.start, 0)) {
		if strength.is(0) {
			continue
		}
		_, difference := s.drawn(source)
		variance, swing = variance.plus(s.rootDraw()*s.rootDraw(), s.multiply(strength, strength)), swing.plus(s.rootDraw()/2, s.multiply(strength, difference))
	}
	if s.wait != absent {
		variance, swing = s.multiply(variance, s.free), s.multiply(swing, s.rootFree)
	}
	stays := func(from, to value) value {
		gaps := s.multiply(s.apply(machine.Least, constant(0), from), s.apply(machine.Least, constant(0), to))
		return constant(1).minus(s.exp(s.divide(gaps, variance.plus(1, constant(1e-300))).times(-2)))
	}
	if !s.halves {
		return stays(from, to)
	}
	middle := from.plus(1, to).times(0.5).plus(1, swing)
	return s.multiply(stays(from, middle), stays(middle, to))
}
