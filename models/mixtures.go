package models

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/output/column"
	"spikesweep/internal/theory"
)

// A law is that of independent intervals.
type law struct {
	draw           func(rng *random.Stream) float64
	below          func(ms float64) float64
	mean, variance float64
}

// mixtureOf returns a model whose intervals are of a second law with the chance weight2.
func mixtureOf(name, doc string, params []Param, of func(first, second float64) law) Model {
	all := slices.Clone(params)
	for _, p := range params {
		stem, _ := column.Unit(p.Name)
		p.Name, p.Default, p.Doc = stem+"2"+strings.TrimPrefix(p.Name, stem), p.Typical, "the same, of the second law"
		all = append(all, p)
	}
	all = append(all, Param{Name: "weight2", Default: 0.0, Domain: NonNegative, Doc: "chance of the second law, up to 1"})
	return Model{Name: name, Doc: doc, Params: all, New: func(v Values) (Cell, error) {
		a, b, w := of(v.Float(all[0].Name), v.Float(all[1].Name)), of(v.Float(all[2].Name), v.Float(all[3].Name)), v.Float("weight2")
		if w > 1 {
			return Cell{}, fmt.Errorf("weight2 = %v is a chance, and cannot be over 1; lower it", w)
		}
		draw := oneByOne(func(rng *random.Stream) float64 {
			if rng.Float64() < w {
				return b.draw(rng)
			}
			return a.draw(rng)
		})
		maxMS := v.Float("max_isi_ms")
		return Cell{Sample: draw.sample, Theory: func(float64) *Theory {
			t := &Theory{Below: func(ms float64) float64 { return (1-w)*a.below(ms) + w*b.below(ms) }}
			variance := (1-w)*a.variance + w*b.variance + w*(1-w)*(a.mean-b.mean)*(a.mean-b.mean)
			t.setMoments((1-w)*a.mean+w*b.mean, math.Sqrt(variance), maxMS)
			return t
		}}, nil
	}}
}

func lognormalMixtureModel() Model {
	return mixtureOf("lognormal_mixture", "Log-normal intervals, or a mixture of two such laws", []Param{
		{Name: "median_ms", Unit: "ms", Domain: Positive, Typical: 100, Doc: "median interval"},
		{Name: "log_sd", Domain: Positive, Typical: 1, Doc: "SD of its natural logarithm"},
	}, func(median, sd float64) law {
		mean := median * math.Exp(sd*sd/2)
		return law{
			draw:  func(rng *random.Stream) float64 { return median * portmath.Exp(sd*rng.NormFloat64()) },
			below: func(ms float64) float64 { return math.Erfc(-math.Log(max(ms, 0)/median)/sd/math.Sqrt2) / 2 },
			mean:  mean, variance: mean * mean * math.Expm1(sd*sd),
		}
	})
}

func gammaMixtureModel() Model {
	return mixtureOf("gamma_mixture", "A mixture of two laws of the model gamma", []Param{
		{Name: "input_rate_hz", Unit: "Hz", Domain: Positive, Typical: 100, Doc: "rate of events"},
		{Name: "order", Domain: Positive, Typical: 1, Doc: "events for a spike"},
	}, func(hz, order float64) law {
		g := theory.ShiftedGamma{Order: order, Rate: hz / 1000}
		return law{func(rng *random.Stream) float64 { return gammaVariate(rng, order) / g.Rate }, g.Below, order / g.Rate, order / g.Rate / g.Rate}
	})
}
