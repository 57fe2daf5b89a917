package match

import (
	"math"

	"spikesweep/internal/output/column"
)

// A yardstick turns the values of a column into misses of a point's value.
type yardstick struct {
	name   string
	wanted float64
}

// miss is NaN if the model has no value that can be compared.
func (y yardstick) miss(value float64) float64 {
	switch {
	case column.IsPositive(y.name) && !(value > 0):
		return math.NaN()
	case column.IsPositive(y.name):
		return math.Log(y.wanted / value)
	case y.name == column.ResponsePhase:
		return math.Remainder(y.wanted-value, 2*math.Pi) / y.unit(value)
	}
	return (y.wanted - value) / y.unit(value)
}

// value undoes miss.
func (y yardstick) value(miss float64) float64 {
	if column.IsPositive(y.name) {
		return y.wanted * math.Exp(-miss)
	}
	return y.wanted - miss*y.unit(0)
}

// unit is the change of a value that changes its miss by 1.
func (y yardstick) unit(value float64) float64 {
	if column.IsPositive(y.name) {
		return value
	}
	return max(math.Abs(y.wanted), 1)
}
