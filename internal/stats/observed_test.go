package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/output/column"
)

// gammaSpans returns spans of a steady train of 20 Hz, whose intervals are sums of so many exponential ones.
func gammaSpans(random *rand.Rand, order, spans int, lengthMS float64) (all Spans) {
	for range spans {
		s := Span{LengthMS: lengthMS}
		for at, input := 0.0, random.IntN(order); ; input++ {
			if at += random.ExpFloat64() * 50 / float64(order); at > lengthMS {
				break
			}
			if input%order == 0 {
				s.SpikesMS = append(s.SpikesMS, at)
			}
		}
		all = append(all, s)
	}
	return all
}

func TestTheBarOfAnObservedRateCoversTheTruth(t *testing.T) {
	const samples = 1000
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		order, spans int
		lengthMS     float64
	}{{1, 1, 200}, {1, 100, 30}, {1, 20, 1000}, {4, 3, 20_000}, {30, 50, 120}} {
		covered := 0.0
		for range samples {
			if hz, se := gammaSpans(random, c.order, c.spans, c.lengthMS).Rate(); math.Abs(hz-20) < z95*se {
				covered++
			}
		}
		if least := 0.95 - 3*math.Sqrt(0.95*0.05/samples); covered/samples < least {
			t.Errorf("%+v: the bars cover %v", c, covered/samples)
		}
	}
}

func TestCountingWindowsLieWithinTheSpans(t *testing.T) {
	const windowMS = 40
	spans := gammaSpans(rand.New(rand.NewPCG(2, 2)), 1, 30, 4.5*windowMS)
	var counts []float64
	for _, s := range spans {
		inSpan := make([]float64, 5)
		for _, ms := range s.SpikesMS {
			inSpan[int(ms/windowMS)]++
		}
		counts = append(counts, inSpan[:4]...)
	}
	set := Settings{Options: Options{CountWindowMS.Name: float64(windowMS)}, MaxMS: 1000, TypicalMS: 50, Recorded: true}
	meter := Meter{Kernels: kernel.Choose(false)}
	tally, err := meter.Measure(t.Context(), set, Sample{Intervals: []float64{40, 60}, Trains: 1, Batches: 2, Observed: spans})
	if err != nil {
		t.Fatal(err)
	}
	r := tally.Result(set)
	mean, variance := stat.MeanVariance(counts, nil)
	for name, want := range map[string]float64{"count_windows": 120, column.CountMean: mean, column.CountVar: variance} {
		if !(math.Abs(r.Get(name)-want) < 1e-12) {
			t.Errorf("%s is %v, and not %v", name, r.Get(name), want)
		}
	}
}
