package match

import (
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
)

var positiveColumns = append(strings.Fields("cv2 lv median_isi_ms q25_isi_ms q75_isi_ms"),
	column.Mean, column.SD, column.CV, column.Rate, column.CountMean, column.CountVar, column.Fano)

// IsPositive reports whether a column is above 0 by nature, and so is matched in its logarithm.
func IsPositive(name string) bool { return slices.Contains(positiveColumns, name) }

// A yardstick turns the values of a column into misses of a point's value.
type yardstick struct {
	name   string
	wanted float64
}

// miss is NaN if the model has no value that can be compared.
func (y yardstick) miss(value float64) float64 {
	switch {
	case IsPositive(y.name) && !(value > 0):
		return math.NaN()
	case IsPositive(y.name):
		return math.Log(y.wanted / value)
	case y.name == column.ResponsePhase:
		return math.Remainder(y.wanted-value, 2*math.Pi) / y.unit(value)
	}
	return (y.wanted - value) / y.unit(value)
}

// value undoes miss.
func (y yardstick) value(miss float64) float64 {
	if IsPositive(y.name) {
		return y.wanted * math.Exp(-miss)
	}
	return y.wanted - miss*y.unit(0)
}

// unit is the change of a value that changes its miss by 1.
func (y yardstick) unit(value float64) float64 {
	if IsPositive(y.name) {
		return value
	}
	return max(math.Abs(y.wanted), 1)
}
