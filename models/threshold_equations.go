package models

import (
	"cmp"
	"maps"
	"sync"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/compute/expression"
	"spikesweep/internal/compute/native"
)

// recoverySystems are threshold and afterpotential as equations, through which their state is looked at.
// Euler's step of them is Geisler and Goldberg's Eq. 2.
var recoverySystems = sync.OnceValue(func() (both [2]*equation.System) {
	const keep, past = "exp(-2 * pi * cutoff_hz * dt_ms / 1000)", "(since_spike - refractory_ms)"
	for i, after := range []string{"0", "depth * exp(-max(" + past + ", 0) / phi_ms)"} {
		defined := map[string]*expression.Expr{
			"v":         parse("drive_mv + noise + " + after),
			"threshold": parse("threshold_mv + where(tau_ms > 0, 1 / expm1(max(" + past + ", 0) / tau_ms), 1 / (" + past + " > 0) - 1)"),
		}
		both[i] = &equation.System{Defined: defined, Spike: parseWith("since_spike > refractory_ms and v >= threshold", defined), Variables: []equation.Variable{{
			Name: "noise", Initial: parse("noise_sd_mv * normal()"), Reset: parse("noise_sd_mv * normal()"), Drift: parse("-noise * (1 - " + keep + ") / dt_ms"),
			Noise: map[string]*expression.Expr{"": parse("noise_sd_mv * sqrt((1 - " + keep + "^2) / dt_ms)")},
		}}}
		if after != "0" {
			both[i].Variables = append(both[i].Variables, equation.Variable{Name: "depth",
				Initial: parse("(reversal_mv - drive_mv) / 2"), Reset: parse("(reversal_mv - drive_mv + " + after + ") / 2")})
		}
	}
	return both
})

// A recoveryProbe shows the potential and the threshold, and not how they are made.
type recoveryProbe struct{ native.Probe }

func (recoveryProbe) Names() (all, variables []string) {
	return []string{"v", "threshold"}, []string{"v"}
}

func withRecoveryProbe(cell Cell, v Values) Cell {
	system := recoverySystems()[0]
	if cell.MemoryMS > 0 {
		system = recoverySystems()[1]
	}
	cell.Native, v = cmp.Or(cell.Native, new(native.Cell)), maps.Clone(v)
	cell.Native.Probe = func() native.Probe {
		c, _ := equation.New(system, v, equation.Settings{StepMS: cell.StepMS, MaxMS: v.Float("max_isi_ms"), Method: equation.Euler, Crossing: equation.Grid}) // checked already
		return recoveryProbe{c.Probe()}
	}
	return cell
}
