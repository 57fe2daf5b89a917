package models

import (
	"context"
	"fmt"
	"math"

	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/theory"
)

// hyperbolicNormalModel is the model of Levine & Shefner (1977).
//
// An interval is delay + 1/(gain·x·y). x is normal (α, β), drawn again until positive,
// from a component picked by weight; y is a second positive normal of mean 1. With a
// hold, the component, x and y are drawn at Poisson times instead of at spikes, and the
// cell fires when the integral of gain·x·y since the end of the delay reaches 1.
func hyperbolicNormalModel() Model {
	params := []Param{
		{Name: "alpha_per_ms", Unit: "1/ms", Typical: 0.02, Doc: "mean of the reciprocal interval, before the cut at 0"},
		{Name: "beta_per_ms", Unit: "1/ms", Domain: NonNegative, Typical: 0.005, Doc: "its SD, before the cut at 0"},
	}
	for _, n := range []string{"2", "3"} {
		params = append(params,
			Param{Name: "alpha" + n + "_per_ms", Unit: "1/ms", Default: 0.0, Typical: 0.02, Doc: "alpha of component " + n},
			Param{Name: "beta" + n + "_per_ms", Unit: "1/ms", Default: 0.0, Domain: NonNegative, Typical: 0.005, Doc: "beta of component " + n},
			Param{Name: "weight" + n, Default: 0.0, Domain: Probability, Typical: 0.25, Doc: "share of component " + n + "; the first has what is left"},
		)
	}
	return Model{
		Name: "hyperbolic_normal",
		Doc:  "Intervals that are reciprocals of a normal variate (Levine & Shefner 1977)",
		Params: append(params,
			Param{Name: "gain", Default: 1.0, Domain: Positive, Doc: "multiplies the input"},
			Param{Name: "delay_ms", Unit: "ms", Default: 0.0, Domain: NonNegative, Doc: "added to every interval"},
			Param{Name: "input_cv", Default: 0.0, Domain: NonNegative, Typical: 0.1, Doc: "SD of a second noise, of mean 1, that multiplies the input"},
			Param{Name: "hold_ms", Unit: "ms", Default: 0.0, Domain: NonNegative, Typical: 50, Doc: "mean time between draws; 0 draws at each spike"},
		),
		New: newHyperbolic,
	}
}

type hyperbolic struct {
	mixture                         theory.Hyperbolic // with the gain multiplied in
	delayMS, inputCV, holdMS, maxMS float64
}

func newHyperbolic(v Values) (Cell, error) {
	h := hyperbolic{delayMS: v.Float("delay_ms"), inputCV: v.Float("input_cv"), holdMS: v.Float("hold_ms"), maxMS: v.Float("max_isi_ms")}
	rest := 1 - v.Float("weight2") - v.Float("weight3")
	if rest < -1e-12 {
		return Cell{}, fmt.Errorf("weight2 = %v and weight3 = %v sum past 1; lower them, since the first component takes what is left",
			v["weight2"], v["weight3"])
	}
	for i, weight := range []float64{rest, v.Float("weight2"), v.Float("weight3")} {
		n, gain := []string{"", "2", "3"}[i], v.Float("gain")
		c := theory.Component{Alpha: gain * v.Float("alpha"+n+"_per_ms"), Beta: gain * v.Float("beta"+n+"_per_ms"), Weight: weight}
		if weight <= 0 {
			continue
		}
		if c.Beta == 0 && c.Alpha <= 0 {
			return Cell{}, fmt.Errorf("beta%s_per_ms is 0 and alpha%[1]s_per_ms is not above 0, so that component can draw nothing positive; raise either", n)
		}
		h.mixture = append(h.mixture, c)
	}
	cell := Cell{Warning: "hyperbolic_normal has no finite mean or SD: its moments are those of the intervals up to max_isi_ms, " +
		"and grow with it. Prefer median_isi_ms, q25_isi_ms and q75_isi_ms"}
	if h.holdMS > 0 {
		cell.Sample, cell.MemoryMS = drawer(h.held).sample, h.holdMS
		cell.Native = &native.Cell{Follow: h.follow}
		return cell, tooManyEvents("hold_ms", h.maxMS/h.holdMS, lanes.MaxSteps)
	}
	cell.Sample = oneByOne(func(rng *random.Stream) float64 { return h.delayMS + 1/h.input(rng) }).sample
	cell.Native = &native.Cell{Longer: h.longer}
	if h.inputCV == 0 && h.delayMS < h.maxMS {
		cell.Theory = func(float64) *Theory {
			mean, sd := h.mixture.Moments(h.maxMS - h.delayMS)
			return &Theory{MeanMS: h.delayMS + mean, SDMS: sd, Below: func(t float64) float64 { return h.mixture.Below(t - h.delayMS) }}
		}
	}
	return cell, nil
}

// longer is the chance that an interval outlasts ms, without a hold. With input_cv it is
// rough: the sum of the chances that either noise alone would give.
func (h *hyperbolic) longer(ms float64) (chance float64) {
	if ms <= h.delayMS {
		return 1
	}
	below := func(x, mean, sd float64) float64 { // for a normal that is drawn again until positive
		if sd == 0 {
			return 0
		}
		return -math.Expm1(theory.LogPhi((mean-x)/sd) - theory.LogPhi(mean/sd))
	}
	for _, c := range h.mixture {
		x, typical := 1/(ms-h.delayMS), max(c.Alpha, c.Beta)
		chance += c.Weight * (below(x, c.Alpha, c.Beta) + below(x/typical, 1, h.inputCV))
	}
	return min(chance, 1)
}

// input draws gain·x·y.
func (h *hyperbolic) input(rng *random.Stream) float64 {
	c := h.mixture[0]
	if len(h.mixture) > 1 {
		u := rng.Float64()
		for _, c = range h.mixture {
			if u -= c.Weight; u < 0 {
				break
			}
		}
	}
	x := positiveNormal(rng, c.Alpha, c.Beta)
	if h.inputCV > 0 {
		x *= positiveNormal(rng, 1, h.inputCV)
	}
	return x
}

// inputAtSpike draws the input as a spike finds it: a value that fires more often is
// found more often. Under a long hold no affordable warm-up would get there.
func (h *hyperbolic) inputAtSpike(rng *random.Stream) float64 {
	const mostTries = 100_000
	rate := func(x float64) float64 { return 1 / min(h.delayMS+1/x, h.maxMS) }
	top := 0.0
	for _, c := range h.mixture {
		top = max(top, (max(c.Alpha, 0)+float64(reach*c.Beta))*(1+float64(reach*h.inputCV)))
	}
	for try := 0; ; try++ {
		if x := h.input(rng); rng.Float64()*rate(top) < rate(x) || try == mostTries {
			return x
		}
	}
}

// held fills one train of a cell whose input is drawn at Poisson times.
func (h *hyperbolic) held(ctx context.Context, rng *random.Stream, train []float64) error {
	x, hold := h.inputAtSpike(rng), float64(h.holdMS*rng.ExpFloat64()) // hold is the time left to the next draw
	draw := oneByOne(func(rng *random.Stream) float64 {
		if hold -= h.delayMS; hold < 0 {
			x, hold = h.input(rng), float64(h.holdMS*rng.ExpFloat64())
		}
		for t, needed := h.delayMS, 1.0; t <= h.maxMS; {
			toFire := needed / x
			if wait := min(toFire, h.maxMS-t); wait <= hold {
				if hold -= wait; wait < toFire {
					break
				}
				return t + wait
			}
			t, needed = t+hold, max(needed-float64(x*hold), 0)
			x, hold = h.input(rng), float64(h.holdMS*rng.ExpFloat64())
		}
		return censored
	})
	if h.delayMS > 0 { // the start above is then only near the steady state
		if err := draw(ctx, rng, make([]float64, 16)); err != nil {
			return err
		}
	}
	return draw(ctx, rng, train)
}

// follow runs trains of a cell whose input is drawn at Poisson times. Each starts as a
// random moment would find it, so that even a very long hold needs no warm-up.
func (h *hyperbolic) follow(ctx context.Context, rng *random.Stream, w *native.Watch) error {
	const eventsBetweenLooks = 1 << 16
	for i := range w.Trains {
		rng.NextPart()
		train := &w.Trains[i]
		x, hold := h.input(rng), float64(h.holdMS*rng.ExpFloat64())
		// The cell is so long after a spike at lastMS, and must gather so much more to fire.
		var lastMS, elapsed float64
		needed := 1.0
		if place := float64(rng.Float64() * (h.delayMS + 1/x)); place < h.delayMS {
			lastMS, elapsed = -place, place
		} else {
			lastMS, elapsed, needed = -h.delayMS, h.delayMS, max(1-float64((place-h.delayMS)*x), 0)
		}
		for event := 0; !train.Done(); event++ {
			if event%eventsBetweenLooks == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			delay := max(h.delayMS-elapsed, 0)
			toFire := delay + needed/x
			switch {
			case lastMS+elapsed+min(toFire, hold) > w.Deadline(train):
				w.Leave(train)
			case toFire <= hold:
				interval := elapsed + toFire
				lastMS, elapsed, needed, hold = lastMS+interval, 0, 1, hold-toFire
				w.Spike(train, lastMS, interval)
			default:
				elapsed, needed = elapsed+hold, max(needed-float64(x*max(hold-delay, 0)), 0)
				x, hold = h.input(rng), float64(h.holdMS*rng.ExpFloat64())
			}
		}
		rng.Charge(int64(len(train.Intervals)))
	}
	return nil
}
