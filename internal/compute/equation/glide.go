package equation

import (
	"math/bits"
	"slices"

	"spikesweep/internal/compute/machine"
)

// To stop the machine for a spike costs as much as hundreds of a small cell's steps. So where nothing
// is drawn, dated or checked at a spike, a row glides: its machine code resets the lanes as they fire,
// and logs them. Its numbers, and its failures, are the same either way.

// glides reports whether a row can do without fire. It must be unable to fire again without leaving
// its condition. And what becomes NaN or infinite must stay so until the next look.
func (l *layout) glides() bool {
	if l.Crossing == Continuous || l.fuse != absent || l.timed != nil || draws(l.resets()...) != nil {
		return false
	}
	b := new(compiler)
	before := l.scope(b)
	for i, v := range l.Variables {
		bounds, reset := l.boundsOf(v), b.compile(v.Reset, before)
		if finite(bounds[0]) != finite(bounds[1]) || !reset.uses(b.Load(i)) && !(reset.isConstant() && finite(reset.constant)) {
			return false
		}
	}
	return l.restsBelow()
}

// keepNaN returns a variable's value after a spike, or NaN if it was so before and would be overwritten.
func (l *layout) keepNaN(b *compiler, before *scope, variable int, reset value) value {
	x := before.values[l.Variables[variable].Name]
	barsSpike := slices.Contains([]string{">=", ">", "<=", "<"}, l.Spike.op) && b.level(l.Spike, before).uses(b.Load(variable))
	if barsSpike || !reset.isConstant() {
		return reset
	}
	return b.apply(machine.IfEqual, x, x, reset, x)
}

// startGliding gives a row its glider, if it can have one.
func (r *row) startGliding() {
	if !r.rng.Kernels.Portable() && r.glides() {
		reset := r.compileSetting(r.resets(), true, r.keepNaN)
		r.glider = machine.NewLogger(r.program.WhereFlagged(reset), r.rng.Kernels, r.banks, machine.Lanes)
	}
}

// logSteps is how many are logged at a time. A byte numbers them.
const logSteps = 256

// glideTo is stepTo for a row that has a glider.
func (r *row) glideTo(until int64, spiked func(lane int, intervalMS float64)) {
	var log [logSteps]uint64
	for r.taken < until {
		first, n := r.taken+1, int(min(until-r.taken, int64(len(log))))
		for at := 0; at < n; {
			draws, left := r.supply.next()
			steps := min(n-at, left)
			r.glider.Run(int(r.taken&1), draws, log[at:at+steps])
			at, r.taken, r.supply.used = at+steps, r.taken+int64(steps), r.supply.used+steps
		}
		r.rng.Charge(int64(n) * r.cost)
		r.readLog(log[:n], first, spiked)
	}
}

// readLog lists the steps that have spikes without a branch, which would often be mispredicted.
func (r *row) readLog(log []uint64, first int64, spiked func(lane int, intervalMS float64)) {
	var steps [logSteps]uint8
	n := 0
	for step, fired := range log {
		steps[uint8(n)] = uint8(step)
		n += int((fired | -fired) >> 63)
	}
	digits, scale := r.clock.Ratio()
	for _, step := range steps[:n] {
		now := first + int64(step)
		for fired := log[step]; fired != 0; fired &= fired - 1 {
			i := bits.TrailingZeros64(fired) % machine.Lanes
			length := r.lanes[i].age(now)
			r.lanes[i].renew(length, r.skip, now)
			spiked(i, length*digits/scale)
		}
	}
}
