package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"spikesweep/internal/repro"
)

// elementary emits a function of package repro over whole vectors, as far as the
// first that holds an argument outside [low, high].
func elementary(name string, low, high float64, body func(x Register) Register) {
	function(name, "(dst, x []float64) (done int)")
	dst, src, n, i := base("dst"), base("x"), length("x"), zero()
	ANDQ(I8(-4), n)
	Label("next")
	CMPQ(i, n)
	JGE(LabelRef("done"))
	x := load(src.Idx(i, 8))
	inside := compare(VCMPPD, VMOVMSKPD, greaterOrEqual, x, f64(low))
	ANDQ(compare(VCMPPD, VMOVMSKPD, lessOrEqual, x, f64(high)), inside)
	CMPQ(inside, U8(15))
	JNE(LabelRef("done"))
	VMOVUPD(body(x), dst.Idx(i, 8))
	ADDQ(U8(4), i)
	JMP(LabelRef("next"))
	Label("done")
	Store(i, Return("done"))
	finish()
}

func series(c []float64, x Register) Register {
	xx := op(VMULPD, x, x)
	pair := func(i int) Register { return op(VADDPD, op(VMULPD, x, f64(c[i+1])), f64(c[i])) }
	sum := pair(len(c) - 2)
	for i := len(c) - 4; i >= 0; i -= 2 {
		sum = op(VADDPD, op(VMULPD, sum, xx), pair(i))
	}
	return sum
}

func logarithm() {
	elementary("logAVX2", 0x1p-1022, math.MaxFloat64, func(x Register) Register {
		bits := op(VPADDQ, x, u64(1023<<52-repro.SqrtHalfBits))
		// AVX2 cannot convert an int64, so the biased exponent goes into the mantissa of 2^52.
		k := op(VSUBPD, op(VORPS, op(VPSRLQ, bits, U8(52)), f64(0x1p52)), f64(0x1p52+1023))
		m := op(VPADDQ, op(VANDPS, bits, u64(1<<52-1)), u64(repro.SqrtHalfBits))
		s := op(VDIVPD, op(VSUBPD, m, f64(1)), op(VADDPD, m, f64(1)))
		return op(VADDPD, op(VMULPD, s, series(repro.LogSeries[:], op(VMULPD, s, s))), op(VMULPD, k, f64(math.Ln2)))
	})
}

func exponential() {
	elementary("expAVX2", -repro.ExpRange, repro.ExpRange, func(x Register) Register {
		shifted := op(VADDPD, op(VMULPD, x, f64(math.Log2E)), f64(repro.Rounder))
		k := op(VSUBPD, shifted, f64(repro.Rounder))
		r := op(VSUBPD, op(VSUBPD, x, op(VMULPD, k, f64(repro.Ln2Hi))), op(VMULPD, k, f64(repro.Ln2Lo)))
		y := op(VADDPD, op(VMULPD, r, series(repro.ExpSeries[:], r)), f64(1))
		return op(VPADDQ, y, op(VPSLLQ, shifted, U8(52)))
	})
}

// wave emits sin(x + lead·π).
func wave(name string, lead float64) {
	elementary(name, -repro.SinRange, repro.SinRange, func(x Register) Register {
		shifted := op(VADDPD, op(VADDPD, op(VMULPD, x, f64(1/math.Pi)), f64(lead)), f64(repro.Rounder))
		k, r := op(VSUBPD, op(VSUBPD, shifted, f64(repro.Rounder)), f64(lead)), x
		for _, part := range []float64{repro.PiHi, repro.PiMid, repro.PiLo} {
			r = op(VSUBPD, r, op(VMULPD, k, f64(part)))
		}
		return op(VXORPD, op(VMULPD, r, series(repro.SinSeries[:], op(VMULPD, r, r))), op(VPSLLQ, shifted, U8(63)))
	})
}
