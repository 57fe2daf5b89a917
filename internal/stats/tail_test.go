package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// idealSample returns n evenly spaced quantiles of a law, shuffled. Its tail owes nothing to chance.
func idealSample(n int, law distuv.Quantiler) (x []float64) {
	for _, rank := range rand.New(rand.NewPCG(1, 0)).Perm(n) {
		x = append(x, law.Quantile((float64(rank)+0.5)/float64(n)))
	}
	return x
}

func TestATailThatTheSampleCannotSupportIsDoubted(t *testing.T) {
	const heavy, unseen, fewTrains = "a few long intervals", "rare long intervals", "a few of its independent trains"
	exponential := distuv.Exponential{Rate: 0.1}
	light := oneTrain(64, idealSample(1000, exponential)...)
	cubic := oneTrain(64, idealSample(20_000, distuv.Pareto{Xm: 10, Alpha: 3})...)
	withRarePauses := func(ms float64) float64 { return exponential.Survival(ms) + 1e-4*math.Exp(-ms/1000) }
	oneSlowTrain := append(slices.Repeat([][]float64{regularTimes(1000, 10)}, 15), regularTimes(1000, 50))
	for _, c := range []struct {
		name           string
		set            Settings
		sample         Sample
		status, caveat string
	}{
		{"exponential", Settings{}, light, OK, ""},
		{"falling as t^-8", Settings{}, oneTrain(64, idealSample(20_000, distuv.Pareto{Xm: 10, Alpha: 8})...), OK, ""},
		{"falling as t^-3", Settings{}, cubic, Unsettled, heavy},
		{"recorded, falling as t^-3", Settings{Recorded: true}, cubic, OK, heavy},
		{"one pause", Settings{}, oneTrain(64, append(idealSample(1000, exponential), 2000)...), Unsettled, heavy},
		{"one slow train", Settings{StretchMS: 1000}, stretchesOf(1000, oneSlowTrain...), Unsettled, fewTrains},
		{"a law without pauses", Settings{Longer: exponential.Survival}, light, OK, ""},
		{"a law with pauses too rare to sample", Settings{Longer: withRarePauses}, light, Unsettled, unseen},
	} {
		c.set.MaxMS = 1e5
		c.set.TypicalMS = 10
		r := resultOf(t, c.set, c.sample)
		if r.Status != c.status || !strings.Contains(strings.Join(r.Caveats, ". "), c.caveat) {
			t.Errorf("%s: got %s, %q; want %s, %q", c.name, r.Status, r.Caveats, c.status, c.caveat)
		}
	}
}
