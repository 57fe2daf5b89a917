package kernel

import (
	"math"
	"math/bits"
	"unsafe"
)

// Bits is four SFC64 generators (Doty-Humphrey, PractRand) side by side. Word i
// of its output comes from generator i mod 4. The counter N gives each a period
// of at least 2^64.
type Bits struct{ A, B, C, N [4]uint64 }

// Words fills dst, whose length is a multiple of 16, with raw output. The kernels
// below turn these same words into variates.
func (k Set) Words(g *Bits, dst []uint64) {
	if k.avx2 {
		wordsAVX2(&g.A, dst)
		return
	}
	if k.neon {
		wordsNEON(&g.A, dst)
		return
	}
	for lane := range 4 {
		a, b, c, n := g.A[lane], g.B[lane], g.C[lane], g.N[lane]
		for i := lane; i < len(dst); i += 4 {
			word := a + b + n
			a, b, c, n = b^b>>11, c+c<<3, bits.RotateLeft64(c, 24)+word, n+1
			dst[i] = word
		}
		g.A[lane], g.B[lane], g.C[lane], g.N[lane] = a, b, c, n
	}
}

// Uniforms fills dst, whose length is a multiple of 32, with odd multiples of
// 2^-53: neither 0 nor 1 occurs.
func (k Set) Uniforms(g *Bits, dst []float64) {
	if k.avx2 {
		uniformsAVX2(&g.A, dst)
		return
	}
	var words [32]uint64
	for ; len(dst) > 0; dst = dst[len(words):] {
		k.Words(g, words[:])
		for i, word := range words {
			dst[i] = math.Float64frombits(word>>12|0x3ff<<52) - (1 - 0x1p-53)
		}
	}
}

// Octaves holds the normal quantile function over eight octaves of the two-sided
// tail probability, as a polynomial of degree 6 in each.
type Octaves struct {
	byPower  [7][8]float32   // as the vector kernel loads them
	byPrefix [512][8]float32 // signed, for each value of the top nine bits
}

func newOctaves(byPower [7][8]float32) *Octaves {
	t := &Octaves{byPower: byPower}
	for prefix := range 256 {
		octave := max(bits.Len(uint(prefix))-1, 0)
		for power, row := range byPower {
			c := row[(octave+firstColumn)%8]
			t.byPrefix[prefix][power], t.byPrefix[256+prefix][power] = c, -c
		}
	}
	return t
}

// firstColumn is the column of the lowest octave: the vector kernel finds an
// octave as the exponent of a float, 150 to 157, modulo 8.
const firstColumn = 150 % 8

// lead is by how many normals the generator runs ahead of their inversion, where one loop does both.
const lead = 128

// Normals fills dst, whose length is a multiple of 64, with normal variates by
// inversion, one from each half of a word: a sign bit, 8 bits whose leading zeros
// pick the octave, and 23 for the place within it. It is within 1.5e-6 of the exact
// quantile. When the 8 bits are all zero the variate lies beyond the table: its bit
// is set in beyond, and the caller must replace it with one from the tail.
func (k Set) Normals(g *Bits, t *Octaves, dst []float32, beyond []uint64) {
	beyond = beyond[:len(dst)/64]
	if !k.Portable() {
		early := 0 // are inverted while later words are drawn
		if k.avx512 {
			early = max(len(dst)-lead, 0)
		}
		k.Words(g, unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(dst))), (len(dst)-early)/2))
		switch {
		case k.neon:
			invertNEON(&t.byPower, dst, beyond)
		case k.avx512:
			invertAndDrawAVX512(&t.byPower, dst[:early], beyond, &g.A)
			invertAVX512(&t.byPower, dst[early:], beyond[early/64:])
		default:
			invertAVX2(&t.byPower, dst, beyond)
		}
		return
	}
	var words [32]uint64
	for block := range beyond {
		k.Words(g, words[:])
		beyond[block] = t.invert(&words, (*[64]float32)(dst[64*block:]))
	}
}

func (t *Octaves) invert(words *[32]uint64, dst *[64]float32) (beyond uint64) {
	const octaveBits = 0xff << 23
	_, _ = t.byPrefix[0], dst[0]
	for i, word := range words {
		low, high := uint32(word), uint32(word>>32)
		dst[2*i], dst[2*i+1] = quantile(&t.byPrefix[low>>23], place(low)), quantile(&t.byPrefix[high>>23], place(high))
		if low&octaveBits == 0 {
			beyond |= 1 << (2 * i)
		}
		if high&octaveBits == 0 {
			beyond |= 2 << (2 * i)
		}
	}
	return beyond
}

// place spreads the low 23 bits of w over [-1/2, 1/2).
func place(w uint32) float32 { return math.Float32frombits(w&(1<<23-1)|127<<23) - 1.5 }

func quantile(c *[8]float32, x float32) float32 {
	xx := x * x
	return float32((float32((float32(c[6]*xx)+c[4])*xx)+c[2])*xx) + c[0] +
		float32((float32((float32(c[5]*xx)+c[3])*xx)+c[1])*x)
}
