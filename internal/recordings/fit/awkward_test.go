package fit_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"spikesweep/internal/recordings/fit"
	"spikesweep/internal/recordings/spikefile"
	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

func fitFile(t *testing.T, name string) []fit.Fit {
	trains, _, err := spikefile.Open("testdata/"+name+".txt", spikefile.Options{Unit: "ms", Intervals: strings.HasSuffix(name, "_isi")})
	testkit.Must(t, err)
	return fitAll(t, fit.Data{Sorted: slices.Sorted(slices.Values(trains[0].Intervals)), ResolutionMS: trains[0].ResolutionMS, FromTimes: trains[0].FromTimes})
}

func TestEveryFittedSweepIsTheCellThatItsFitSays(t *testing.T) {
	fits := fitFile(t, "bursty")
	if best := fits[0]; math.Abs(best.MeanMS/239.56-1) > 0.02 || math.Abs(best.CV*best.MeanMS/357.08-1) > 0.05 {
		t.Errorf("the best is %s, with the mean %v and the CV %v", best.Family, best.MeanMS, best.CV)
	}
	for _, f := range fits {
		r := testkit.Run(t, "intervals = 20000\n"+f.Cell)[0]
		r.Near("mean_isi_ms", f.MeanMS, testkit.Errors*r.SE("mean_isi_ms")+0.005*f.MeanMS)
		r.Near("cv", f.CV, testkit.Errors*r.SE("cv")+0.005*f.CV)
	}
}

func TestOneLongIntervalGivesNoTightError_Long(t *testing.T) {
	long.Test(t)
	clean := find(fitFile(t, "no_gap"), "threshold").Params[0]
	for _, name := range []string{"one_pause", "one_long_interval_isi"} {
		f := find(fitFile(t, name), "threshold")
		if tau := f.Params[0]; !(f.Status == fit.Outlier && math.Abs(tau.Value-clean.Value) < 2*tau.SE || f.Status == fit.NotConverged && name == "one_pause") {
			t.Errorf("%s: it is %s, with %v for %v", name, f.Status, tau, clean)
		}
	}
}

func TestNoFamilyDoesWorseThanItsSpecialCase(t *testing.T) {
	for _, name := range []string{"slow_with_doublets_isi", "no_gap"} {
		fits := fitFile(t, name)
		for general, special := range map[string]string{"dead_time_gaussian": "dead_time_fixed", "gamma_2": "gamma", "lognormal_2": "lognormal",
			"hyperbolic_normal_2": "hyperbolic_normal_1", "hyperbolic_normal_3": "hyperbolic_normal_2"} {
			if a, b := find(fits, general).LogLikelihood, find(fits, special).LogLikelihood; !(a >= b) {
				t.Errorf("%s: %s has %v, and %s %v", name, general, a, special, b)
			}
		}
	}
}

func TestTheFixedDeadTimeIsUnbiased_Long(t *testing.T) {
	long.Test(t)
	const replicates = 60
	rng, sum := rand.New(rand.NewPCG(1, 2)), 0.0
	for range replicates {
		x := make([]float64, 12)
		for i := range x {
			x[i] = 50 + 12*rng.ExpFloat64()
		}
		slices.Sort(x)
		sum += find(fitAll(t, fit.Data{Sorted: x}), "dead_time_fixed").Params[1].Value - 50
	}
	if bias := sum / replicates; math.Abs(bias) > testkit.Errors/math.Sqrt(replicates) { // its error is 1 ms
		t.Errorf("it is %v ms too long", bias)
	}
}
