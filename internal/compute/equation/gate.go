package equation

import (
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// A gate keeps a cell from firing for a while after a spike.
type gate interface {
	// isOpen compiles 1 in the lanes that it lets fire in this step.
	isOpen(s *step) value
	// staysShut reports whether a lane cannot fire anywhere in its next step.
	staysShut(bank []machine.Row, lane int) bool
	// begin compiles its share of the initial state, and restart that of the reset. The scope has the new values.
	begin(c *compiler, initial *scope)
	restart(c *compiler, reset *scope)
	// renew draws what it needs for a lane's next interval.
	renew(bank []machine.Row, lane int, g *random.Small)
	// order is the power of the step by which its error falls.
	order() float64
}
