package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// sfc is kernel.Bits, held in registers.
type sfc struct {
	home       Mem
	a, b, c, n Register
}

func loadSFC() sfc {
	g := pointer("state")
	return sfc{g, load(g), load(g.Offset(32)), load(g.Offset(64)), load(g.Offset(96))}
}

func (g sfc) next() Register {
	word := op(VPADDQ, op(VPADDQ, g.a, g.n), g.b)
	VPADDQ(u64(1), g.n, g.n)
	VPXOR(op(VPSRLQ, g.b, U8(11)), g.b, g.a)
	VPADDQ(op(VPSLLQ, g.c, U8(3)), g.c, g.b)
	rotateLeft24 := pattern(0x0403020100070605, 0x0c0b0a09080f0e0d)
	VPADDQ(op(VPSHUFB, g.c, rotateLeft24), word, g.c)
	return word
}

func (g sfc) store() {
	for i, r := range []Register{g.a, g.b, g.c, g.n} {
		VMOVUPS(r, g.home.Offset(32*i))
	}
}

func words() {
	function("wordsAVX2", "(state *[4]uint64, dst []uint64)")
	g, dst := loadSFC(), base("dst")
	loop("words", length("dst"), 4, func(i Register) { VMOVUPS(g.next(), dst.Idx(i, 8)) })
	g.store()
	finish()
}

func uniforms() {
	function("uniformsAVX2", "(state *[4]uint64, dst []float64)")
	g, dst := loadSFC(), base("dst")
	loop("words", length("dst"), 4, func(i Register) {
		oneToTwo := op(VORPS, op(VPSRLQ, g.next(), U8(12)), f64(1))
		VMOVUPD(op(VSUBPD, oneToTwo, f64(1-0x1p-53)), dst.Idx(i, 8))
	})
	g.store()
	finish()
}

// normals makes two passes over dst. In one loop, the chain from generator to
// polynomial is too long for the processor to overlap its rounds.
func normals() {
	function("normalsAVX2", "(state *[4]uint64, t *[7][8]float32, dst []float32, beyond []uint64)")
	g, dst, n := loadSFC(), base("dst"), length("dst")
	loop("words", n, 16, func(i Register) {
		for half := range 2 {
			VMOVUPS(g.next(), dst.Idx(i, 4).Offset(32*half))
		}
	})
	g.store()

	table, beyond := pointer("t"), base("beyond")
	var c [7]Register
	for power := range c {
		c[power] = load(table.Offset(32 * power))
	}
	loop("invert", n, 8, func(i Register) {
		w := load(dst.Idx(i, 4))
		prefix, exponent, bits := op(VANDPS, w, u32(0xff<<23)), YMM(), GP32()
		VCVTDQ2PS(prefix, exponent)
		VMOVMSKPS(op(VPSUBD, prefix, u32(1)), bits)
		MOVB(bits.As8(), beyond)
		INCQ(beyond.Base)

		octave := op(VPSRLD, exponent, U8(23))
		x := op(VSUBPS, op(VORPS, op(VANDPS, w, u32(1<<23-1)), f32(1)), f32(1.5))
		xx := op(VMULPS, x, x)
		everyOther := func(top int) Register {
			sum := op(VPERMPS, octave, c[top])
			for power := top - 2; power >= 0; power -= 2 {
				sum = op(VADDPS, op(VMULPS, sum, xx), op(VPERMPS, octave, c[power]))
			}
			return sum
		}
		z := op(VADDPS, everyOther(6), op(VMULPS, everyOther(5), x))
		VMOVUPS(op(VXORPS, z, op(VANDPS, w, u32(1<<31))), dst.Idx(i, 4))
	})
	finish()
}
