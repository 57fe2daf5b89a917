package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// Sizes in bytes of a row of kernel.MaxLanes.
const row32, row64 = 64 * 4, 64 * 8

func relax() {
	function("relaxAVX2", "(x, z []float32, decay, limit float32, reached []byte)")
	x, z, reached := base("x"), base("z"), base("reached")
	decay, limit := spread32(Load(Param("decay"), XMM())), spread32(Load(Param("limit"), XMM()))
	loop("lanes", length("x"), 8, func(i Register) {
		v := load(x.Idx(i, 4))
		v = op(VADDPS, v, op(VSUBPS, load(z.Idx(i, 4)), op(VMULPS, decay, v)))
		VMOVUPS(v, x.Idx(i, 4))
		MOVB(compare(VCMPPS, VMOVMSKPS, greaterOrEqual, v, limit).As8(), reached)
		INCQ(reached.Base)
	})
	finish()
}

// untilFired emits the loop over the rows of the float32 slice named input. body
// steps the 8 lanes from i and returns a bit for each that fired; after runs at the
// end of each row.
func untilFired(input string, body func(row Mem, i Register) Register, after func(lanes Register)) {
	lanes, row, left := Load(Param("lanes"), GP64()), base(input), length(input)
	steps, fired := zero(), zero()
	Label("rows")
	SUBQ(lanes, left)
	JL(LabelRef("done"))
	i := GP64()
	MOVQ(lanes, i)
	Label("lanes")
	SUBQ(U8(8), i)
	bits := body(row, i)
	SHLQ(U8(8), fired)
	ORQ(bits, fired)
	TESTQ(i, i)
	JNZ(LabelRef("lanes"))
	LEAQ(row.Idx(lanes, 4), row.Base)
	after(lanes)
	INCQ(steps)
	TESTQ(fired, fired)
	JZ(LabelRef("rows"))
	Label("done")
	Store(steps, Return("steps"))
	Store(fired, Return("fired"))
	finish()
}

func recovery(name string, atOnce bool) {
	function(name, "(r *[64]float32, lanes int, z []float32) (steps int, fired uint64)")
	r := pointer("r")
	field := func(n int) Register { return spread32(r.Offset(3*row32 + 4*n)) }
	gain, noiseDecay, afterDecay, growth, margin := field(0), field(1), field(2), field(3), field(4)
	one, floor := load(f32(1)), load(f32(-0x1p-80))
	needed := op(VXORPS, margin, u32(1<<31))
	untilFired("z", func(z Mem, i Register) Register {
		noise, after, ready := r.Idx(i, 4), r.Idx(i, 4).Offset(row32), r.Idx(i, 4).Offset(2*row32)
		x, p := load(noise), load(after)
		x = op(VADDPS, x, op(VSUBPS, op(VMULPS, gain, z.Idx(i, 4)), op(VMULPS, noiseDecay, x)))
		VMOVUPS(x, noise)
		VMOVUPS(op(VADDPS, p, op(VSUBPS, floor, op(VMULPS, afterDecay, p))), after)
		if atOnce {
			return compare(VCMPPS, VMOVMSKPS, greaterOrEqual, op(VADDPS, x, p), needed)
		}
		g := load(ready)
		VMOVUPS(op(VADDPS, g, op(VMULPS, growth, op(VADDPS, g, one))), ready)
		return compare(VCMPPS, VMOVMSKPS, greaterOrEqual, op(VMULPS, op(VADDPS, op(VADDPS, x, p), margin), g), one)
	}, func(Register) {})
}

func integrate(name string, bridge bool) {
	logs := ""
	if bridge {
		logs = ", logU []float64"
	}
	function(name, "(c *[64]float64, lanes int, input []float32"+logs+") (steps int, fired uint64)")
	c := pointer("c")
	field := func(n int) Register { return spread64(c.Offset(row64 + 8*n)) }
	keep, shift, variance := field(0), field(1), field(2)
	var logU Mem
	if bridge {
		logU = base("logU")
	}
	untilFired("input", func(input Mem, i Register) Register {
		var bits [2]GPVirtual
		for half := range bits {
			gap, in := c.Idx(i, 8).Offset(32*half), YMM()
			VCVTPS2PD(input.Idx(i, 4).Offset(16*half), in)
			before := load(gap)
			after := op(VADDPD, op(VMULPD, keep, before), op(VSUBPD, shift, in))
			VMOVUPD(after, gap)
			bits[half] = GP64()
			VMOVMSKPD(after, bits[half].As32()) // the signs
			if bridge {
				bound := op(VMULPD, variance, logU.Idx(i, 8).Offset(32*half))
				ORQ(compare(VCMPPD, VMOVMSKPD, lessOrEqual, op(VMULPD, before, after), bound), bits[half])
			}
		}
		SHLQ(U8(4), bits[1])
		ORQ(bits[1], bits[0])
		return bits[0]
	}, func(lanes Register) {
		if bridge {
			LEAQ(logU.Idx(lanes, 8), logU.Base)
		}
	})
}

func oscillate() {
	function("oscillateAVX2", "(o *[64]float32, lanes int, phase, input, jitter []float32)")
	o, lanes := pointer("o"), Load(Param("lanes"), GP64())
	phase, input, z := base("phase"), base("input"), base("jitter")
	field := func(n int) Register { return spread32(o.Offset(3*row32 + 4*n)) }
	jitterGain, jitterDecay, noiseGain, startWeight, endWeight := field(0), field(1), field(2), field(3), field(4)
	loop("rows", length("phase"), 1, func(row Register) {
		common := spread32(phase.Idx(row, 4))
		loop("lanes", lanes, 8, func(i Register) {
			offset, jitter, last := o.Idx(i, 4), o.Idx(i, 4).Offset(row32), o.Idx(i, 4).Offset(2*row32)
			j := load(jitter)
			j = op(VADDPS, j, op(VSUBPS, op(VMULPS, jitterGain, z.Idx(i, 4)), op(VMULPS, jitterDecay, j)))
			VMOVUPS(j, jitter)
			sine := sinTurns(op(VADDPS, j, op(VADDPS, common, offset)))
			sum := op(VADDPS, op(VMULPS, noiseGain, input.Idx(i, 4)), op(VMULPS, startWeight, last))
			VMOVUPS(op(VADDPS, sum, op(VMULPS, endWeight, sine)), input.Idx(i, 4))
			VMOVUPS(sine, last)
		})
		LEAQ(input.Idx(lanes, 4), input.Base)
		LEAQ(z.Idx(lanes, 4), z.Base)
	})
	finish()
}

func sinTurns(t Register) Register {
	rounder, c := f32(3<<22), sineSeries()
	t = op(VSUBPS, t, op(VSUBPS, op(VADDPS, t, rounder), rounder))
	u := op(VMULPS, t, t)
	uu := op(VMULPS, u, u)
	pair := func(power int) Register { return op(VADDPS, op(VMULPS, u, f32(c[power+1])), f32(c[power])) }
	y := op(VADDPS, op(VMULPS, pair(4), uu), pair(2))
	y = op(VADDPS, op(VMULPS, y, uu), pair(0))
	return op(VMULPS, y, op(VMULPS, t, op(VSUBPS, load(f32(0.25)), u)))
}

// relaxWide takes 32 lanes at a time, and what is left by 8.
func relaxWide() {
	function("relaxAVX512", "(x, z []float32, decay, limit float32, reached []byte)")
	defer useVectors(ZMM)()
	x, z, reached, lanes := base("x"), base("z"), base("reached"), length("x")
	decay, limit := spread32(Load(Param("decay"), XMM())), spread32(Load(Param("limit"), XMM()))
	step := func(i Register, offset int, decay, limit Register) Register {
		v, bits := load(x.Idx(i, 4).Offset(offset)), K()
		v = op(VADDPS, v, op(VSUBPS, load(z.Idx(i, 4).Offset(offset)), op(VMULPS, decay, v)))
		VMOVUPS(v, x.Idx(i, 4).Offset(offset))
		VCMPPS(U8(greaterOrEqual), limit, v, bits)
		return bits
	}
	whole := GP64()
	MOVQ(lanes, whole)
	ANDQ(I8(-32), whole)
	loop("lanes", whole, 32, func(i Register) {
		low, high := step(i, 0, decay, limit), step(i, 64, decay, limit)
		KUNPCKWD(low, high, low)
		KMOVD(low, reached)
		ADDQ(U8(4), reached.Base)
	})
	LEAQ(x.Idx(whole, 4), x.Base)
	LEAQ(z.Idx(whole, 4), z.Base)
	SUBQ(whole, lanes)
	vector = YMM
	loop("rest", lanes, 8, func(i Register) {
		KMOVB(step(i, 0, decay.(VecVirtual).AsY(), limit.(VecVirtual).AsY()), reached)
		INCQ(reached.Base)
	})
	finish()
}
