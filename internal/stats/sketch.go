package stats

import "math"

// A sketch gives quantiles in bounded memory. It sorts values into 512 cells an
// octave, and keeps each cell's count and extremes. A quantile is then off by less
// than 0.2%, far less where the density is smooth, and not at all where a cell
// holds one value, as on a grid of up to 512 steps.
type sketch []cell

type cell struct {
	_           struct{} `cbor:",toarray"`
	Count       int64
	Least, Most float64
}

// The cells span 2^-84 to 2^44 ms; anything beyond joins the end cell.
const (
	cellShift = 52 - 9
	cellCount = 128 << 9
	firstCell = (1023 - 84) << 9
)

func cellOf(bits uint64) int { return min(max(int(bits>>cellShift)-firstCell, 0), cellCount-1) }

// sketchCells holds bit patterns, which sort as the positive floats do. The least
// is inverted, so that an empty cell is all zeros.
type sketchCells [cellCount]struct{ count, notLeast, most uint64 }

func (m *Meter) sketch(x []float64) sketch {
	if m.cells == nil {
		m.cells = new(sketchCells)
	}
	cells, low, high := m.cells, cellCount, 0
	for _, v := range x {
		bits := math.Float64bits(v)
		i := cellOf(bits)
		c := &cells[uint16(i)]
		c.count, c.notLeast, c.most = c.count+1, max(c.notLeast, ^bits), max(c.most, bits)
		low, high = min(low, i), max(high, i)
	}
	used := cells[low : high+1]
	s := make(sketch, 0, min(len(x), len(used)))
	for _, c := range used {
		if c.count > 0 {
			s = append(s, cell{Count: int64(c.count), Least: math.Float64frombits(^c.notLeast), Most: math.Float64frombits(c.most)})
		}
	}
	clear(used)
	return s
}

// merge returns the sketch of both, and may reuse the memory of s.
func (s sketch) merge(other sketch) sketch {
	index := func(c cell) int { return cellOf(math.Float64bits(c.Least)) }
	var unmatched sketch
	i := 0
	for _, c := range other {
		for i < len(s) && index(s[i]) < index(c) {
			i++
		}
		if i < len(s) && index(s[i]) == index(c) {
			s[i] = cell{Count: s[i].Count + c.Count, Least: min(s[i].Least, c.Least), Most: max(s[i].Most, c.Most)}
		} else {
			unmatched = append(unmatched, c)
		}
	}
	i, s = len(s)-1, append(s, unmatched...)
	for to, j := len(s)-1, len(unmatched)-1; j >= 0; to-- {
		if i >= 0 && s[i].Least > unmatched[j].Least {
			s[to], i = s[i], i-1
		} else {
			s[to], j = unmatched[j], j-1
		}
	}
	return s
}

// ranked returns the value with rank others below it, or NaN if there is none.
func (s sketch) ranked(rank int64) float64 {
	for _, c := range s {
		if rank == c.Count-1 {
			return c.Most
		}
		if rank < c.Count {
			return c.Least + (c.Most-c.Least)*float64(rank)/float64(c.Count-1)
		}
		rank -= c.Count
	}
	return math.NaN()
}

// Quartiles sets the quartile columns for n values, interpolating between ranks
// as numpy and R do by default.
func (r *Result) Quartiles(n int64, ranked func(rank int64) float64) {
	for i, name := range []string{"q25_isi_ms", "median_isi_ms", "q75_isi_ms"} {
		place := (n - 1) * int64(i+1)
		value := ranked(place / 4)
		if part := place % 4; part > 0 {
			value += float64((ranked(place/4+1) - value) * float64(part) / 4)
		}
		r.Set(name, value)
	}
}
