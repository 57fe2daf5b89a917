package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"

	"spikesweep/internal/output/column"
)

// batchCells is how many values are held before they are written out.
const batchCells = 1 << 18

// An encoder writes one format.
type encoder interface {
	write(Frame) error
	close() error
}

// A Writer takes a table's values one at a time, row by row. Errors are kept for Close.
type Writer struct {
	sink    *sink
	encoder encoder
	batch   Frame
	next    int // the column of the next value
	cells   int
}

// A sink remembers its first error and hides it from Arrow, which panics on some
// errors and drops others.
type sink struct {
	out     *bufio.Writer
	written int64
	err     error
}

func (s *sink) Write(data []byte) (int, error) {
	if s.err == nil {
		_, s.err = s.out.Write(data)
	}
	s.written += int64(len(data))
	return len(data), nil
}

// Seek only tells the position, which is all that Arrow asks.
func (s *sink) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return s.written, nil
}

func (s *sink) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// NewWriter starts a table. CSV has no place for the metadata.
func NewWriter(out io.Writer, format string, columns []column.Column, metadata map[string]string) (*Writer, error) {
	w := &Writer{sink: &sink{out: bufio.NewWriterSize(out, 1<<16)}, batch: newFrame(columns)}
	var err error
	switch format {
	case Parquet:
		w.encoder, err = newParquetEncoder(w.sink, columns, metadata)
	case Arrow:
		w.encoder, err = newArrowEncoder(w.sink, columns, metadata)
	case CSV:
		w.encoder, err = newCSVEncoder(w.sink, columns)
	default:
		err = fmt.Errorf("unknown format %q", format)
	}
	return w, err
}

// Numbers gives the next values, of columns of floats or integers. NaN is null.
func (w *Writer) Numbers(values ...float64) {
	for _, v := range values {
		s := w.batch[w.next]
		s.Numbers = append(s.Numbers, v)
		w.advance()
	}
}

// Text gives the next value, of a text column. "" is null.
func (w *Writer) Text(value string) {
	s := w.batch[w.next]
	s.Texts = append(s.Texts, value)
	w.advance()
}

// Value gives the next value: a float64, a string, or nil for null.
func (w *Writer) Value(value any) {
	if number, ok := value.(float64); ok {
		w.Numbers(number)
	} else if text, _ := value.(string); w.batch[w.next].Kind == column.Text {
		w.Text(text)
	} else {
		w.Numbers(math.NaN())
	}
}

func (w *Writer) advance() {
	if w.next++; w.next == len(w.batch) {
		if w.next, w.cells = 0, w.cells+len(w.batch); w.cells >= batchCells {
			w.flush()
		}
	}
}

func (w *Writer) flush() {
	if w.cells > 0 && w.sink.err == nil {
		w.sink.fail(w.encoder.write(w.batch))
	}
	w.batch.clear()
	w.cells = 0
}

// Close ends the table. It is whole only if the error is nil.
func (w *Writer) Close() error {
	w.flush()
	w.sink.fail(w.encoder.close())
	w.sink.fail(w.sink.out.Flush())
	return w.sink.err
}
