package models

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"sync"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
)

func parse(text string) *expression.Expr { return parseWith(text, nil) }

// parseWith reads an expression of ours, which is sound.
func parseWith(text string, defined map[string]*expression.Expr) *expression.Expr {
	e, _ := expression.Parse(expression.Source{Text: text, Path: "the model"}, func(name string) *expression.Expr { return defined[name] })
	return e
}

// integrateFireSystems are integrate_fire as equations: without its oscillation, and with it.
var integrateFireSystems = sync.OnceValue(func() [2]*equation.System {
	potential := equation.Variable{Name: "v", Initial: parse("reset"), Reset: parse("reset"), Held: true,
		Drift: parse("drive_per_ms - v / leak_tau_ms"), Noise: map[string]*expression.Expr{"": parse("noise_per_sqrt_ms")}}
	steady := &equation.System{Variables: []equation.Variable{potential}, Spike: parse("v >= threshold")}

	const cutoff = "(2 * pi * phase_cutoff_hz / 1000)"
	potential.Initial = parse("reset + (threshold - reset) * uniform()")
	potential.Drift = parse("drive_per_ms - v / leak_tau_ms + osc_amplitude_per_ms * sin(2 * pi * osc_hz * t / 1000 + jitter)")
	jitter := equation.Variable{Name: "jitter", Initial: parse("phase_sd_rad * normal()"), Drift: parse("-jitter * " + cutoff),
		Noise: map[string]*expression.Expr{"": parse("phase_sd_rad * sqrt(2 * " + cutoff + ")")}}
	return [2]*equation.System{steady, {Variables: []equation.Variable{jitter, potential}, Spike: steady.Spike}}
})

// withEquations gives an integrate_fire cell what only equations can do: to say how wrong its
// step is, and to date its spikes within the step.
func withEquations(cell Cell, v Values) (Cell, error) {
	v = maps.Clone(v)
	system, crossing := integrateFireSystems()[0], v["crossing"].(string)
	if cell.MemoryMS > 0 {
		system = integrateFireSystems()[1]
	}
	build := func(refractoryMS float64) *equation.Cell {
		c, _ := equation.New(system, v, equation.Settings{StepMS: cell.StepMS, MaxMS: v.Float("max_isi_ms"), // checked already
			RefractoryMS: refractoryMS, Method: v["method"].(string), Crossing: crossing})
		return c
	}
	cell.Native = cmp.Or(cell.Native, new(native.Cell))
	probe := func() native.Probe { return build(v.Float("refractory_ms")).Probe() }
	if crossing != equation.Continuous {
		cell.Native.Probe = probe
		cell.Native.Step = func() native.Step { return build(v.Float("refractory_ms")).Step() }
		return cell, nil
	}
	same := build(v.Float("refractory_ms"))
	dated := Cell{MemoryMS: cell.MemoryMS, Theory: cell.Theory, Native: &native.Cell{Step: same.Step, Probe: probe}}
	if cell.MemoryMS == 0 {
		dated.Sample, dated.Rested = independentOf(same).sample, independentOf(build(0)).rested
		return dated, nil
	}
	if v.Float("phase_sd_rad") > 0 && 2*math.Pi*perMS(v, "phase_cutoff_hz")*cell.StepMS > 0.5 {
		return dated, fmt.Errorf("dt_ms = %v is too long for phase_cutoff_hz = %v; shorten it", cell.StepMS, v["phase_cutoff_hz"])
	}
	dated.Native = same.Native()
	dated.Native.Scales = func() native.Scales { return native.Scales{PeriodsMS: []float64{1000 / v.Float("osc_hz")}} }
	dated.Sample = func(ctx context.Context, rng Rand, trains [][]float64) error {
		return same.Fill(ctx, random.From(rng), trains, oscillatingWarmSpikes)
	}
	return dated, nil
}

func independentOf(c *equation.Cell) drawer {
	return func(ctx context.Context, rng *random.Stream, out []float64) error {
		return c.Fill(ctx, rng, lanes.Split(out), 0)
	}
}
