package stats

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Segments of eight bins have four frequencies.
const testBinMS, testSegmentMS = 5.0, 40.0

var testFrequencies = []float64{25, 50, 75, 100}

func spectrumSettings() Settings {
	return Settings{Options: Options{"spectrum": true, "spectrum_bin_ms": testBinMS, "spectrum_segment_ms": testSegmentMS}, MaxMS: 1e4, TypicalMS: 9}
}

// periodograms returns the power at a frequency in each whole segment, by the definition of the Fourier transform.
func periodograms(times []float64, endMS, hz float64) (powers []float64) {
	counts := countsIn(times, testBinMS, math.Floor(endMS/testSegmentMS)*testSegmentMS)
	for segment := range slices.Chunk(counts, int(testSegmentMS/testBinMS)) {
		var transform complex128
		for bin, count := range segment {
			transform += cmplx.Rect(count, 2*math.Pi*hz*float64(bin)*testBinMS/1000)
		}
		powers = append(powers, math.Pow(cmplx.Abs(transform), 2)/(testSegmentMS/1000))
	}
	return powers
}

func TestTheSpectrumOfARecordingIsItsMeanPeriodogram(t *testing.T) {
	x := exponentials(1, 1000, 30) // slow enough to leave some segments empty
	times := append(floats.CumSum(make([]float64, len(x)), x), 0)
	var means, errors []float64
	for _, hz := range testFrequencies {
		powers := periodograms(times, floats.Sum(x), hz)
		means = append(means, stat.Mean(powers, nil))
		errors = append(errors, plainError(powers))
	}
	set := spectrumSettings()
	table := columnsOf(t, resultOf(t, set, oneTrain(8, x...)), set, SpectrumTable)
	wantColumn(t, table, "frequency_hz", testFrequencies...)
	wantColumn(t, table, "power", means...)
	wantColumn(t, table, "power_se", errors...)
}

func TestTheSpectrumOfStretchesIsTheirMeanPeriodogram(t *testing.T) {
	set := spectrumSettings()
	set.StretchMS = 3.5 * testSegmentMS
	random := rand.New(rand.NewPCG(1, 0))
	var trains [][]float64
	for range 10 {
		trains = append(trains, renewalTimes(set.StretchMS, func(float64) float64 { return 20 * random.ExpFloat64() }))
	}
	r := resultOf(t, set, stretchesOf(set.StretchMS, trains[:4]...), stretchesOf(set.StretchMS, trains[4:]...))
	table := columnsOf(t, r, set, SpectrumTable)
	var means []float64
	for i, hz := range testFrequencies {
		var byTrain []float64
		for _, times := range trains {
			byTrain = append(byTrain, stat.Mean(periodograms(times, set.StretchMS, hz), nil))
		}
		means = append(means, stat.Mean(byTrain, nil))
		// Hall's widening, for the squared skewness of 4 that a periodogram has.
		wantWidenedError(t, table["power_se"][i], byTrain, 1+1.08*4/float64(len(trains)))
	}
	wantColumn(t, table, "power", means...)
}
