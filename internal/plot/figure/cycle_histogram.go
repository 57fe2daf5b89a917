package figure

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// cycleHistogram is the rate against the phase of a periodic input.
type cycleHistogram struct{}

func (cycleHistogram) declare() declaration {
	return declaration{
		rules: plotspec.Kind{Name: "cycle_histogram", NeedsKey: lockKey, ExtraDefaults: gainAndPhase},
		table: stats.CycleHistogram.Name,
	}
}

const lockKey = "measure.lock_hz"

// gainAndPhase returns the response against the frequency of the input, if that is swept.
func gainAndPhase(s plotspec.Sweep) []plotspec.Spec {
	frequency := s.SweptParam(lockKey)
	if frequency == "" {
		return nil
	}
	return []plotspec.Spec{
		{Kind: plotspec.XY, Name: "gain", X: frequency, Y: stats.Response, Log: "xy"},
		{Kind: plotspec.XY, Name: "phase", X: frequency, Y: stats.ResponsePhase, Log: "x"},
	}
}

func (cycleHistogram) draw(v *view) error {
	return v.rates("rad", column.Rate, "Phase of the input (rad)", stats.Label(column.Rate))
}
