package chart

import (
	"cmp"
	"math"

	"gonum.org/v1/plot"

	"spikesweep/internal/compute/portmath"
)

const (
	// leastLogRatio is the ratio of its ends that a log axis needs for ticks at 1, 2 and 5 to be enough.
	leastLogRatio = 4
	// mostSteps is how many steps between linear ticks leave room for their labels.
	mostSteps = 7
	// fewestSteps leaves two ticks even on a short axis.
	fewestSteps = 5
	// mostTicks ends the loop where a step is too small to change the value.
	mostTicks = 12
	// tickDigits drops the rounding error of a multiple of the step.
	tickDigits = 14
	// givenTickDigits keeps the label of a value that is not round short.
	givenTickDigits = 5
	// From crowdedDecades on, a log axis labels only some powers of ten.
	crowdedDecades = 8
	// Under roomyDecades, it labels 2 and 5 times each too.
	roomyDecades = 3.2
)

// Ticks marks round numbers, and spells them plainly on a log axis too.
func (a Axis) Ticks(low, high float64) (ticks []plot.Tick) {
	if a.TicksAt != nil {
		for i, v := range a.TicksAt {
			ticks = append(ticks, plot.Tick{Value: v, Label: Number(v, givenTickDigits)})
			if a.TickLabels != nil {
				ticks[i].Label = tidy(a.TickLabels[i], longestTick)
			}
		}
		return ticks
	}
	room := min(cmp.Or(a.room, 1), 1)
	if a.Log && high/low > leastLogRatio {
		return logTicks(low, high, room)
	}
	rough := (high - low) / max(math.Round(mostSteps*room), fewestSteps)
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough {
			step *= factor
			break
		}
	}
	if a.Whole {
		step = max(step, 1)
	}
	first := math.Ceil(low/step - portmath.EdgeSlack)
	for i := 0.0; i < mostTicks && (first+i-portmath.EdgeSlack)*step <= high; i++ {
		v := portmath.Round((first+i)*step, tickDigits) + 0 // adding 0 turns −0 into 0
		ticks = append(ticks, plot.Tick{Value: v, Label: Number(v, tickDigits)})
	}
	return ticks
}

func logTicks(low, high, room float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	if decades > 2 { // which has two powers of ten to label
		decades /= room
	}
	every := 1 + int(decades/crowdedDecades)
	for power := int(math.Floor(math.Log10(low))); power <= int(math.Ceil(math.Log10(high))); power++ {
		for digit := 1; digit <= 9 && (digit == 1 || every == 1); digit++ {
			tick := plot.Tick{Value: portmath.Round(float64(digit)*math.Pow10(power), 1)}
			if digit == 1 && power%every == 0 || decades < roomyDecades && (digit == 2 || digit == 5) {
				tick.Label = Number(tick.Value, 1)
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
