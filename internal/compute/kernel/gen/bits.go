package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// sfc is kernel.Bits or kernel.NoiseBits, held in registers.
type sfc struct {
	home       Mem
	pitch      int // of the fields, in bytes
	wide       bool
	a, b, c, n Register
}

func loadSFC(pitch int, wide bool) sfc {
	g := pointer("state")
	return sfc{g, pitch, wide, load(g), load(g.Offset(pitch)), load(g.Offset(2 * pitch)), load(g.Offset(3 * pitch))}
}

func (g sfc) next() Register {
	into := func(to Register, instruction func(...Op), a Register, b Op) { emit(func() { instruction(b, a, to) }) }
	word := op(VPADDQ, op(VPADDQ, g.a, g.n), g.b)
	into(g.n, VPADDQ, g.n, u64(1))
	into(g.a, VXORPS, g.b, op(VPSRLQ, g.b, U8(11)))
	into(g.b, VPADDQ, g.c, op(VPSLLQ, g.c, U8(3)))
	if g.wide {
		into(g.c, VPADDQ, word, op(VPROLQ, g.c, U8(24)))
	} else {
		rotateLeft24 := pattern(0x0403020100070605, 0x0c0b0a09080f0e0d)
		into(g.c, VPADDQ, word, op(VPSHUFB, g.c, rotateLeft24))
	}
	return word
}

func (g sfc) store() {
	for i, r := range []Register{g.a, g.b, g.c, g.n} {
		VMOVUPS(r, g.home.Offset(g.pitch*i))
	}
}

func words() {
	function("wordsAVX2", "(state *[4]uint64, dst []uint64)")
	g, dst := loadSFC(32, false), base("dst")
	loop("words", length("dst"), 16, func(i Register) {
		for v := range 4 {
			VMOVUPS(g.next(), dst.Idx(i, 8).Offset(32*v))
		}
	})
	g.store()
	finish()
}

func uniforms() {
	function("uniformsAVX2", "(state *[4]uint64, dst []float64)")
	g, dst := loadSFC(32, false), base("dst")
	loop("words", length("dst"), 4, func(i Register) {
		oneToTwo := op(VORPS, op(VPSRLQ, g.next(), U8(12)), f64(1))
		VMOVUPD(op(VSUBPD, oneToTwo, f64(1-0x1p-53)), dst.Idx(i, 8))
	})
	g.store()
	finish()
}

// lead is kernel's.
const lead = 128

// invert works on words that are already in dst, as the chain from generator to polynomial is too long for the
// processor to overlap its rounds. If it draws, it fills in the generator's waits: it writes the words that are lead ahead.
func invert(name string, wide, draws bool) {
	function(name, "(t *[7][8]float32, dst []float32, beyond []uint64"+map[bool]string{true: ", state *[4]uint64"}[draws]+")")
	var g sfc
	if draws {
		g = loadSFC(32, false)
	}
	table, dst, beyond, width := pointer("t"), base("dst"), base("beyond"), 8
	word := func(v uint32) Op { return u32(v) }
	var c [7]Register
	var columns Register // of the octave that has each number of leading zeros
	if wide {
		defer useVectors(ZMM)()
		width = 16
		word = func(v uint32) Op { return spread32(u32(v)) }
		columns = vector()
		VPMOVZXBD(u64(0x0700010203040506), columns)
	}
	for power := range c {
		if c[power] = vector(); wide {
			VBROADCASTF32X8(table.Offset(32*power), c[power])
			VPERMPS(c[power], columns, c[power])
		} else {
			VMOVUPS(table.Offset(32*power), c[power])
		}
	}
	octaveBits, placeBits, signBit := word(0xff<<23), word(1<<23-1), word(1<<31)
	one, middle := word(math.Float32bits(1)), word(math.Float32bits(1.5))
	convert := func(at, marks Mem) {
		w := load(at)
		prefix := op(VANDPS, w, octaveBits)
		var octave, x Register
		if wide {
			emit(func() {
				none := K()
				VPTESTNMD(prefix, prefix, none)
				KMOVW(none, marks)
			})
			octave, x = unary(VPLZCNTD, prefix), op(VSUBPS, logic(0xea, load(at), placeBits, one), middle) // a&b | c
		} else {
			exponent, less := unary(VCVTDQ2PS, prefix), op(VPSUBD, prefix, u32(1))
			emit(func() {
				bits := GP32()
				VMOVMSKPS(less, bits)
				MOVB(bits.As8(), marks)
			})
			octave, x = op(VPSRLD, exponent, U8(23)), op(VSUBPS, op(VORPS, op(VANDPS, w, placeBits), one), middle)
		}
		xx := op(VMULPS, x, x)
		everyOther := func(top int) Register {
			sum := op(VPERMPS, octave, c[top])
			for power := top - 2; power >= 0; power -= 2 {
				sum = op(VADDPS, op(VMULPS, sum, xx), op(VPERMPS, octave, c[power]))
			}
			return sum
		}
		odd := op(VMULPS, everyOther(5), x)
		z := op(VADDPS, everyOther(6), odd)
		if wide {
			store(logic(0x78, z, w, signBit), at) // a ^ b&c
		} else {
			store(op(VXORPS, z, op(VANDPS, w, signBit)), at)
		}
	}
	together := 1 // AVX2 has too few registers for more
	if wide {
		together = 2
	}
	loop("invert", length("dst"), uint32(together*width), func(i Register) {
		bodies := together
		if draws {
			bodies++
		}
		interleave(bodies, func(v int) {
			if v < together {
				convert(dst.Idx(i, 4).Offset(4*width*v), beyond.Offset(width/8*v))
				return
			}
			defer useVectors(YMM)()
			for part := range together * width / 8 {
				store(g.next(), dst.Idx(i, 4).Offset(4*lead+32*part))
			}
		})
		ADDQ(U8(together*width/8), beyond.Base)
	})
	if draws {
		g.store()
	}
	finish()
}

// logic overwrites a with the function of three bits that has a table of truth.
func logic(table uint8, a Register, b, c Op) Register {
	emit(func() { VPTERNLOGD(U8(table), c, b, a) })
	return a
}
