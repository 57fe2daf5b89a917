package spikefile

import (
	"errors"
	"fmt"
	"math"

	"spikesweep/internal/message"
	"spikesweep/internal/output/table"
)

const (
	// MostSamples is the length of the longest series: over 40 minutes at 20 kHz, in 400 MB.
	MostSamples = 50_000_000
	// MostSeriesBytes is the size of the largest file of a series, packed or unpacked. It leaves 40 bytes of text for each sample.
	MostSeriesBytes = 40 * MostSamples
)

var (
	errNoSamples      = errors.New("the file holds no numbers; write one on each line, below a header if you like")
	errTooManySamples = fmt.Errorf("there are more than %d million samples, which is the limit; shorten the series, or sample it less often", MostSamples/1_000_000)
	errTooManyBytes   = fmt.Errorf("the file holds more than %d MB, which is the limit; save only the column that you need, as .npy or Parquet", MostSeriesBytes/1_000_000)
)

// ReadSeries returns one column of numbers of a file, in the file's order. name is for messages and for its extension.
// column is a header's name, or a number from 1 as text, or "" if the file has only one column.
// There is at least one value, and all are finite. It does not change data.
func ReadSeries(name string, data []byte, column string) (values []float64, warnings []string, err error) {
	r := &seriesReader{file: name, column: column}
	err = r.read(data)
	if err == nil && len(r.values) == 0 {
		err = errNoSamples
	}
	if err != nil {
		return nil, nil, inFile(name, err)
	}
	return r.values, r.warnings, nil
}

// A seriesReader gathers one column. A value's position is its time, so it may pass over none.
type seriesReader struct {
	file, column string
	values       []float64
	warnings     []string
}

// A lineError is one that has its place at a line of a text file.
type lineError struct {
	error
	number int
}

func errorAt(number int, format string, args ...any) error {
	return lineError{fmt.Errorf(format, args...), number}
}

// inFile puts the name of a file before an error, and its line if it has one.
func inFile(name string, err error) error {
	if at, ok := errors.AsType[lineError](err); ok {
		return message.Input("%s:%d: %w", name, at.number, at.error)
	}
	return message.Input("%s: %w", name, err)
}

func (r *seriesReader) warn(format string, args ...any) {
	r.warnings = append(r.warnings, r.file+": "+fmt.Sprintf(format, args...))
}

func (r *seriesReader) read(data []byte) error {
	if len(data) > MostSeriesBytes {
		return errTooManyBytes
	}
	data, format, err := unpack(data, MostSeriesBytes, errTooManyBytes)
	if err != nil {
		return err
	}
	switch format {
	case numPyFormat:
		return r.readNumPy(data)
	case numPyArchiveFormat:
		return r.readNumPyArchive(data)
	case table.Parquet, table.Arrow:
		return r.readTable(data, format)
	}
	if what, _ := foreignFormat(r.file, data); what != "" {
		return fmt.Errorf("this is %s, which this program does not read; save the numbers as CSV or .npy", what)
	}
	return r.readText(data)
}

// fillGap is the remedy for a value that is missing.
const fillGap = "put a number in its place, since gaps are never filled in or closed up"

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
