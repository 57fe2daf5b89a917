package stats

import (
	"cmp"
	"context"
	"math"
	"slices"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
)

// TrialKeep is how many of the first trials have their spikes written out.
var TrialKeep = Typed[int64]{Key{Name: TrialsTable + "keep", Default: int64(50), High: 10_000}}

// MostKeptSpikes is about how many a row may keep. They take some 200 bytes each on their way to the table.
const MostKeptSpikes = 4_000_000

func (set Settings) keptTrials() int64 {
	return min(TrialKeep.Of(set.Options), cmp.Or(set.MostKept, math.MaxInt64))
}

// rasterMeasure is the spikes themselves.
var rasterMeasure = measure{
	keys:   []Key{TrialKeep.Key},
	when:   inTrials,
	wanted: func(o Options) bool { return TrialKeep.Of(o) > 0 },
	stores: []any{rasterSums{}, rasterResult{}},
	tally:  tallyRaster,
	report: func(t *Tally, r *Result, set Settings) {
		if kept := set.keptTrials(); kept < min(TrialKeep.Of(set.Options), t.Intervals) {
			r.Doubt("only %d trials are kept, since the spikes of a row are limited to about %d million", kept, MostKeptSpikes/1_000_000)
		}
		spikes := part[rasterSums](&t.parts).Raster
		slices.SortFunc(spikes, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
		part[rasterResult](&r.parts).Raster = spikes
	},
	table: &Table{Table: Raster, Rows: func(r *Result, _ Options, add func(...float64)) {
		for _, spike := range part[rasterResult](&r.parts).Raster {
			add(spike[:]...)
		}
	}},
}

// Raster is the table of the spikes of the trials that are kept.
var Raster = column.Joined("spikes", []string{"trial", "time_ms"}, "trial")

type (
	rasterSums   struct{ Raster [][2]float64 }
	rasterResult struct{ Raster [][2]float64 }
)

func (s *rasterSums) mergeInto(t *Tally) {
	into := part[rasterSums](&t.parts)
	into.Raster = append(into.Raster, s.Raster...)
}

func tallyRaster(_ context.Context, _ *Meter, t *Tally, set Settings, s *trains) error {
	const digits = 12 // so that a time on a grid reads as a decimal
	into := part[rasterSums](&t.parts)
	for i := range min(int64(len(s.Trials)), set.keptTrials()-s.Index) {
		for _, ms := range s.Trials[i].Within(TrialFromMS.Of(set.Options), TrialDurationMS.Of(set.Options)) {
			into.Raster = append(into.Raster, [2]float64{float64(s.Index + i), portmath.Round(ms, digits)})
		}
	}
	return nil
}
