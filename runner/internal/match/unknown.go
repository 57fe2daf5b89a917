package match

import (
	"cmp"
	"math"

	"spikesweep/internal/compute/portmath"
	"spikesweep/models"
)

// An Unknown is a parameter that is to be found.
type Unknown struct {
	Name string
	// Start is the first guess, at the coordinate 0. The answer lies from Low to High.
	Start, Low, High float64

	// byFactors says that the coordinate is a logarithm. Otherwise unit is its step: at 0, or everywhere if Start is not above 0.
	byFactors bool
	unit      float64
}

// NewUnknown returns one that keeps to its domain, and to the ends of its range. Without a range, one that starts above 0 does not go below.
func NewUnknown(p models.Param, start float64, ends []float64) Unknown {
	const linearBelow, partOfNegative = 1, 0.1 // of the start
	k := Unknown{Name: p.Name, Start: start, Low: math.Inf(-1), High: math.Inf(1)}
	if start > 0 || p.Domain != models.Real {
		k.Low = 0
	}
	if p.Domain == models.Probability {
		k.High = 1
	}
	if ends != nil {
		k.Low, k.High = ends[0], ends[1]
	}
	k.byFactors = k.Low > 0 || !p.Domain.Allows(0)
	k.unit = linearBelow * start
	if start <= 0 {
		k.unit = cmp.Or(-partOfNegative*start, math.Abs(p.Typical), 1)
	}
	if width := k.High - k.Low; start <= 0 && ends != nil {
		k.unit = width / 4
	}
	return k
}

// valueDigits hide the last bits of the search's arithmetic, which differ between processors.
const valueDigits = 8

func (k Unknown) value(u float64) float64 {
	x := k.Start + u*k.unit
	switch {
	case u <= k.coordinate(k.Low):
		return k.Low
	case u >= k.coordinate(k.High):
		return k.High
	case u == 0:
		return k.Start
	case k.byFactors:
		x = k.Start * math.Exp(u)
	case k.Start > 0:
		x = k.unit * math.Sinh(u+math.Asinh(k.Start/k.unit))
	}
	return min(max(portmath.Round(x, valueDigits), k.Low), k.High) + 0
}

func (k Unknown) coordinate(x float64) float64 {
	switch {
	case k.byFactors:
		return math.Log(x / k.Start)
	case k.Start > 0:
		return math.Asinh(x/k.unit) - math.Asinh(k.Start/k.unit)
	}
	return (x - k.Start) / k.unit
}

// slope is that of the value in the coordinate.
func (k Unknown) slope(x float64) float64 {
	switch {
	case k.byFactors:
		return x
	case k.Start > 0:
		return math.Hypot(x, k.unit)
	}
	return k.unit
}

func (k Unknown) bounds() (low, high float64) { return k.coordinate(k.Low), k.coordinate(k.High) }
