package equation

import (
	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/random"
)

// A supply has the random numbers of the next steps, drawn ahead in a block for each source.
type supply struct {
	rng     *random.Stream
	fillers []filler
	numbers []float32
	// steps is how many the blocks hold, and used how many of them are past.
	steps, used int
	// lanes is the numbers of one block for one step.
	lanes int
}

func newSupply(of *scheme, rng *random.Stream) *supply {
	const (
		mostCached = 1 << 12           // numbers of all blocks together: 16 kB, which stay in the first-level cache
		leastPitch = 2 * machine.Lanes // for a step that has two draws
	)
	s := &supply{steps: random.Block / of.cell.lanes, lanes: of.cell.lanes}
	for _, newFiller := range of.layout.blocks {
		s.fillers = append(s.fillers, newFiller())
	}
	for s.pitch() > leastPitch && s.pitch()*len(s.fillers) > mostCached {
		s.steps /= 2
	}
	s.numbers = kernel.Aligned[float32](max(len(s.fillers), 1) * s.pitch())
	s.restart(rng)
	return s
}

// restart drops what has been drawn, and goes on with a stream.
func (s *supply) restart(rng *random.Stream) {
	s.rng = rng
	s.used = s.steps
}

// pitch is the length of a block.
func (s *supply) pitch() int { return s.steps * s.lanes }

// next returns the numbers from the next step on, and for how many steps they last.
func (s *supply) next() (draws []float32, steps int) {
	if s.used == s.steps {
		for i, fill := range s.fillers {
			s.rng.NextPart()
			fill(s.rng, s.numbers[i*s.pitch():][:s.pitch()])
		}
		s.used = 0
	}
	return s.numbers[s.used*s.lanes:], s.steps - s.used
}
