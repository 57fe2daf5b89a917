package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"spikesweep/internal/output/column"
)

// A sinusoidalCell fires as a Poisson process at the rate mean + response·sin(2πft + phase).
type sinusoidalCell struct{ meanHz, responseHz, inputHz, phase float64 }

// spikes thins a faster process. Its times count from clockMS on the input's clock.
func (c sinusoidalCell) spikes(random *rand.Rand, clockMS, spanMS float64) []float64 {
	peakHz := c.meanHz + c.responseHz
	return renewalTimes(spanMS, func(nowMS float64) (waitMS float64) {
		for {
			waitMS += 1000 / peakHz * random.ExpFloat64()
			angle := 2*math.Pi*c.inputHz*(clockMS+nowMS+waitMS)/1000 + c.phase
			if peakHz*random.Float64() < c.meanHz+c.responseHz*math.Sin(angle) {
				return waitMS
			}
		}
	})
}

// Each stretch holds 2.4 periods, of which two are measured.
const lockedTrains, lockedSpanMS, lockedSeconds = 400, 300, lockedTrains * 0.25

func (c sinusoidalCell) measure(t *testing.T) (*Result, Settings) {
	const startMS, aheadMS = 20, 15
	random := rand.New(rand.NewPCG(1, 0))
	var chunks []Sample
	for range lockedTrains {
		chunk := stretchesOf(lockedSpanMS, c.spikes(random, startMS+aheadMS, lockedSpanMS))
		chunk.Watch.Trains[0].StartMS = startMS
		chunk.Watch.Trains[0].AheadMS = aheadMS
		chunks = append(chunks, chunk)
	}
	set := Settings{Options: Options{"lock_hz": c.inputHz, "cycle_bins": int64(8), "serial_lags": int64(0)}, MaxMS: 1e4, TypicalMS: 10, StretchMS: lockedSpanMS}
	return resultOf(t, set, chunks...), set
}

func TestLockingFindsTheAmplitudeAndPhaseOfTheRate(t *testing.T) {
	for _, phase := range []float64{0.7, -2} {
		cell := sinusoidalCell{meanHz: 100, responseHz: 60, inputHz: 8, phase: phase}
		r, _ := cell.measure(t)
		responseSE := math.Sqrt(2 * cell.meanHz / lockedSeconds)
		phaseSE := responseSE / cell.responseHz
		wantWithinErrors(t, Response, r.Get(Response), cell.responseHz, responseSE)
		wantWithinErrors(t, ResponsePhase, r.Get(ResponsePhase), phase, phaseSE)
		wantWithinErrors(t, VectorStrength, r.Get(VectorStrength), cell.responseHz/(2*cell.meanHz), responseSE/(2*cell.meanHz))

		relativeError := 1 / math.Sqrt(2*lockedTrains)
		wantWithinErrors(t, "the response's error", r.Get(column.SE(Response)), responseSE, relativeError*responseSE)
		wantWithinErrors(t, "the phase's error", r.Get(column.SE(ResponsePhase)), phaseSE, relativeError*phaseSE)
	}
}

func TestTheCycleHistogramIsTheRateAtEachPhase(t *testing.T) {
	const bins, width = 8, 2 * math.Pi / 8
	cell := sinusoidalCell{meanHz: 100, responseHz: 60, inputHz: 8, phase: 0.7}
	r, set := cell.measure(t)
	table := columnsOf(t, r, set, CycleHistogram)
	for bin := range bins {
		low := float64(bin)*width + cell.phase
		wantHz := cell.meanHz + cell.responseHz*(math.Cos(low)-math.Cos(low+width))/width
		wantSE := math.Sqrt(wantHz * bins / lockedSeconds)
		wantWithinErrors(t, fmt.Sprint("the rate in bin ", bin), table[column.Rate][bin], wantHz, wantSE)

		// A Poisson count has an excess kurtosis of one over its mean.
		perTrain := wantHz * lockedSeconds / bins / lockedTrains
		relativeError := math.Sqrt((2 + 1/perTrain) / (4 * lockedTrains))
		wantWithinErrors(t, fmt.Sprint("the error in bin ", bin), table[column.SE(column.Rate)][bin], wantSE, relativeError*wantSE)
	}
}

func TestACellThatDoesNotLockHasNoPhase(t *testing.T) {
	r, _ := sinusoidalCell{meanHz: 100, inputHz: 8}.measure(t)
	wantValue(t, r, ResponsePhase, math.NaN())
	if got, se := r.Get(Response), r.Get(column.SE(Response)); !(got < 1.96*se) {
		t.Errorf("the response is %v ± %v, whose bar should reach 0", got, se)
	}
}

func TestEachPieceOfARecordingKeepsItsPhase(t *testing.T) {
	// Three spikes come a quarter of a period into the cycle, and three half a period.
	sample := oneTrain(1, 100, 100, 100, 100)
	sample.Pieces = []Piece{{First: 0, StartMS: 25}, {First: 2, StartMS: 1050}}
	r := resultOf(t, Settings{Options: Options{"lock_hz": 10.0}, MaxMS: 1e4, Recorded: true}, sample)
	wantValue(t, r, VectorStrength, math.Hypot(3, 3)/6)
}
