package models

import (
	"context"

	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/theory"
)

// deadTimeModel is the model of Teich, Matin & Cantor (1978).
//
// Poisson events are spikes unless they fall in the dead time after a spike, which
// is normal, drawn again until not negative. An event that is lost starts a new dead
// time with probability paralysis_prob.
func deadTimeModel() Model {
	return Model{
		Name: "dead_time",
		Doc:  "Poisson events with a dead time after each spike (Teich, Matin & Cantor 1978)",
		Params: []Param{
			{Name: "input_rate_hz", Unit: "Hz", Domain: Positive, Typical: 10, Doc: "rate of events, before losses"},
			{Name: "dead_time_ms", Unit: "ms", Domain: NonNegative, Typical: 10, Doc: "mean dead time, before the cut at 0"},
			{Name: "dead_time_sd_ms", Unit: "ms", Default: 0.0, Domain: NonNegative, Doc: "its SD, before the cut at 0"},
			{Name: "paralysis_prob", Default: 0.0, Domain: Probability, Typical: 0.5, Doc: "chance that a lost event restarts the dead time"},
		},
		New: newDeadTime,
	}
}

type deadTime struct {
	theory.Paralyzable
	maxMS float64
}

func newDeadTime(v Values) (Cell, error) {
	d := deadTime{theory.Paralyzable{Rate: perMS(v, "input_rate_hz"), Dead: v.Float("dead_time_ms"),
		DeadSD: v.Float("dead_time_sd_ms"), Chance: v.Float("paralysis_prob")}, v.Float("max_isi_ms")}
	cell := Cell{Sample: oneByOne(d.next).sample, Rested: d.waits(0).rested}
	if d.Chance == 0 {
		cell.Theory = shiftedGammaTheory(theory.ShiftedGamma{Order: 1, Rate: d.Rate, Dead: d.Dead, DeadSD: d.DeadSD}, d.maxMS)
		if d.DeadSD == 0 {
			cell.Sample = d.waits(d.Dead).sample
		}
		if d.DeadSD > d.Dead/3 {
			cell.Warning = "dead_time: where dead_time_sd_ms is over a third of dead_time_ms, the theory of counts is only rough, " +
				"since Eq. 16 of Teich et al. lets dead times be negative. The simulation cuts them at 0"
		}
		return cell, nil
	}
	cell.Theory = func(float64) *Theory {
		t := &Theory{Counts: d.Counts}
		mean, sd := d.Moments()
		t.setMoments(mean, sd, d.maxMS)
		return t
	}
	// A counter with less chance than this of ever recovering in time is not simulated.
	const hopeless = 1e-12
	restarts, escape := d.Rate*d.Chance*d.maxMS, d.Escape()
	if (1+restarts)*escape < hopeless {
		cell.Sample = oneByOne(func(*random.Stream) float64 { return censored }).sample
		return cell, nil
	}
	return cell, tooManyEvents("input_rate_hz", min(restarts, 1/escape), lanes.MaxSteps)
}

// waits draws the wait for an event, after a fixed delay.
func (d deadTime) waits(delayMS float64) drawer {
	meanWait := 1 / d.Rate
	return func(_ context.Context, rng *random.Stream, out []float64) error {
		for len(out) > 0 {
			logs := rng.LogUniforms(min(len(out), random.Block))
			rng.Kernels.Scale(out, logs, -meanWait, delayMS)
			out = out[len(logs):]
		}
		return nil
	}
}

func (d deadTime) next(rng *random.Stream) float64 {
	for t := 0.0; t <= d.maxMS; {
		dead := d.Dead
		if d.DeadSD > 0 {
			dead = positiveNormal(rng, d.Dead, d.DeadSD)
		}
		if d.Chance > 0 {
			if restart := rng.ExpFloat64() / (d.Rate * d.Chance); restart < dead {
				t += restart
				continue
			}
		}
		return t + dead + rng.ExpFloat64()/d.Rate
	}
	return censored
}

// positiveNormal returns a normal variate that is drawn again until it is positive.
// Far below zero that would never end, so there it is drawn from the tail directly.
func positiveNormal(rng *random.Stream, mean, sd float64) float64 {
	if mean < -sd {
		return float64(sd * rng.Excess(-mean/sd))
	}
	for {
		if x := mean + float64(sd*rng.NormFloat64()); x > 0 {
			return x
		}
	}
}
