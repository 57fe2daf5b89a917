package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"spikesweep/internal/output/column"
)

// oneToN returns the intervals 1, 2 ... n, which have no skew.
func oneToN(n int) (x []float64) {
	for i := range n {
		x = append(x, float64(i+1))
	}
	return x
}

func plainError(x []float64) float64 { return stat.StdErr(stat.StdDev(x, nil), float64(len(x))) }

// wantWidenedError checks the error of an estimate that varies as the mean of x does, with one value for each batch.
// It should be the plain error, widened by Student's t and then by a factor.
func wantWidenedError(t *testing.T, se float64, x []float64, factor float64) {
	t.Helper()
	freedom := float64(len(x) - 1)
	student := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975) / distuv.UnitNormal.Quantile(0.975)
	// The first term that is left out of Abramowitz & Stegun's series is 0.81/freedom⁴.
	tolerance := math.Pow(freedom, -4)
	got := se / plainError(x)
	if want := student * factor; !(math.Abs(got/want-1) < tolerance) {
		t.Errorf("the error of the mean of %v is widened by %v, want %v", x, got, want)
	}
}

// skewFactor is the widening for the squared skewness of the mean of x, of which at most 0.05 counts.
func skewFactor(x []float64) float64 {
	n := float64(len(x))
	skew := stat.Moment(3, x, nil) / (n * n) / math.Pow(plainError(x), 3)
	return 1 + 2.5*min(skew*skew, 0.05)
}

func TestFewBatchesWidenAnErrorByStudentsT(t *testing.T) {
	set := Settings{MaxMS: 100, TypicalMS: 3}
	for _, batches := range []int{3, 4, 6, 12} {
		x := oneToN(batches)
		r := resultOf(t, set, oneTrain(batches, x...))
		wantWidenedError(t, r.Get(column.SE(column.Mean)), x, 1)
	}
}

func TestManyBatchesKeepThePlainError(t *testing.T) {
	x := oneToN(64)
	r := resultOf(t, Settings{MaxMS: 100, TypicalMS: 3}, oneTrain(64, x...))
	wantValue(t, r, column.SE(column.Mean), plainError(x))
}

func TestSkewedBatchesWidenAnErrorFurther(t *testing.T) {
	// The second sample is skewed past the most that counts.
	for _, longest := range []float64{11, 90} {
		x := append(oneToN(7), longest)
		r := resultOf(t, Settings{MaxMS: 100, TypicalMS: 3}, oneTrain(4, x[:4]...), oneTrain(4, x[4:]...))
		wantWidenedError(t, r.Get(column.SE(column.Mean)), x, skewFactor(x))
	}
}

func normalIntervals(n int, mean, sd float64) (x []float64) {
	random := rand.New(rand.NewPCG(1, 0))
	for range n {
		x = append(x, mean+sd*random.NormFloat64())
	}
	return x
}

func TestErrorsOfNormalIntervalsAreThoseOfTheory(t *testing.T) {
	const (
		batches, perBatch = 2000, 32
		n                 = batches * perBatch
		mean, sd          = 10.0, 2.0
		cv                = sd / mean
	)
	r := resultOf(t, Settings{MaxMS: 100, TypicalMS: 7}, oneTrain(batches, normalIntervals(n, mean, sd)...))
	// An error is itself an estimate. A batch's sum of squares has an excess kurtosis of 12/perBatch.
	relativeError := math.Sqrt((2 + 12.0/perBatch) / (4 * batches))
	for name, want := range map[string]float64{
		column.Mean:      sd / math.Sqrt(n),
		column.SD:        sd / math.Sqrt(2*n),
		column.CV:        cv * math.Sqrt((0.5+cv*cv)/n),
		column.Rate:      1000 / mean * cv / math.Sqrt(n),
		column.Serial(1): 1 / math.Sqrt(n),
	} {
		wantWithinErrors(t, column.SE(name), r.Get(column.SE(name)), want, relativeError*want)
	}
}

func TestPrecisionIsAskedOfTheSDAsOfTheMean(t *testing.T) {
	// The relative errors are 0.2/√n = 0.002 for the mean, and 1/√(2n) = 0.007 for the SD.
	set := Settings{MaxMS: 100, TypicalMS: 10}
	tally := mergedTally(t, set, oneTrain(500, normalIntervals(10_000, 10, 2)...))
	for precision, want := range map[float64]bool{0.001: false, 0.004: false, 0.01: true} {
		if got := tally.Precise(set, precision); got != want {
			t.Errorf("Precise(%v) is %v", precision, got)
		}
	}
}
