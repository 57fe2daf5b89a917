package analysis

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestRunScoreOfThePapersExample(t *testing.T) {
	var x []float64
	for _, mark := range "011000110111" + "00" { // 7 runs, with two more to make the halves equal
		x = append(x, slices.Repeat([]float64{float64(mark)}, 8)...)
	}
	if got, want := runScore(x, 8), (7-14.0/2-1)/math.Sqrt(14.0*12/(4*13)); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAlternatingIntervalsInSegments(t *testing.T) {
	for i, r := range segmentCorrelations(slices.Repeat([]float64{1, 3}, 45)) {
		if want := math.Pow(-1, float64(i+1)) + 1.0/19; r.n != 4 || math.Abs(r.mean()-want) > 1e-12 {
			t.Errorf("lag %d: got %v from %v segments, want %v", i+1, r.mean(), r.n, want)
		}
	}
}

func TestGroupsOfLikeMeanAreAveraged(t *testing.T) {
	groups := groupsByMean(slices.Concat(slices.Repeat([]float64{9, 11}, 10), slices.Repeat([]float64{40}, 20), slices.Repeat([]float64{7, 13}, 10)))
	if len(groups) != 2 || groups[0].mean.mean() != 10 || math.Abs(groups[0].sd.mean()-2*math.Sqrt(20.0/19)) > 1e-12 || groups[1].sd.mean() != 0 {
		t.Errorf("got %+v", groups)
	}
}

func TestRegressionIsScipys(t *testing.T) {
	r := regress([]float64{1, 2, 3, 4}, []float64{1, 3, 2, 5})
	for i, want := range []float64{1.1, 0, 0.5196152, 1.4230249, 0.8315218} {
		if got := []float64{r.Slope, r.Intercept, r.SlopeSE, r.InterceptSE, r.R}[i]; math.Abs(got-want) > 1e-6 {
			t.Errorf("value %d is %v, want %v", i, got, want)
		}
	}
}

func TestTheLastRowOfTeichsTableI(t *testing.T) {
	if rate, dead := fromCounts(53, 53/7.1, 1000); math.Abs(rate-141) > 1 || math.Abs(dead-11.8) > 0.15 {
		t.Errorf("got %v Hz and %v ms", rate, dead)
	}
}

func TestRunScoreAllowsForTiesAtTheMedian(t *testing.T) {
	// Wald and Wolfowitz's mean and variance, for 3 groups below the median and 9 at it, in 5 runs.
	const below, rest, n, runs = 3.0, 9.0, 12.0, 5.0
	mean := 2*below*rest/n + 1
	variance := 2 * below * rest * (2*below*rest - n) / (n * n * (n - 1))
	x := []float64{2, 2, 1, 1, 2, 2, 2, 1, 2, 2, 2, 2}
	if got, want := runScore(x, 1), (runs-mean)/math.Sqrt(variance); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGroupsArePooledByQuarterOctaves(t *testing.T) {
	// Quarter octaves begin at 8, 9.51 and 11.31 ms.
	var x []float64
	for _, mean := range []float64{8.5, 9.5, 10, 11} {
		x = append(x, slices.Repeat([]float64{mean}, 20)...)
	}
	groups := groupsByMean(x)
	if len(groups) != 2 || groups[0].mean.mean() != 9 || groups[1].mean.mean() != 10.5 {
		t.Fatalf("got %+v", groups)
	}
	// The standard error of the mean of two values is half their distance.
	if got := groups[0].mean.se(); math.Abs(got-0.5) > 1e-12 {
		t.Errorf("the error of the first mean is %v, want 0.5", got)
	}
}

func TestASlowCellsRateIsInSpikesPerSecond(t *testing.T) {
	// A bin must last 2.5 s to hold five spikes, and is rounded up to whole seconds.
	binS, rates := rateOverTime(slices.Repeat([]float64{500}, 60))
	if want := slices.Repeat([]float64{2}, 10); binS != 3 || !floats.EqualApprox(rates, want, 1e-12) {
		t.Errorf("got %v in bins of %v s", rates, binS)
	}
}
