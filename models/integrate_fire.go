package models

import (
	"context"
	"fmt"
	"math"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/theory"
)

// integrateFireModel is the model of Freeman, Heine & Passaglia (2008), with a leak:
//
//	dV = (drive - V/leak + A·sin(2πft + θ(t))) dt + noise·dW
//
// θ is low-pass Gaussian noise. When V reaches threshold it is reset, and held for
// the refractory time rounded up to whole steps. The oscillation runs on throughout.
//
// With crossing = "bridge" a step that starts a below threshold and ends b below it also fires
// with the chance that a Brownian bridge crossed, exp(-2ab/(noise²·dt)) (Giraudo & Sacerdote 1999).
func integrateFireModel() Model {
	return Model{
		Name: "integrate_fire",
		Doc:  "Noisy integrator, with an optional leak and oscillation (Freeman, Heine & Passaglia 2008)",
		Params: []Param{
			{Name: "drive_per_ms", Unit: "1/ms", Typical: 0.05, Doc: "steady input"},
			{Name: "noise_per_sqrt_ms", Unit: "1/√ms", Domain: NonNegative, Typical: 0.07, Doc: "strength of the white noise"},
			{Name: "osc_amplitude_per_ms", Unit: "1/ms", Default: 0.0, Domain: NonNegative, Typical: 0.1, Doc: "amplitude of the oscillating input"},
			{Name: "osc_hz", Unit: "Hz", Default: 35.0, Domain: Positive, Doc: "its frequency"},
			{Name: "phase_sd_rad", Unit: "rad", Default: 0.0, Domain: NonNegative, Doc: "SD of its phase noise, after the filter"},
			{Name: "phase_cutoff_hz", Unit: "Hz", Default: 1.0, Domain: Positive, Doc: "half-power frequency of the phase noise"},
			{Name: "leak_tau_ms", Unit: "ms", Default: math.Inf(1), Domain: PositiveOrInf, Typical: 20, Doc: "time constant of the leak towards 0"},
			{Name: "threshold", Default: 1.0, Doc: "potential at which the cell fires"},
			{Name: "reset", Default: 0.0, Doc: "potential after a spike"},
			{Name: "refractory_ms", Unit: "ms", Default: 0.0, Domain: NonNegative, Doc: "time held at reset, rounded up to whole steps unless crossing is continuous"},
			{Name: "dt_ms", Unit: "ms", Default: 1.0, Domain: Positive, Doc: `time step, or "auto"`},
			{Name: "method", Default: "rk2", Choices: []string{"rk2", "euler"}, Doc: "Heun's method, or Euler's"},
			{Name: "crossing", Default: "grid", Choices: []string{"grid", "bridge", "continuous"}, Doc: "see crossings only at samples, between them too, or also date them there"},
		},
		New: func(v Values) (Cell, error) {
			cell, err := newIntegrateFire(v)
			if err != nil {
				return cell, err
			}
			return withEquations(cell, v)
		},
	}
}

type integrateFire struct {
	lanes.Clock
	theory.Diffusion
	refractoryMS, maxMS float64
	heun, bridge        bool

	amplitude, turnsPerStep float64
	jitterSD, jitterDecay   float64 // in turns
}

func newIntegrateFire(v Values) (Cell, error) {
	clock, err := lanes.NewClock(v.Float("dt_ms"), v.Float("max_isi_ms"))
	if err != nil {
		return Cell{}, err
	}
	m := integrateFire{
		Clock: clock,
		Diffusion: theory.Diffusion{Drive: v.Float("drive_per_ms"), Noise: v.Float("noise_per_sqrt_ms"),
			LeakTau: v.Float("leak_tau_ms"), Reset: v.Float("reset"), Threshold: v.Float("threshold")},
		refractoryMS: v.Float("refractory_ms"), maxMS: v.Float("max_isi_ms"),
		heun: v["method"] == "rk2", bridge: v["crossing"] == "bridge",
		amplitude: v.Float("osc_amplitude_per_ms"), turnsPerStep: perMS(v, "osc_hz") * clock.StepMS,
		jitterSD: v.Float("phase_sd_rad") / (2 * math.Pi),
	}
	switch {
	case m.Threshold <= m.Reset:
		return Cell{}, fmt.Errorf("threshold = %v is not above reset = %v, so the cell would fire at once; raise it", m.Threshold, m.Reset)
	case m.StepMS > m.LeakTau/2:
		return Cell{}, fmt.Errorf("dt_ms = %v is too long for leak_tau_ms = %v; use at most half of it, and a tenth or less for accuracy",
			m.StepMS, m.LeakTau)
	case m.amplitude == 0:
		return Cell{Sample: m.independent(m.Cover(m.refractoryMS)).sample, Rested: m.independent(0).rested,
			StepMS: m.StepMS, Theory: m.theory}, nil
	case m.turnsPerStep > 0.25:
		return Cell{}, fmt.Errorf("dt_ms = %v is too long for osc_hz = %v; use at most a quarter of a period, %.3g ms",
			m.StepMS, v["osc_hz"], 250/v.Float("osc_hz"))
	case m.jitterSD > 100:
		return Cell{}, fmt.Errorf("phase_sd_rad = %v is over 100 turns, more than the phase can resolve; lower it", v["phase_sd_rad"])
	}
	memory := 1000 / v.Float("osc_hz")
	if m.jitterSD > 0 {
		memory = max(memory, 1000/(2*math.Pi*v.Float("phase_cutoff_hz")))
		m.jitterDecay, err = lowPassDecay(v, "phase_cutoff_hz")
	}
	return stepped(m.oscillating, Cell{StepMS: m.StepMS, MemoryMS: memory}), err
}

// A linearStep is V' = keep·V + start·I(t) + end·I(t+dt) + noise·z, for an input I.
// The equation is linear, so both methods take this form.
type linearStep struct{ keep, start, end, noise float64 }

func (m integrateFire) step() linearStep {
	dt := m.StepMS
	h, noise := dt/m.LeakTau, m.Noise*math.Sqrt(dt)
	if !m.heun {
		return linearStep{keep: 1 - h, start: dt, noise: noise}
	}
	// The mean of the slopes at V and at Euler's guess, with one noise increment for both.
	half := float64(h / 2)
	return linearStep{keep: 1 - h + float64(h*half), start: float64(dt * (1 - h) / 2), end: float64(dt / 2), noise: noise * (1 - half)}
}

// atRheobase reports whether a cell without noise or oscillation comes to rest on its
// threshold, to within rounding. It nears that for ever, and must not fire.
func (m integrateFire) atRheobase() bool {
	const rounding = 1e-14
	miss := math.Abs(float64(m.Drive*m.LeakTau) - m.Threshold)
	return m.Noise == 0 && m.amplitude == 0 && miss <= rounding*math.Abs(m.Threshold)
}

// newRow measures potentials in the noise of one step, so that a normal is an input as it stands.
func (m integrateFire) newRow(n int, rng *random.Stream) *integrateRow {
	s, unit := m.step(), 1.0
	if m.amplitude == 0 && s.noise > 0 {
		unit = s.noise
	}
	row := &integrateRow{lanes: n, rng: rng, bridge: m.bridge, quiet: s.noise == 0,
		// A hair less, so that ten steps of 0.1 reach 1 whatever the rounding.
		span: (m.Threshold - m.Reset) * (1 - 1e-12) / unit,
		state: kernel.Integrator{
			Keep: s.keep, Bridge: -m.Noise * m.Noise * m.StepMS / 2 / (unit * unit),
			Shift: (float64(m.Threshold*(1-s.keep)) - float64(m.Drive*(s.start+s.end))) / unit,
		},
	}
	if m.atRheobase() {
		row.state.Shift = 0
		row.state.Keep = 1 // so that the gap never closes
	}
	for lane := range n {
		row.Wake(lane)
	}
	return row
}

// independent draws the intervals of a cell without an oscillation.
func (m integrateFire) independent(refractorySteps int64) drawer {
	return func(ctx context.Context, rng *random.Stream, out []float64) error {
		plan := lanes.Plan{Clock: m.Clock, Skip: refractorySteps}
		return plan.Fill(ctx, lanes.Split(out), func(n int) lanes.Cells { return m.newRow(n, rng) })
	}
}

const oscillatingWarmSpikes = 32

// oscillating starts each lane at a random phase and potential, which is near the
// steady state even where little noise mixes them.
func (m integrateFire) oscillating(stream, jitter *random.Stream) (lanes.Plan, func(int) lanes.Cells) {
	plan := lanes.Plan{Clock: m.Clock, Hold: m.Cover(m.refractoryMS), WarmSpikes: oscillatingWarmSpikes}
	return plan, func(n int) lanes.Cells {
		row, s := m.newRow(n, stream), m.step()
		row.holds = plan.Hold > 0
		row.wave = &wave{rng: jitter, turnsPerStep: m.turnsPerStep, periodMS: m.StepMS / m.turnsPerStep, state: kernel.Oscillator{
			JitterGain: float32(m.jitterSD * lowPassGain(m.jitterDecay)), JitterDecay: float32(m.jitterDecay),
			NoiseGain: float32(s.noise), StartWeight: float32(m.amplitude * s.start), EndWeight: float32(m.amplitude * s.end),
		}}
		for lane := range n {
			o := &row.wave.state
			o.Offset[lane], o.Jitter[lane] = float32(jitter.Float64()), float32(m.jitterSD*jitter.NormFloat64())
			o.Last[lane] = kernel.SinTurns(o.Offset[lane] + o.Jitter[lane])
			row.state.Gap[lane] *= jitter.Float64()
		}
		return row
	}
}

type integrateRow struct {
	lanes         int
	rng           *random.Stream
	wave          *wave
	bridge, holds bool
	quiet         bool // without noise
	span          float64

	state kernel.Integrator
	input []float32
	logU  []float64
}

func (r *integrateRow) Advance(most int64) (int64, uint64, error) {
	if len(r.input) == 0 {
		r.input = r.rng.Normals(r.lanes, random.Block)
		if r.wave != nil {
			r.wave.add(r.lanes, r.input)
		} else if r.quiet {
			clear(r.input)
		}
		if r.bridge {
			r.logU = r.rng.LogUniforms(len(r.input))
		}
	}
	steps, fired := r.rng.Kernels.Integrate(&r.state, r.lanes, r.input[:min(int64(len(r.input)), most*int64(r.lanes))], r.logU)
	r.input = r.input[steps*r.lanes:]
	if r.bridge {
		r.logU = r.logU[steps*r.lanes:]
	}
	return int64(steps), fired, nil
}

func (r *integrateRow) Restart(lane int, _ int64) {
	r.state.Gap[lane] = r.span
	if r.holds {
		r.state.Gap[lane] = math.NaN() // which never fires
	}
}

func (r *integrateRow) Wake(lane int) { r.state.Gap[lane] = r.span }

// AheadMS returns the time of the oscillation at which a lane began.
func (r *integrateRow) AheadMS(lane int) float64 {
	return float64(r.wave.state.Offset[lane]) * r.wave.periodMS
}

// A wave works out the oscillating input ahead of the cells, which do not affect it.
type wave struct {
	rng                    *random.Stream
	turnsPerStep, periodMS float64
	steps                  int64
	state                  kernel.Oscillator
	phase                  [random.Block / kernel.Width]float32
}

func (w *wave) add(lanes int, normals []float32) {
	for len(normals) > 0 {
		jitter := normals // multiplied by 0, if there is no phase noise
		if w.state.JitterGain != 0 {
			jitter = w.rng.Normals(lanes, len(normals))
		}
		phase := w.phase[:len(jitter)/lanes]
		for i := range phase {
			w.steps++
			turns := float64(float64(w.steps) * w.turnsPerStep)
			phase[i] = float32(turns - math.Floor(turns))
		}
		w.rng.Kernels.Oscillate(&w.state, lanes, phase, normals, jitter)
		normals = normals[len(jitter):]
	}
}

// theory is the limit as dt shrinks.
func (m integrateFire) theory(float64) *Theory {
	t := &Theory{Approximate: true}
	mean, sd := m.Moments()
	if m.atRheobase() {
		mean, sd = math.NaN(), math.NaN()
	}
	if math.IsInf(m.LeakTau, 1) && sd > 0 {
		t.Below = func(ms float64) float64 {
			return theory.InverseGaussianBelow(ms-m.refractoryMS, mean, mean*mean*mean/(sd*sd))
		}
	}
	t.setMoments(mean+m.refractoryMS, sd, m.maxMS)
	return t
}
