package spikefile

import (
	"errors"
	"fmt"
	"slices"
)

func (c *collector) readNumPy(data []byte) error {
	v, err := parseNumPy("", data)
	if errors.Is(err, errNumPyType) {
		fields, err := parseRecords(data)
		if err != nil {
			return err
		}
		return c.readVectors(fields...)
	}
	if err != nil {
		return err
	}
	return c.readArray(v)
}

// readArray reads a vector as one train, and a matrix as a table without a header.
func (c *collector) readArray(v vector) error {
	if v.flat() {
		return c.readVectors(v)
	}
	if len(v.shape) != 2 || v.number == nil {
		return fmt.Errorf("the array has the shape %v; save a vector or a matrix of numbers", v.shape)
	}
	c.counted = "row"
	return c.readTyped(source{names: make([]string, v.shape[1]), isText: make([]bool, v.shape[1]), rows: func(yield func(*row) bool) {
		r := new(row)
		r.text = func(j int) string { return v.text((r.place-1)*v.shape[1] + j) }
		r.number = func(j int) (float64, bool) { return v.number((r.place-1)*v.shape[1] + j), true }
		for r.place = 1; r.place <= v.shape[0] && yield(r); {
			r.place++
		}
	}})
}

// readVectors reads some as the columns of a table.
func (c *collector) readVectors(columns ...vector) error {
	c.counted = "element"
	var s source
	for _, v := range columns {
		if v.size() != columns[0].size() || !v.flat() {
			return fmt.Errorf("%s has %d elements and %s the shape %v, so they are not of the same spikes; export them again", columns[0].name, columns[0].size(), v.name, v.shape)
		}
		s.names, s.isText = append(s.names, v.name), append(s.isText, v.number == nil && v.name != "time")
	}
	s.rows = func(yield func(*row) bool) {
		r := new(row)
		r.text = func(j int) string { return columns[j].text(r.place - 1) }
		r.number = func(j int) (float64, bool) {
			if columns[j].number == nil {
				return dialect{}.number(r.text(j))
			}
			return columns[j].number(r.place - 1), true
		}
		for r.place = 1; r.place <= columns[0].size() && yield(r); {
			r.place++
		}
	}
	return c.readTyped(s)
}

// readNumPyArchive takes the arrays as columns if one is named for times, and otherwise each as a cell.
func (c *collector) readNumPyArchive(data []byte) error {
	arrays, err := unzip(data)
	if err != nil {
		return err
	}
	isTime := func(v vector) bool { return v.name == c.TimeColumn || c.TimeColumn == "" && wordsOf(v.name).plainly() }
	if at := slices.IndexFunc(arrays, isTime); at >= 0 && len(arrays) > 1 {
		size := arrays[at].size()
		return c.readVectors(slices.DeleteFunc(arrays, func(v vector) bool {
			other := v.size() != size || !v.flat()
			if other && v.size() > 1 && !namesCells(v.name) {
				c.warn("the array %q is not as long as the times, and is not used", v.name)
			}
			return other && !namesCells(v.name)
		})...)
	}
	if len(arrays) == 1 {
		return c.readArray(arrays[0])
	}
	var trains []strand
	for _, v := range arrays {
		if !v.flat() || v.number == nil || c.TimeColumn != "" {
			return fmt.Errorf("no array is named for the times, and %q is no train; name that of the times with --time-column", v.name)
		}
		train := strand{name: v.name, isNamed: true, place: func(i int) int { return i + 1 }}
		for i := range v.size() {
			train.values = append(train.values, v.number(i))
		}
		trains = append(trains, train)
	}
	c.counted = "element"
	return c.addTrains("array", trains)
}
