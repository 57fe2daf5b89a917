package point

import (
	"maps"
	"math"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/compute/lanes"
	"spikesweep/models"
)

// StepParam is the parameter of the time step, and Auto the value that has it chosen for each row.
const (
	StepParam = "dt_ms"
	Auto      = "auto"
)

// HasLimit reports whether one of our own models nears a limit as its step shrinks, and is not defined on its grid.
func HasLimit(m *models.Model) bool {
	return m.Name == equation.ModelName || m.Name == "integrate_fire"
}

// AutoStep reports whether the point's step is yet to be chosen.
func (p Point) AutoStep() bool { return p.Params[StepParam] == Auto && !p.Own }

// WithStep returns the point with a step.
func (p Point) WithStep(ms float64) Point { return p.WithParam(StepParam, ms) }

// WithParam returns the point with another value of one setting, which no formula follows.
func (p Point) WithParam(name string, value float64) Point {
	p.Params = maps.Clone(p.Params)
	p.Params[name] = value
	return p
}

// Ladder returns the steps that are chosen from, the longest first: the powers of two from
// 8 ms, or a thousandth of a longer max_isi_ms, down to the limit on steps.
func (p Point) Ladder() (steps []float64) {
	_, top := math.Frexp(max(p.MaxMS()/1000, min(p.MaxMS()/4, 8)))
	for step := math.Ldexp(1, top-1); p.MaxMS()/step <= lanes.MaxSteps/2; step /= 2 {
		steps = append(steps, step)
	}
	return steps
}

// HasState reports whether a built-in model is stepped, and so has a state to look at.
func HasState(m *models.Model) bool { return FindParam(m, StepParam) != nil }
