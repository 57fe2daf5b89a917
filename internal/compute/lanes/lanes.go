// Package lanes keeps the books for cells that are stepped side by side.
//
// A lane is one of up to 64 such cells, and gives one train. A [Clock] turns its steps into times.
// A [Ledger] hands each lane's intervals to its train, for the built-in models and for equations alike.
// A built-in model gives only its [Cells] and a [Plan], which steps them: [Plan.Fill] for a number of
// intervals, and [Plan.Follow] for a stretch of time.
package lanes

import (
	"fmt"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/portmath"
)

// MaxSteps is the most steps that one interval may take.
const MaxSteps = 1e8

// DefaultMaxMS is the default of max_isi_ms.
const DefaultMaxMS = 10000.0

// A Clock counts time in steps.
type Clock struct {
	portmath.Grid
	StepMS float64
	// Last is the last step of an interval that is not censored.
	Last int64
}

// NewClock returns the clock for a step, or says why the step will not do.
func NewClock(dtMS, maxMS float64) (Clock, error) {
	switch steps := maxMS / dtMS; {
	case steps > MaxSteps:
		return Clock{}, fmt.Errorf("dt_ms = %v makes up to %.3g steps in an interval, over the limit of %.0e; raise it, or lower max_isi_ms",
			dtMS, steps, MaxSteps)
	case steps < 1:
		return Clock{}, fmt.Errorf("dt_ms = %v is longer than max_isi_ms = %v, so no interval could end; shorten the step", dtMS, maxMS)
	}
	return Clock{portmath.NewGrid(dtMS), dtMS, portmath.Floor(maxMS, dtMS)}, nil
}

// Cover returns the fewest steps that last at least ms, up to one more than Last.
func (c Clock) Cover(ms float64) int64 {
	return portmath.Ceil(min(ms, c.At(c.Last+1)), c.StepMS)
}

// Cells are those of one group of lanes.
type Cells interface {
	// Advance takes from 1 to most steps, and stops after any in which a cell fires.
	Advance(most int64) (steps int64, fired uint64, err error)
	// Restart resets a cell whose interval has ended after so many steps.
	Restart(lane int, steps int64)
	// Wake ends the Plan's Hold of a cell.
	Wake(lane int)
}

// A Plan says how the cells' steps make intervals.
type Plan struct {
	Clock
	// Skip is the steps at the start of each interval that are counted but not taken.
	Skip int64
	// Hold is the steps from Restart to Wake. If it is 0, Wake is not called.
	Hold int64
	// WarmSpikes is the WarmUp of Fill.
	WarmSpikes int
}

// Count returns the number of lanes for so many trains.
func Count(trains int) int { return (trains + kernel.Width - 1) &^ (kernel.Width - 1) }

func (p Plan) neverFires() bool { return p.Skip+p.Hold >= p.Last }
