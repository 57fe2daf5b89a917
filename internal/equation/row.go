package equation

import (
	"context"
	"math"

	"spikesweep/internal/kernel"
	"spikesweep/internal/lanes"
	"spikesweep/internal/random"
	"spikesweep/models"
)

func (c cell) sample(ctx context.Context, rng models.Rand, trains [][]float64) error {
	stream, step, reset := random.From(rng), c.compileStep(), c.compileReset()
	return c.Fill(ctx, trains, func(n int) lanes.Cells {
		r := &row{cell: c, rng: stream, step: step, reset: reset,
			stepping: step.machine(stream.Kernels, n), resetting: reset.machine(kernel.Set{}, 1)}
		r.stepping.fill(step.free, 1)
		for i, v := range c.Variables {
			r.stepping.fill(step.state[i], newCompiler().compile(v.Initial, c.constants()).constant)
		}
		return r
	})
}

// A row is cells that follow one system. Their state is float64, in which a variable
// still moves when a step changes it by a part in 1e12, and time is a count of steps.
type row struct {
	cell
	rng                 *random.Stream
	step                stepper
	reset               resetter
	stepping, resetting *machine

	steps      int64
	refractory uint64 // a bit for each lane
	diverged   bool
}

// stepsBetweenLooks is how often the state is searched for NaN and infinity.
const stepsBetweenLooks = 256

func (r *row) Advance(most int64) (steps int64, fired uint64, err error) {
	m, s := r.stepping, &r.step
	if r.diverged || r.steps%stepsBetweenLooks == 0 && !r.finite() {
		return 0, 0, models.ErrDiverged
	}
	for most = min(most, stepsBetweenLooks-r.steps%stepsBetweenLooks); steps < most && fired == 0; steps++ {
		for _, z := range s.normals {
			m.kernels.Widen(m.rows[z], r.rng.Normals(m.lanes, m.lanes))
		}
		for i, t := range s.times {
			m.fill(t, r.At(r.steps+int64(i)))
		}
		m.run()
		fired = m.kernels.Reached(m.rows[s.level], m.rows[s.bar], m.lanes) &^ r.refractory
		for i, next := range s.next {
			m.rows[s.state[i]], m.rows[next] = m.rows[next], m.rows[s.state[i]]
		}
		r.steps++
	}
	r.rng.Charge(steps * int64(m.lanes*(1+len(s.code)/2)))
	return steps, fired, nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (r *row) finite() bool {
	for _, variable := range r.step.state {
		for _, x := range r.stepping.rows[variable][:r.stepping.lanes] {
			if !finite(x) {
				return false
			}
		}
	}
	return true
}

// Restart lets a variable be infinite at a spike, as an exponential cell's may be, if the reset mends it.
func (r *row) Restart(lane int, steps int64) {
	cells, one := r.stepping.rows, r.resetting.rows
	for i, variable := range r.reset.state {
		x := cells[r.step.state[i]][lane]
		one[variable][0], r.diverged = x, r.diverged || math.IsNaN(x)
	}
	one[r.reset.time][0], one[r.reset.sinceSpike][0] = r.At(r.steps), r.At(steps)
	r.resetting.run()
	for i, variable := range r.step.state {
		x := 0.0 // the steps since the spike
		if i < len(r.reset.next) {
			x = one[r.reset.next[i]][0]
		}
		cells[variable][lane], r.diverged = x, r.diverged || !finite(x)
	}
	if r.Hold > 0 {
		cells[r.step.free][lane] = 0
		r.refractory |= 1 << lane
	}
}

func (r *row) Wake(lane int) {
	r.stepping.rows[r.step.free][lane] = 1
	r.refractory &^= 1 << lane
}
