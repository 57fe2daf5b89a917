package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
	"gonum.org/v1/gonum/integrate/quad"
)

// noise is for eight generators if wide, and otherwise for four of them and half of each run of 16 normals.
func noise(name string, wide bool) {
	function(name, "(state *uint64, dst *float32, rows int) (far uint64)")
	// Registers have room for only some of the constants, and only if wide.
	held := func(m Mem) Op { return m }
	if wide {
		defer useVectors(ZMM)()
		held = func(m Mem) Op { return load(m) }
	}
	g, dst, longest := loadSFC(64, wide), pointer("dst"), zeroVector()
	log, sine, cosine := noiseSeries()
	var logs, sines, cosines []Op
	for _, c := range log {
		logs = append(logs, held(f32(c)))
	}
	for i := range sine {
		sines, cosines = append(sines, held(f32(sine[i]))), append(cosines, held(f32(cosine[i])))
	}
	signBit, angleBits, angleBase, angleMiddle := u32(1<<31), held(u32(0xffff)), f32(128), f32(128.5)

	// split returns the mantissa of a float, and the series' first term less its exponent.
	split := func(f Register) (mantissa, first Register) {
		if wide {
			return unary(func(o ...Op) { VGETMANTPS(U8(4), o[0], o[1]) }, f), op(VSUBPS, logs[0].(Register), unary(VGETEXPPS, f))
		}
		exponent := unary(VCVTDQ2PS, op(VPSRLD, op(VANDPS, f, u32(0xff<<23)), U8(23)))
		return op(VORPS, op(VANDPS, f, u32(1<<23-1)), f32(1)), op(VSUBPS, load(f32(log[0])), op(VSUBPS, exponent, f32(127)))
	}
	pair := func(own, other Register, at Mem) {
		mantissa, first := split(unary(VCVTDQ2PS, own))
		radius := unary(VSQRTPS, horner(mantissa, append([]Op{first}, logs[1:]...)))
		emit(func() { VMAXPS(radius, longest, longest) })
		var r, x Register
		if wide {
			r, x = logic(0x78, radius, own, signBit), logic(0xea, unary(VMOVUPS, other), angleBits, angleBase) // a ^ b&c, and a&b | c
		} else {
			r, x = op(VXORPS, radius, op(VANDPS, own, signBit)), unary(func(o ...Op) { VPBLENDW(U8(0xaa), angleBase, o[0], o[1]) }, other)
		}
		x = op(VSUBPS, x, angleMiddle)
		t := op(VMULPS, x, x)
		store(op(VMULPS, op(VMULPS, horner(t, sines), x), r), at)
		store(op(VMULPS, horner(t, cosines), r), at.Offset(64))
	}
	loop("rows", Load(Param("rows"), GP64()), 1, func(Register) {
		words := [2]Register{g.next(), g.next()}
		interleave(2, func(i int) { pair(words[i], words[1-i], dst.Offset(128*i)) })
		ADDQ(U32(row32), dst.Base)
	})
	g.store()
	const nearlyFar = 3.98
	far := GP64()
	if wide {
		marks := K()
		VCMPPS(U8(greaterOrEqual), f32(nearlyFar), longest, marks)
		KMOVW(marks, far.As32())
	} else {
		far = compare(VCMPPS, VMOVMSKPS, greaterOrEqual, longest, f32(nearlyFar))
	}
	Store(far, Return("far"))
	finish()
}

func unary(instruction func(...Op), a Op) Register {
	v := vector()
	emit(func() { instruction(a, v) })
	return v
}

// horner returns a polynomial of x, whose lowest power comes first.
func horner(x Register, c []Op) Register {
	sum := unary(VMOVUPS, c[len(c)-1])
	for i := len(c) - 2; i >= 0; i-- {
		emit(func() { VFMADD213PS(c[i], x, sum) })
	}
	return sum
}

// noiseSeries returns 31 - log2(m) for m from 1 to 2, and sin(πx)/x and cos(πx) in x², for x within 1/2.
// Those two are scaled so that the normals have a variance of 1.
func noiseSeries() (log, sine, cosine []float32) {
	// At Lobatto's nodes the errors have a mean of 0, and vanish at the ends.
	inner, outer := math.Sqrt(1.0/3-2*math.Sqrt(7)/21)/2, math.Sqrt(1.0/3+2*math.Sqrt(7)/21)/2
	log = interpolateAt(func(m float64) float64 { return 31 - math.Log2(m) }, 1, 1.5-outer, 1.5-inner, 1.5+inner, 1.5+outer, 2)
	for value(log, 1) < 31+1e-6 || value(log, 2) < 30+1e-6 { // lest rounding make a square negative
		log[0] = math.Nextafter32(log[0], 100)
	}
	square := mean(func(x float64) float64 { return value(log, 1+x) }) - 29 // the exponent's mean is 29
	scaled := func(f func(x float64) float64, power float64, nodes ...float64) []float32 {
		fit := func(scale float64) []float32 {
			return interpolateAt(func(t float64) float64 { return scale * f(math.Sqrt(t)) }, nodes...)
		}
		plain := fit(1)
		return fit(1 / math.Sqrt(square*mean(func(x float64) float64 { return math.Pow(value(plain, x*x/4)*math.Pow(x/2, power), 2) })))
	}
	// The cosine's nodes lean towards 0, where it is large and so shapes the tails.
	return log, scaled(func(x float64) float64 { return math.Sin(math.Pi*x) / x }, 1, 0.01, 0.08, 0.17, 0.24),
		scaled(func(x float64) float64 { return math.Cos(math.Pi * x) }, 0, 0.0025, 0.055, 0.15, 0.2375)
}

func value(c []float32, x float64) (sum float64) {
	for power, coefficient := range c {
		sum += float64(coefficient) * math.Pow(x, float64(power))
	}
	return sum
}

// mean is that of a polynomial between 0 and 1.
func mean(f func(float64) float64) float64 { return quad.Fixed(f, 0, 1, 16, nil, 0) }
