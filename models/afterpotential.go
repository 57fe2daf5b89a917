package models

import (
	"fmt"
	"math"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/compute/random"
)

// afterpotentialModel is the extended model of Geisler & Goldberg (1966).
//
// It is threshold, with the drive replaced by their Eq. 5:
// D(t) = drive + (D_I - drive)·exp(-(t-R)/φ). At each spike D_I becomes the midpoint
// of the reversal potential and D at that spike.
func afterpotentialModel() Model {
	return Model{
		Name: "afterpotential",
		Doc:  "threshold with a summing afterpotential (Geisler & Goldberg 1966)",
		Params: append(recoveryParams(0.0),
			Param{Name: "phi_ms", Unit: "ms", Default: 9.0, Domain: Positive, Doc: "time constant of the afterpotential"},
			Param{Name: "reversal_mv", Unit: "mV", Default: -90.0, Doc: "reversal potential of the afterpotential"},
		),
		New: newAfterpotential,
	}
}

type afterpotential struct {
	recovery
	phiMS   float64
	depthMV float64 // reversal potential less drive
}

func newAfterpotential(v Values) (Cell, error) {
	r, err := newRecovery(v)
	if err != nil {
		return Cell{}, err
	}
	// Beyond this, the change in one step is lost in single precision.
	const mostSteps = 1e5
	for _, name := range []string{"phi_ms", "tau_ms"} {
		if v.Float(name) > mostSteps*r.StepMS {
			return Cell{}, fmt.Errorf("%s = %v is over %.0f steps of dt_ms = %v; lengthen the step", name, v[name], mostSteps, r.StepMS)
		}
	}
	a := afterpotential{r, v.Float("phi_ms"), v.Float("reversal_mv") - v.Float("drive_mv")}
	return withRecoveryProbe(stepped(a.start, Cell{StepMS: r.StepMS, MemoryMS: a.phiMS}), v), nil
}

// remaining is the part of the afterpotential that is left at step k.
func (a afterpotential) remaining(k int64) float64 {
	return portmath.Exp(-a.sinceRefractory(k) / a.phiMS)
}

func (a afterpotential) start(stream, restarts *random.Stream) (lanes.Plan, func(int) lanes.Cells) {
	// D_I - drive lies between depth/2 and depth. Take whichever is nearer to firing.
	first := a.firstInReach(func(k int64) float64 {
		if a.depthMV > 0 {
			return a.shortfall(k) - a.depthMV
		}
		return a.shortfall(k) - float64(a.depthMV/2*max(a.remaining(k), 1e-300)) // never quite gone
	})
	// Each spike at least halves what is left of the initial state.
	plan := lanes.Plan{Clock: a.Clock, Skip: first - 1, WarmSpikes: 20}
	return plan, func(n int) lanes.Cells {
		row := &afterpotentialRow{
			afterpotential: a, lanes: n, rng: stream, restarts: restarts,
			firstRemaining: a.remaining(first),
			firstReady:     float32(portmath.Expm1(a.sinceRefractory(first) / a.tauMS)),
			state: kernel.Recovery{
				NoiseGain: float32(a.noiseSD * lowPassGain(a.noiseDecay)), NoiseDecay: float32(a.noiseDecay),
				AfterDecay:  float32(-portmath.Expm1(-a.StepMS / a.phiMS)),
				ReadyGrowth: float32(portmath.Expm1(a.StepMS / a.tauMS)),
				Margin:      float32(a.marginMV), AtOnce: a.tauMS == 0,
			},
		}
		for lane := range n {
			row.Restart(lane, math.MaxInt32)
		}
		return row
	}
}

type afterpotentialRow struct {
	afterpotential
	lanes         int
	rng, restarts *random.Stream
	normals       []float32

	firstRemaining float64
	firstReady     float32

	// remainders caches remaining.
	remainders [1024]struct {
		steps int64
		part  float64
	}

	state   kernel.Recovery
	initial [kernel.MaxLanes]float64 // D_I - drive
}

func (r *afterpotentialRow) Advance(most int64) (int64, uint64, error) {
	if len(r.normals) == 0 {
		r.normals = r.rng.Normals(r.lanes, random.Block)
		r.restarts.NextPart()
	}
	steps, fired := r.rng.Kernels.Recover(&r.state, r.lanes, r.normals[:min(int64(len(r.normals)), most*int64(r.lanes))])
	r.normals = r.normals[steps*r.lanes:]
	return int64(steps), fired, nil
}

func (r *afterpotentialRow) Restart(lane int, steps int64) {
	known := &r.remainders[steps%int64(len(r.remainders))]
	if known.steps != steps {
		known.steps, known.part = steps, r.remaining(steps)
	}
	r.initial[lane] = (r.depthMV + float64(r.initial[lane]*known.part)) / 2
	r.state.After[lane] = float32(r.initial[lane] * r.firstRemaining)
	r.state.Ready[lane] = r.firstReady
	r.state.Noise[lane] = float32(r.noiseSD * r.restarts.NormFloat64())
}

func (*afterpotentialRow) Wake(int) {}
