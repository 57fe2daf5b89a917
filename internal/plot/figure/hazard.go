package figure

import (
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// hazard is the rate of firing against the time since the last spike.
type hazard struct{}

func (hazard) declare() declaration {
	return declaration{
		rules: plotspec.Kind{Name: "hazard", ExtraDefaults: withLogBins("hazard")},
		table: stats.ISIHistogram.Name,
	}
}

// leastHazardInErrors is how many standard errors above 0 the last bin that is drawn must be.
const leastHazardInErrors = 5

// draw leaves out the tail, where too few intervals are left to tell it.
func (hazard) draw(v *view) error {
	err := v.rates("ms", "hazard_hz", "Time since the last spike (ms)", "Hazard (spikes/s)")
	if err != nil {
		return err
	}
	for i, s := range v.chart.Series {
		end := len(s.X)
		for end > 0 && !(s.YErr[end-1] < s.Y[end-1]/leastHazardInErrors) {
			end--
		}
		if end > 0 {
			v.chart.Series[i].X, v.chart.Series[i].Y = s.X[:end], s.Y[:end]
		}
	}
	return nil
}
