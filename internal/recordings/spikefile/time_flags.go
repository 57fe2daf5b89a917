package spikefile

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"spikesweep/internal/compute/portmath"
)

// A Time is a flag such as 90 or 1.5s. A bare number is in the unit of the file.
type Time struct {
	text         string
	value, perMS float64
}

func (t *Time) String() string { return t.text }

// Type is what help shows for the value.
func (*Time) Type() string { return "time" }

// Set reads a time.
func (t *Time) Set(text string) (err error) {
	number := strings.TrimRight(text, "minsuµ")
	unit := text[len(number):]
	t.text, t.perMS = text, cmp.Or(msPer[units[unit]], map[string]float64{"min": 60_000}[unit])
	if t.value, err = strconv.ParseFloat(strings.TrimSpace(number), 64); err != nil || math.IsNaN(t.value) || unit != "" && t.perMS == 0 {
		return errors.New("write a number in the file's unit, or with one of us, ms, s and min, as in 1.5s")
	}
	return nil
}

func (t Time) isSet() bool { return t.text != "" }

// in returns the time in units of so many ms, or otherwise if it is not set.
func (t Time) in(scale, otherwise float64) float64 {
	switch {
	case !t.isSet():
		return otherwise
	case t.perMS == 0:
		return t.value
	}
	return portmath.Round(t.value*t.perMS/scale, 15)
}
