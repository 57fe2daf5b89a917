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

// A Window is a flag such as -100ms,0.5s: the extent of a trial.
type Window struct{ from, to Time }

func (w *Window) String() string {
	if !w.IsSet() {
		return ""
	}
	return w.from.text + "," + w.to.text
}

// Type is what help shows for the value.
func (*Window) Type() string { return "from,to" }

// IsSet reports whether the flag was given.
func (w Window) IsSet() bool { return w.to.isSet() }

// Set reads two times.
func (w *Window) Set(text string) error {
	from, to, _ := strings.Cut(text, ",")
	if w.from.Set(strings.TrimSpace(from)) != nil || w.to.Set(strings.TrimSpace(to)) != nil {
		return errors.New("write the start and the end of a trial, each with one of us, ms, s and min or in the file's unit, as in --window=-100ms,0.5s")
	}
	return nil
}

// inMS returns a time in ms, if a bare number is in units of so many.
func (t Time) inMS(scale float64) float64 { return portmath.Round(t.value*cmp.Or(t.perMS, scale), 12) }
