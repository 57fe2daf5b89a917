// Package models declares the neuron models, and what a model of your own must provide.
//
// [Builtin] returns these, and "spikesweep models NAME" lists the parameters of each:
//
//   - threshold: Noisy potential against a recovering threshold (Geisler & Goldberg 1966)
//   - afterpotential: threshold with a summing afterpotential (Geisler & Goldberg 1966)
//   - hyperbolic_normal: Intervals that are reciprocals of a normal variate (Levine & Shefner 1977)
//   - dead_time: Poisson events with a dead time after each spike (Teich, Matin & Cantor 1978)
//   - gamma: A spike for every so many Poisson events: the scaling model
//   - integrate_fire: Noisy integrator, with an optional leak and oscillation (Freeman, Heine & Passaglia 2008)
//   - stein: Poisson jumps up and down, with decay between them (Stein 1965)
//   - lognormal_mixture: Log-normal intervals, or a mixture of two such laws
//   - gamma_mixture: A mixture of two laws of the model gamma
//
// Times are in milliseconds throughout. The structs here may gain fields, so write
// their literals with field names.
package models

import (
	"context"
	"math"

	"spikesweep/internal/compute/native"
)

// A Model is a family of cells. Its declaration drives validation, help and the
// columns of the results.
type Model struct {
	Name string
	// Doc is one line that says what the model is.
	Doc string
	// Version is part of every point's identity. Change it when the model's
	// behaviour changes, so that saved results are not taken for the new model's.
	Version string
	// Params need not list max_isi_ms, which every model has.
	Params []Param
	// New returns the cell for a value of every parameter, each within its Domain.
	// It must be quick, since it is how every point of a sweep is checked. An error
	// is reported at the line of the first parameter that it names.
	New func(Values) (Cell, error)
}

// A Param declares a parameter.
type Param struct {
	Name, Unit, Doc string
	// Default is a float64, or one of Choices. Without one the parameter is required.
	// Rows are saved without the values that are at their default, so a new Default needs a new Version.
	Default any
	Domain  Domain
	// Choices, if any, makes the parameter a word instead of a number.
	Choices []string
	// Typical is where the search of [solve] begins. If it is 0, that is Default, or else 1.
	Typical float64
}

// A Domain is the range of a numeric parameter.
type Domain int

// The domains. Only the last holds infinity.
const (
	Real Domain = iota
	NonNegative
	Positive
	Probability
	PositiveOrInf
)

// String describes the domain, to follow "must be".
func (d Domain) String() string {
	return [...]string{"a finite number", "0 or more", "above 0", "from 0 to 1", "above 0, or inf"}[d]
}

// Allows reports whether a value lies in the domain. Numbers other than 0 must also keep
// to sizes from 1e-30 to 1e30, within which no kernel overflows.
func (d Domain) Allows(x float64) bool {
	if size := math.Abs(x); x != 0 && !(size >= 1e-30 && size <= 1e30) {
		return d == PositiveOrInf && math.IsInf(x, 1)
	}
	switch d {
	case NonNegative:
		return x >= 0
	case Positive, PositiveOrInf:
		return x > 0
	case Probability:
		return x >= 0 && x <= 1
	}
	return true
}

// Values holds a float64 or a string for each parameter.
type Values map[string]any

// Float returns the value of a numeric parameter, or NaN if there is none of that name.
func (v Values) Float(name string) float64 {
	if value, ok := v[name].(float64); ok {
		return value
	}
	return math.NaN()
}

// Rand is a source of random numbers, as *rand.Rand of math/rand/v2 is.
type Rand interface {
	Uint64() uint64
	Float64() float64
	NormFloat64() float64
	ExpFloat64() float64
}

// A Cell is a model with its parameters set. Only Sample is required. Its
// functions are called from several goroutines at once.
type Cell struct {
	// Sample fills each train with consecutive intervals, drawing on rng alone. Trains
	// are independent and already in their steady state. It may give up on an interval
	// that outlasts max_isi_ms, and write +Inf. If it can take long, it returns the
	// error of ctx once that is cancelled.
	Sample func(ctx context.Context, rng Rand, trains [][]float64) error
	// MemoryMS is roughly how long the cell remembers across spikes. It is 0 if the
	// intervals are independent. Otherwise a row is many trains, each measured over a stretch
	// of time that begins some ten times MemoryMS after its start. Sample is asked for one at
	// a time, and if that proves too short, for a longer one from the same random numbers.
	MemoryMS float64
	// StepMS is the time step of which intervals are multiples, or 0.
	StepMS float64
	// Rested draws waits for the first spike of a cell that is not dead and has
	// gathered no input. It is nil if the cell has no such state.
	Rested func(ctx context.Context, rng Rand, waits []float64) error
	// Theory returns what is known exactly, or nil if that would take more than about
	// budget arithmetic operations.
	Theory func(budget float64) *Theory
	// Warning is shown once to anyone who runs the cell.
	Warning string

	// Native is what a built-in model offers the runner beyond the fields above. Its type is internal
	// to this module. Leave it out: in a model of your own it is ignored.
	Native *native.Cell
}

// ErrDiverged is what Sample returns to give its point the status "diverged", and let
// the other points finish. Any other error ends the run.
var ErrDiverged = native.ErrDiverged

// Theory is what can be computed about a cell without simulating it. An unknown
// number is NaN, and an unknown function nil.
type Theory struct {
	// MeanMS and SDMS are of the intervals up to max_isi_ms. One that is left at 0 is taken
	// as unknown too, except for the SD of a cell whose intervals are all equal.
	MeanMS, SDMS float64
	// UncensoredMeanMS and UncensoredSDMS are of all intervals, however long. If the mean is left at 0, both are unknown.
	UncensoredMeanMS, UncensoredSDMS float64
	// Approximate says that the simulation only nears the theory, as its step shrinks.
	Approximate bool
	// Below returns the chance that an interval is shorter than t.
	Below func(t float64) float64
	// Counts describes the number of spikes in a window.
	Counts func(windowMS float64, rested bool) (mean, variance float64, chance func(spikes int) float64)
	// Spectrum returns the power of the unbinned train, which tends to the rate in spikes/s.
	Spectrum func(hz float64) float64
}
