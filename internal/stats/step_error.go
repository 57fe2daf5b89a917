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
	stores: []any{stepResult{}},
	columns: func(Options) []column.Column {
		return slices.Concat(estimated(StepErrors[0], "Error of the mean from the step (ms)"), estimated(StepErrors[1], "Error of the SD from the step (ms)"))
	},
}

// StepTrouble begins the caveat of a row whose step has an error.
const StepTrouble = "its step"

// A StepVerdict is what the check of a given step found. Checkpoints store it by the names of its fields.
type StepVerdict struct {
	Caveat    string
	Unsettled bool
	// Skipped says that there was no check, since the sweep said that the step is meant.
	Skipped bool
}

// A verdict is kept apart, since step_error = false changes no number, and so is no part of a saved row's key.
type stepResult struct{ StepVerdict StepVerdict }

// SetStepVerdict stores one, to be applied if the sweep wants it.
func (r *Result) SetStepVerdict(v StepVerdict) { part[stepResult](&r.parts).StepVerdict = v }

// ApplyStepVerdict puts the stored one into the status and the caveat.
func (r *Result) ApplyStepVerdict() {
	switch v := part[stepResult](&r.parts).StepVerdict; {
	case v.Skipped:
		r.Doubt("it was run with step_error = false, so its step has not been checked; --fresh redoes the row")
	case v.Unsettled:
		r.Unsettle("%s", v.Caveat)
	case v.Caveat != "":
		r.Doubt("%s", v.Caveat)
	}
}
