package stats

// stepVerdictMeasure has no sums or columns. It keeps what the check of a row's step found.
var stepVerdictMeasure = measure{
	when:   inEither,
	stores: []any{stepResult{}},
	reportRevisions: []revision{
		{4, func(_ *Result, of Origin) bool { return of.StepIsJudged },
			"its step was not held against a much finer one, so it may be wrong beyond its error bars"},
		{4, func(_ *Result, of Origin) bool { return of.StepsRevised },
			"its bounds, rearming, jumps or conditions on the time were stepped less exactly"},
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
