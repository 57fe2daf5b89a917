// Package simulate runs one point of a sweep. Everything here depends on that point alone.
//
// A [Worker] takes a point through four stages:
//
//  1. [Worker.Solve] finds the parameter that meets the point's goal, if it has one: in solve_theory.go,
//     or else in glance.go and solve_samples.go.
//  2. [Worker.Prepare] chooses the step if asked to, and a sampler, whose pilot fills in a [Plan].
//  3. [Worker.Chunk] has the sampler simulate one chunk, and package stats tally it.
//  4. [Worker.Finish] holds any failed check against fresh trains, and has [Plan.Result] turn the merged
//     tallies into a row, with its theory and its caveats.
//
// There are four samplers, a file each: independent.go for a cell without memory, stretches.go for one
// with memory, few_trains.go for a small row of that, and trials.go for a stimulus.
// The state is sampled apart from them, in state.go, and through trials in course.go. observe.go looks into a row's own trains.
// The checks that need fresh trains are in review.go, and for trials in warm_up.go.
//
// A step is chosen in step_choice.go, or checked in step_check.go, from the errors of step_errors.go.
// reading.go gives a few columns of a point, for a match.
// witness.go holds a row against its theory. rehearse.go helps to predict the cost of a slow one.
//
// Its own terms:
//   - A cell has memory if its intervals depend on each other.
//   - The pilot is a small first sample, which fixes how the rest is taken and is not itself measured.
//   - A chunk is a piece of a row with its own random numbers, so any worker may run it, in any order.
//   - A stretch is the time for which one train is measured.
//   - A rung is a point at one step. The ladder is the steps that are chosen from.
//   - Work is counted in random numbers and steps, never by a clock, so that every run plans alike.
package simulate
