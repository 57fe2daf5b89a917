package spikefile

import (
	"errors"
	"fmt"
	"math"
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
	s, err := sourceOf(columns...)
	if err != nil {
		return err
	}
	c.counted = "element"
	return c.readTyped(s)
}

func sourceOf(columns ...vector) (s source, _ error) {
	for _, v := range columns {
		if v.size() != columns[0].size() || !v.flat() {
			return s, fmt.Errorf("%s has %d elements and %s the shape %v, so they are not of the same spikes; export them again", columns[0].name, columns[0].size(), v.name, v.shape)
		}
		s.names = append(s.names, v.name)
		s.isText = append(s.isText, v.number == nil && v.name != "time")
	}
	s.rows = func(yield func(*row) bool) {
		r := new(row)
		r.text = func(j int) string { return columns[j].text(r.place - 1) }
		r.number = func(j int) (float64, bool) { return columns[j].numberAt(r.place - 1) }
		for r.place = 1; r.place <= columns[0].size() && yield(r); {
			r.place++
		}
	}
	return s, nil
}

// numberAt also reads text that is a number.
func (v vector) numberAt(i int) (x float64, isNumber bool) {
	if v.number == nil {
		return dialect{}.number(v.text(i))
	}
	return v.number(i), true
}

// picked returns a vector of n elements of v. index gives each one's place in v, or -1 for a blank.
func (v vector) picked(name string, n int, index func(i int) int) vector {
	p := vector{name: name, shape: []int{n}, whole: v.whole}
	p.text = func(i int) string {
		if at := index(i); at >= 0 {
			return v.text(at)
		}
		return ""
	}
	if v.number != nil {
		p.number = func(i int) float64 {
			if at := index(i); at >= 0 {
				return v.number(at)
			}
			return math.NaN()
		}
	}
	return p
}

// numbers copies those of a vector that is not text.
func (v vector) numbers() []float64 {
	all := make([]float64, v.size())
	for i := range all {
		all[i] = v.number(i)
	}
	return all
}

func textVector(name string, texts []string) vector {
	return vector{name: name, shape: []int{len(texts)}, text: func(i int) string { return texts[i] }}
}

func numberVector(name string, numbers []float64) vector {
	return vector{name: name, shape: []int{len(numbers)}, number: func(i int) float64 { return numbers[i] }, text: func(i int) string { return spellNumber(numbers[i]) }}
}

func (v vector) texts() []string {
	all := make([]string, v.size())
	for i := range all {
		all[i] = v.text(i)
	}
	return all
}
