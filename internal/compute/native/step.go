package native

import (
	"context"
	"errors"

	"spikesweep/internal/compute/random"
)

// A Step tells how the length of a cell's time step bears on its intervals.
type Step struct {
	// Order is the power of the step by which the error falls.
	Order float64
	// MayBeFirstOrder says that an Order of 2 may not be reached at any step in use, as where a cell runs away to its spike.
	MayBeFirstOrder bool
	// Compare runs the cell beside a finer one, on the same noise. It doubles the
	// sample until enough says so, and returns what it has then seen.
	Compare func(ctx context.Context, rng *random.Stream, enough func(Comparison) bool) (Comparison, error)
}

// GridOrder is the Order of a level with white noise that is seen only at samples.
const GridOrder = 0.5

// An Estimate is a value with its standard error.
type Estimate struct{ Value, SE float64 }

// A Comparison has the mean of the intervals, and then their SD.
type Comparison struct {
	// Pairs is how many intervals of each cell were compared, and Tried also counts those that outlasted max_isi_ms.
	Pairs, Tried int64
	// Spiked says whether the cell fired at all, and whether the finer one did.
	Spiked [2]bool
	// Moments are the cell's, and Errors are those less their limits for a vanishing step.
	Moments, Errors [2]Estimate
}

// ErrDiverged is what package models exports under the same name.
var ErrDiverged = errors.New("the state became NaN or infinite")

// A Divergence is ErrDiverged with its cause and remedy.
type Divergence string

func (d Divergence) Error() string { return string(d) }
func (d Divergence) Unwrap() error { return ErrDiverged }
