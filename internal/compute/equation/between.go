package equation

import "spikesweep/internal/compute/random"

// A laneSource has what one lane of a shared stream draws about one step.
type laneSource struct {
	generator random.Small
	step      int64
}

func (l *laneSource) Float64() float64     { return l.generator.Uniform() }
func (l *laneSource) NormFloat64() float64 { return l.generator.Normal() }

// between returns the source of what happened to a lane within its last step. With a shared stream each lane
// and step has its own, or a spike that one lane moved would move those of all the others.
func (e *ensemble) between(lane int) source {
	if !e.rng.IsShared() {
		return e.rng
	}
	if e.ofLanes == nil {
		e.ofLanes = make([]laneSource, len(e.lanes))
	}
	l := &e.ofLanes[lane]
	if l.step != e.taken {
		*l = laneSource{random.Small(e.rng.Spare().At(int64(lane)).At(e.taken)), e.taken}
	}
	return l
}
