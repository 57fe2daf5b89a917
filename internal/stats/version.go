package stats

import "strings"

// Version numbers the methods that turn a point into a row. Every saved row and tally
// says which made it. It rises with any change to a column's values, and with any new
// column; the measure concerned then gains a revision.
const Version = 4

// A revision is a change to a measure.
type revision struct {
	// version is the first that has it.
	version int
	// touches says whether it would change an older row. If it is nil, it always would.
	touches func(r *Result, of Origin) bool
	// lack says what is wrong with such a row, or missing from it.
	lack string
}

// An Origin is what a saved row was made from.
type Origin struct {
	Options
	// Memory says that the cell has memory, and NoMean that its law has no mean.
	Memory, NoMean bool
	// Searched says that a parameter was solved for by simulation.
	Searched bool
	// MayBeFirstOrder says that it has a step's error, which may fall more slowly than the method's order.
	MayBeFirstOrder bool
	// StepIsJudged says that its step is now chosen or checked, and StepsRevised that its steps are now taken in another way.
	StepIsJudged, StepsRevised bool
	// MeansToSettle says that it is of trials, whose warm-up is meant to reach a steady state.
	MeansToSettle bool
	// Theory is what today's theory says of it.
	Theory TheoryReview
}

// MarkOutdated adds to the caveat of a saved row what later versions would change in it.
func (r *Result) MarkOutdated(of Origin) (outdated bool) {
	var lacks []string
	note := func(changes []revision, by int) {
		for _, change := range changes {
			if by < change.version && (change.touches == nil || change.touches(r, of)) {
				lacks = append(lacks, change.lack)
			}
		}
	}
	sampled := max(r.Version, 1) // the first version did not write its number
	for _, m := range measures {
		if m.wantedBy(of.Options) {
			note(m.revisions, sampled)
			note(m.reportRevisions, max(r.Reported, sampled))
		}
	}
	if lacks != nil {
		r.Doubt("from an earlier release: %s; --fresh redoes the row", strings.Join(lacks, "; "))
	}
	return lacks != nil
}
