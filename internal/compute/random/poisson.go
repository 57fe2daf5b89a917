package random

import (
	"math"
	"unsafe"

	"spikesweep/internal/compute/portmath"
)

// MostTabledMean is the largest mean of a PoissonTable.
const MostTabledMean = 1e5

// A PoissonTable draws counts of one mean.
type PoissonTable struct {
	mean float64
	// below has the chance of each count from first on, or a smaller one.
	first int
	below []float64
	// guide has the count for each equal part of the chances, or where a part has several, -1 less the first's index.
	guide *[guideSize]float32
	// total is set instead for a small mean, once it is known how many counts are filled at a time.
	total *PoissonTable
}

const (
	guideSize = 1 << 12
	// Below this mean it is quicker to place each event than to look up each count.
	scatteredMean = 1
)

// NewPoissonTable returns the table of a mean up to MostTabledMean.
func NewPoissonTable(mean float64) *PoissonTable {
	if mean < scatteredMean {
		return &PoissonTable{mean: mean}
	}
	return tabulate(mean)
}

func tabulate(mean float64) *PoissonTable {
	reach := int(8*math.Sqrt(mean)) + 12 // beyond which the chances add up to under 1e-14
	t := &PoissonTable{mean: mean, first: max(int(mean)-reach, 0), guide: new([guideSize]float32)}
	t.below = poissonChances(mean, t.first, int(mean)+reach-t.first)
	for i := range t.below[1:] {
		t.below[i+1] += t.below[i]
	}
	t.below[len(t.below)-1] = 2
	i := 0
	for part := range t.guide {
		for t.below[i]*guideSize <= float64(part) {
			i++
		}
		if t.guide[part] = float32(t.first + i); t.below[i]*guideSize < float64(part+1) {
			t.guide[part] = float32(-1 - i)
		}
	}
	return t
}

// poissonChances returns those of n counts from first on, by their ratios from the likeliest.
func poissonChances(mean float64, first, n int) []float64 {
	chances, mode := make([]float64, n), int(mean)-first
	chances[mode] = 1
	for i := mode + 1; i < n; i++ {
		chances[i] = chances[i-1] * mean / float64(first+i)
	}
	for i := mode; i > 0; i-- {
		chances[i-1] = chances[i] * float64(first+i) / mean
	}
	total := 0.0
	for _, chance := range chances {
		total += chance
	}
	for i := range chances {
		chances[i] /= total
	}
	return chances
}

// Fill fills dst, whose length is a power of two from 64 to Block, with counts.
func (t *PoissonTable) Fill(s *Stream, dst []float32) {
	s.work += int64(len(dst))
	g := Small(s.Uint64())
	if t.guide == nil {
		if mean := t.mean * float64(len(dst)); t.total == nil || t.total.mean != mean {
			t.total = tabulate(mean)
		}
		s.scatter(dst, t.total.invert(g.Uniform()))
		return
	}
	// This is inversion with a guide table (Chen & Asau 1974).
	guide := t.guide
	for i, bits := range unsafe.Slice((*uint16)(unsafe.Pointer(&s.shorts(len(dst))[0])), len(dst)) {
		count := guide[bits%guideSize]
		if count < 0 {
			count = t.search(int(-1-count), (float64(bits%guideSize)+g.Uniform())/guideSize)
		}
		dst[i] = count
	}
}

func (t *PoissonTable) invert(chance float64) int {
	count := t.guide[int(chance*guideSize)]
	if count < 0 {
		count = t.search(int(-1-count), chance)
	}
	return int(count)
}

func (t *PoissonTable) search(from int, chance float64) float32 {
	for t.below[from] <= chance {
		from++
	}
	return float32(t.first + from)
}

// scatter counts so many events into places of equal chance. A Poisson total makes the counts independent.
func (s *Stream) scatter(dst []float32, events int) {
	clear(dst)
	last := uint64(len(dst) - 1)
	for _ = dst[last]; events > 0; events -= Block {
		n := min(events, Block)
		words := s.shorts(n)
		for _, w := range words[:n/4] {
			dst[w&last]++
			dst[w>>16&last]++
			dst[w>>32&last]++
			dst[w>>48&last]++
		}
		for i := range n % 4 {
			dst[words[n/4]>>(16*i)&last]++
		}
	}
}

// shorts returns up to Block random numbers of 16 bits, four in a word.
func (s *Stream) shorts(n int) []uint64 {
	words := s.buffer.shorts[:(n+63)/64*16]
	s.Words(words)
	return words
}

// Events returns how many events of a Poisson process of rate 1 have come in a time that began
// with one, and the wait from its end to the next.
func (g *Small) Events(time float64) (count, wait float64) {
	const oneByOne = 16
	if time > oneByOne {
		return 1 + g.poisson(time), g.Exponential()
	}
	for wait = -time; wait < 0; wait += g.Exponential() {
		count++
	}
	return count, wait
}

// poisson is the transformed rejection of Hörmann (1993), for a mean of 10 or more.
func (g *Small) poisson(mean float64) float64 {
	b := 0.931 + float64(2.53*math.Sqrt(mean))
	a, height, squeeze := float64(0.02483*b)-0.059, 1.1239+1.1328/(b-3.4), 0.9277-3.6224/(b-2)
	for {
		u, v := g.Uniform()-0.5, g.Uniform()
		edge := 0.5 - math.Abs(u)
		k := math.Floor(float64((2*a/edge+b)*u) + mean + 0.43)
		switch {
		case edge >= 0.07 && v <= squeeze:
			return k
		case k < 0 || edge < 0.013 && v > edge:
		case portmath.Log(v*height/(a/(edge*edge)+b)) <= float64(k*portmath.Log(mean))-mean-logFactorial(k):
			return k
		}
	}
}

// logFactorial is Stirling's series, and within 1e-10.
func logFactorial(k float64) float64 {
	product := 1.0
	for k++; k < 10; k++ {
		product *= k
	}
	correction := (1.0/12 - (1.0/360-1/(1260*k*k))/(k*k)) / k
	return float64((k-0.5)*portmath.Log(k)) - k + portmath.Log(math.Sqrt(2*math.Pi)/product) + correction
}
