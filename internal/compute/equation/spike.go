package equation

import (
	"math"
	"slices"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/portmath"
)

// A spiker has what is worked out for one lane, at the start and at each spike.
type spiker struct {
	initial, reset           *machine.Scalar
	initialDraws, resetDraws []*Expr
	// level puts the level, or the hazard, in the first row of scratch. noise puts there each
	// source's strength on the level, and then that of each kick.
	level, noise *machine.Scalar
	scratch      []machine.Row
	// wander has the noise of each source up to a spike. It is nil if no noisy variable outlasts one.
	wander []float64
	bounds [][2]float64
	// levels says which variables the level uses.
	levels []bool

	// refires counts the spikes that came at the first chance, with the condition still holding from the last.
	refires int64
}

func newSpiker(l *layout) spiker {
	s := spiker{scratch: make([]machine.Row, 1+l.sources+len(l.kicks))}
	var initials []*Expr
	resets := l.resets()
	for i, v := range l.Variables {
		initials = append(initials, v.Initial)
		s.bounds, s.levels = append(s.bounds, l.boundsOf(v)), append(s.levels, l.onLevel(i))
	}
	s.initial, s.initialDraws = machine.NewScalar(l.compileSetting(initials, false, nil)), draws(initials...)
	s.reset, s.resetDraws = machine.NewScalar(l.compileSetting(resets, true, nil)), draws(resets...)

	b := new(compiler)
	if l.Spike != nil {
		b.Store(0, b.load(b.level(l.Spike, l.scope(b))))
	} else {
		b.Store(0, b.load(b.compile(l.HazardHz, l.nudged(b, l.scope(b), 0)).times(l.StepMS/1000)))
	}
	s.level = machine.NewScalar(b.Program())
	if l.Crossing != Continuous {
		return s
	}
	b = new(compiler)
	names, onLevel := l.nudged(b, l.scope(b), 0), make([]value, l.sources)
	if l.bridged {
		onLevel = l.levelNoise(b, names)
	}
	for i, strength := range append(onLevel, l.strengths(b, names)...) {
		b.Store(1+i, b.load(strength))
	}
	s.noise = machine.NewScalar(b.Program())
	if slices.ContainsFunc(l.kicks, func(k kick) bool {
		return resets[k.variable] == nil || anyMentions(resets, l.Variables[k.variable].Name)
	}) {
		s.wander = make([]float64, l.sources)
	}
	return s
}

func (s *System) resets() (all []*Expr) {
	for _, v := range s.Variables {
		all = append(all, v.Reset)
	}
	return all
}

// compileSetting builds the program that gives the variables new values, all from the old ones.
// After a spike it also starts the clocks of the next interval. amend, if not nil, may change each value.
func (l *layout) compileSetting(values []*Expr, spiked bool, amend func(*compiler, *scope, int, value) value) machine.Program {
	b := new(compiler)
	before := l.scope(b)
	after := before.fork()
	store := func(row int, v value) {
		if row != absent {
			b.Store(row, b.load(v))
		}
	}
	for i, v := range l.Variables {
		if values[i] != nil {
			after.values[v.Name] = l.clip(b, v, b.compile(values[i], before))
			if amend != nil {
				after.values[v.Name] = amend(b, before, i, after.values[v.Name])
			}
			store(i, after.values[v.Name])
		}
	}
	if spiked {
		after.values[nameSinceSpike] = constant(0)
		store(l.since, constant(l.skip))
		store(l.wait, constant(l.hold))
	}
	if spiked && l.steps != absent {
		store(l.steps, held(b.Load(l.steps)).plus(1, constant(l.skip)))
	}
	store(l.armed, b.compile(l.Rearm, after))
	return b.Program()
}

// levelIn returns a lane's level, or its hazard for a step, in one of the banks.
func (r *row) levelIn(bank []machine.Row, i int) float64 {
	r.level.Run(bank, r.scratch, i)
	return r.scratch[0][i]
}

// fire dates the spike of a lane that was flagged in the last step, resets it, and returns its
// interval. A variable may be infinite at a spike, as an exponential cell's may be, if the reset mends it.
func (r *row) fire(i int) (intervalMS float64, err error) {
	l, bank, spoilt := &r.lanes[i], r.bank(), false
	for row := range bank[:r.lasting] {
		spoilt = spoilt || math.IsNaN(bank[row][i])
	}
	steps, again := r.sinceSpike(i), r.firesAgain(i)
	if again {
		r.refires++
	}
	switch {
	case r.Crossing != Continuous:
		intervalMS = r.clock.At(int64(steps))
	case again && r.RefractoryMS == 0: // it would fire for ever at one moment
		intervalMS = steps * r.StepMS
	default:
		steps = steps - 1 + r.rewind(i)
		intervalMS = steps * r.StepMS
	}
	if r.beforeReset != nil {
		r.beforeReset(i, steps+1-r.sinceSpike(i))
	}
	r.restart(i, steps)
	for row := range r.Variables {
		spoilt = spoilt || !finite(bank[row][i])
	}
	const mostInAStep, leeway = 100, 1000
	switch {
	case spoilt:
		return 0, errLost
	case float64(l.spikes) > mostInAStep*l.spiked+leeway:
		return 0, failure("it fires over %d times in a step; shorten dt_ms, give it a refractory_ms, or check that the reset takes it back from its spike", mostInAStep)
	}
	return intervalMS, nil
}

// restart resets a lane whose interval has ended after so many steps.
func (r *row) restart(i int, steps float64) {
	bank := r.bank()
	if r.generators != nil {
		r.drawInto(bank, i, r.resetDraws, &r.generators[0][i])
		r.light(i)
	}
	r.reset.Run(bank, bank, i)
	r.lanes[i].renew(steps, r.skip, r.taken)
}

// refireRounding is how far below 0 a level must be to have left the condition.
const refireRounding = 1e-9

// firesAgain reports whether a lane fires at its first chance, and had not left the condition.
func (r *row) firesAgain(i int) bool {
	l := &r.lanes[i]
	return float64(r.taken-l.began) <= r.hold+1 && l.spikes > 0 && r.Spike != nil && r.levelIn(r.earlier(), i) > -refireRounding
}

// rewind takes a lane back to the moment in its last step at which it fired, and returns that as a
// part of the step. The lane steps on from there, so no time is lost and none is rounded.
func (r *row) rewind(i int) float64 {
	before, after, free := r.earlier(), r.bank(), 1.0
	if r.wait != absent {
		free = 1 - before[r.wait][i]
	}
	if r.sources > 0 {
		r.noise.Run(before, r.scratch, i)
	}
	// part is of the free time. The variables of the level get as far as reached.
	var part, reached, gap, strength float64
	switch from := r.levelIn(before, i); {
	case r.HazardHz != nil:
		part = burnsDownAt(before[r.fuse][i], after[r.fuse][i], from, free == 1 && r.Heun)
		reached = part
	case r.jumpy && after[r.crossed][i] == 0:
		// The k-th of n events that are spread evenly comes at k/(n+1), on average.
		n := max(after[r.events][i], 1)
		k := min(max(math.Ceil(n*crossesAt(-from, r.levelIn(after, i))-portmath.EdgeSlack), 1), n)
		part, reached = k/(n+1), k/n
	default:
		to := r.levelIn(after, i)
		if r.jumpy {
			to = after[r.levelBefore][i]
		}
		for source := range r.sources {
			strength += float64(r.scratch[1+source][i] * r.scratch[1+source][i])
		}
		part = r.hitsAt(-from, to, float64(strength*free*r.StepMS))
		reached, gap = part, -(from + float64(part*(to-from)))
	}
	moment := 1 - float64(free*(1-part))
	for row := range r.Variables {
		share, v := moment, &r.Variables[row]
		if r.levels[row] && (v.Held || r.jumpy) {
			share = reached
		} else if v.Held {
			share = part
		}
		if x := after[row][i]; finite(x) {
			after[row][i] = before[row][i] + float64(share*(x-before[row][i]))
		}
	}
	if r.wander != nil {
		r.addWander(i, float64(part*(1-part)*free*r.StepMS), gap, strength)
	}
	for _, clock := range [2]int{r.steps, r.since} {
		if clock != absent {
			after[clock][i] = before[clock][i] + moment
		}
	}
	return moment
}

// crossesAt returns the part of a step at which a straight line, from below a level to above it, meets it.
func crossesAt(below, above float64) float64 {
	switch part := below / (below + above); {
	case !(below > 0):
		return 0
	case part >= 0 && part <= 1:
		return part
	}
	return 1
}

// hitsAt draws the part of a step at which a Brownian bridge of some variance first meets a level,
// given that it does. It starts so far below, and ends so far above, or below. That part over
// the rest is inverse Gaussian, and is drawn as Michael, Schucany & Haas (1976) do.
func (r *row) hitsAt(below, above, variance float64) float64 {
	if !(variance > 0 && below > 0 && finite(above)) {
		return crossesAt(below, above)
	}
	z, ends := r.rng.NormFloat64(), float64(below*math.Abs(above))
	spread := float64(z * z * variance / 2)
	odds := below * below / (ends + spread + math.Sqrt(spread*(spread+float64(2*ends))))
	if r.rng.Float64()*(below+float64(math.Abs(above)*odds)) > below {
		odds = below * below / (above * above * odds)
	}
	return crossesAt(odds, 1)
}

// burnsDownAt returns the part of a step at which a fuse reaches 0. If sloped, the hazard
// runs in a straight line from its first value.
func burnsDownAt(from, to, first float64, sloped bool) float64 {
	burnt := from - to
	if !sloped || !finite(burnt) {
		return crossesAt(from, -to)
	}
	return min(2*from/(first+math.Sqrt(max(float64(first*first)+float64(4*(burnt-first)*from), 0))), 1)
}

// addWander adds the noise by which the variables stood off their straight lines at the spike: a
// Brownian bridge of some variance for each source, on condition that the level had closed a gap.
func (r *row) addWander(i int, variance, gap, strength float64) {
	for source := range r.wander {
		r.wander[source] = float64(math.Sqrt(variance) * r.rng.NormFloat64())
		gap -= float64(r.scratch[1+source][i] * r.wander[source])
	}
	for source := 0; source < len(r.wander) && strength > 0 && variance > 0; source++ {
		r.wander[source] += r.scratch[1+source][i] * gap / strength
	}
	for j, k := range r.kicks {
		r.bank()[k.variable][i] += float64(r.scratch[1+r.sources+j][i] * r.wander[k.source])
	}
	for row, bounds := range r.bounds {
		r.bank()[row][i] = min(max(r.bank()[row][i], bounds[0]), bounds[1])
	}
}
