package stats

import "context"

// refiresMeasure tells of a cell that fires again without having left the condition of its spike.
var refiresMeasure = measure{
	stores: []any{refireSums{}},
	tally: func(_ context.Context, _ *Meter, t *Tally, _ Settings, s *trains) error {
		if s.Watch != nil {
			*part[refireSums](&t.parts) = refireSums{s.Watch.Refires, s.Watch.UnresetRefires}
		}
		return nil
	},
	report: reportRefires,
	revisions: []revision{{4, func(r *Result, _ Origin) bool { return r.Status != Unsettled && r.says(Refired) },
		"its warning of firing again is false if the reset does take it out of that condition"}},
}

type refireSums struct{ Refires, UnresetRefires int64 }

func (s *refireSums) mergeInto(t *Tally) {
	into := part[refireSums](&t.parts)
	into.Refires += s.Refires
	into.UnresetRefires += s.UnresetRefires
}

// Refired is in the caveat of such a row.
const Refired = "it fired again without having left the condition of its spike"

func reportRefires(t *Tally, r *Result, _ Settings) {
	const remedy = `say what must hold between two spikes with rearm, as in rearm = "v < -30"`
	switch s := part[refireSums](&t.parts); {
	case s.UnresetRefires > 0:
		r.Unsettle("%s, so one spike may count as several; %s", Refired, remedy)
	case s.Refires > 0:
		r.Doubt("%s; unless that is meant, mend the reset, shorten dt_ms, or %s", Refired, remedy)
	}
}
