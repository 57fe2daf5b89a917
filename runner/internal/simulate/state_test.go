package simulate

import (
	"context"
	"math"
	"slices"
	"testing"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/output/column"
	"spikesweep/internal/stats"
)

// A stepProbe has one variable, v, which is 0 until warmMS and 1 from then on. It notes each start.
type stepProbe struct {
	native.Probe
	warmMS float64
	starts []float64
}

func (p *stepProbe) Sample(_ context.Context, _ *random.Stream, s native.Sampling) error {
	p.starts = append(p.starts, s.StartsMS...)
	for train, startMS := range s.StartsMS {
		for ms := startMS; ms < startMS+s.StretchMS; ms += s.GapMS {
			v := 0.0
			if ms >= p.warmMS {
				v = 1
			}
			s.Add(train, 1, []float64{v})
		}
	}
	return nil
}

func TestTheStateIsSampledAfterTheWarmUpInTrainsOfItsOwn(t *testing.T) {
	const warmMS = 5000
	probe := &stepProbe{warmMS: warmMS}
	cell := followedCell(warmMS, func(rng *random.Stream, _ int, _ float64) float64 {
		rng.Charge(costlyWork / 10)
		return 100 * (1 + rng.Float64())
	})
	cell.Native.Probe = func() native.Probe { return probe }
	p := pointOfCell(cell, 10000)
	without := resultOf(t, planOf(t, p))
	p.Measure = stats.Options{stats.State.Name: stats.Names("v")}
	plan := planOf(t, p)
	if plan.Chunks < 2 {
		t.Fatalf("a costly cell has %d chunks", plan.Chunks)
	}
	with := resultOf(t, plan)
	checkNear(t, "the mean of v", with.Get("state_mean_v"), 1, rounding)
	checkNear(t, "the mean interval", with.Get(column.Mean), without.Get(column.Mean), 0)
	checkDistinct(t, "starts", probe.starts)
	if earliest := slices.Min(probe.starts); earliest < warmMS {
		t.Errorf("a train was sampled from %v ms", earliest)
	}
}

func TestASilentRowHasItsState(t *testing.T) {
	const warmMS = 5000
	cell := followedCell(warmMS, every(math.Inf(1)))
	cell.Native.Probe = func() native.Probe { return &stepProbe{warmMS: warmMS} }
	p := pointOfCell(cell, 1000)
	p.Measure = stats.Options{stats.State.Name: stats.Names("v")}
	r := resultOf(t, planOf(t, p))
	if r.Status != stats.Silent {
		t.Errorf("the row is %s", r.Status)
	}
	checkNear(t, "the mean of v", r.Get("state_mean_v"), 1, rounding)
}
