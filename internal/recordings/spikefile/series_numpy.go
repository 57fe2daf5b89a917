package spikefile

import (
	"errors"
	"fmt"
)

var errNoPlainNumbers = errors.New("an array is of a type that is no plain number; save floats, as with numpy.save(FILE, numpy.asarray(x, float))")

// rewordType replaces the remedy that speaks of spikes.
func rewordType(err error) error {
	if errors.Is(err, errNumPyType) {
		return errNoPlainNumbers
	}
	return err
}

// readNumPy reads a vector whole, and a matrix as a table without a header.
func (r *seriesReader) readNumPy(data []byte) error {
	v, err := parseNumPy("", data)
	if err != nil {
		return rewordType(err)
	}
	if v.size() == 0 {
		return errNoSamples
	}
	columns := 1
	switch {
	case v.flat() && len(v.shape) == 2 && v.shape[1] > 1 && r.column != "":
		return errColumnOfRow
	case v.flat():
	case len(v.shape) == 2:
		columns = v.shape[1]
	default:
		return fmt.Errorf("the array has the shape %v; save a vector or a matrix of numbers", v.shape)
	}
	column, err := r.chooseColumn(make([]string, columns))
	if err != nil {
		return err
	}
	if err := r.readElements(v, column, columns); err != nil {
		return err
	}
	r.warnIfWide(columns)
	return nil
}

// readNumPyArchive takes the arrays as columns.
func (r *seriesReader) readNumPyArchive(data []byte) error {
	archive, err := openArchive(data)
	if err != nil {
		return err
	}
	arrays := archive.arrays
	if len(arrays) == 0 {
		return errNoSamples
	}
	var names []string
	for _, v := range arrays {
		names = append(names, v.name)
	}
	column, err := r.chooseColumn(names)
	if err != nil {
		return err
	}
	v := arrays[column].vector
	if arrays[column].unread != "" {
		return errNoPlainNumbers
	}
	if !v.flat() {
		return fmt.Errorf("the array %q has the shape %v; save a vector, or save the matrix alone with numpy.save", v.name, v.shape)
	}
	return r.readElements(v, 0, 1)
}

// readElements reads one of the columns of an array.
func (r *seriesReader) readElements(v vector, column, columns int) error {
	if v.number == nil {
		return errNoPlainNumbers
	}
	rows := v.size() / columns
	if rows > MostSamples {
		return errTooManySamples
	}
	r.values = make([]float64, rows)
	for i := range r.values {
		x := v.number(i*columns + column)
		if !isFinite(x) {
			return fmt.Errorf("row %d (index %d): the value is %v; %s", i+1, i, x, fillGap)
		}
		r.values[i] = x
	}
	return nil
}
