package stats

import (
	"slices"

	"spikesweep/internal/output/column"
)

// StepError asks by how much the time step makes the mean and the SD wrong.
var StepError = Typed[bool]{Key{Name: "step_error", Default: false, Simulated: true}}

// StepErrors are the columns of those errors: each moment less its limit for a vanishing step.
var StepErrors = [2]string{column.Mean + "_step_error", column.SD + "_step_error"}

// stepErrorMeasure has no sums. Its columns come of a comparison of two steps, which is run apart from the row.
var stepErrorMeasure = measure{
	keys:   []Key{StepError.Key},
	wanted: StepError.Of,
	columns: func(Options) []column.Column {
		return slices.Concat(estimated(StepErrors[0], "Error of the mean from the step (ms)"), estimated(StepErrors[1], "Error of the SD from the step (ms)"))
	},
}
