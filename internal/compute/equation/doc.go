// Package equation simulates a cell whose equations a user has written.
//
// A [System] is the equations, and a [Cell] is a System with its parameters and settings. To run a
// Cell, a scheme is put together from parts, in scheme.go. Nothing else asks which parts were chosen.
// Each kind of part is a small interface, and each part is a file that owns its share of the state, of
// the step and of the reset:
//
//	method  how the drift is integrated       euler.go, heun.go, exponential.go
//	input   what drives the variables         white_noise.go, tabled_events.go, events.go
//	event   when a step stops for a jump      timed_events.go, coupled_events.go, scheduled_events.go
//	signal  a function of t, from a table     sampling.go
//	rule    whether the cell has fired        threshold.go, before_jumps.go, bridge.go, hazard.go, jump_rule.go, no_rule.go
//	gate    whether it may fire               refractory.go, rearm.go
//	timing  when in the step it fired         at_samples.go, continuous.go
//
// Smaller parts keep a variable within its bounds (boundary.go), cut a step where a condition on the time
// switches (switching.go), take back the events that followed a spike (thinning.go), and let the exponential
// method follow a moving target (lag.go). Others cut a step at an event (cut.go), hold the nearby part of a random
// signal (ring.go), and let trials share noise (frozen.go).
//
// step.go asks each part in turn for its share of one program of package machine. An ensemble runs that
// program on up to 64 copies of the cell, and stops to deal with each spike in spike.go. The runner reaches an
// ensemble through follow.go, group.go and fill.go for spikes, and probe.go, course.go, observer.go and trace.go for the state. It learns
// what a step misses from audit.go, and the step's error from compare.go, which runs a pair of ensembles.
//
// Its own terms:
//   - A lane is one of those copies. Each has its own noise and its own time.
//   - A bank holds the state of all lanes. A slot is one quantity in it: a variable, or a part's own.
//   - The level is the spike's condition as a number, which reaches 0 at the spike: v - 1 for "v >= 1".
//   - A held variable stands still during the refractory time. The free part of a step is that after it.
//   - The guess is the state that Euler's step predicts.
package equation
