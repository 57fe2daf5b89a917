package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// rowKernel emits one kernel.Op. body is given the operands, and the first so many
// constants with k3 after them.
func rowKernel(name string, constants int, body func(a, b, c Mem, k []Register) Register) {
	function(name+"AVX2", "(dst, a, b, c *[64]float64, k *[4]float64, lanes int)")
	dst, a, b, c := pointer("dst"), pointer("a"), pointer("b"), pointer("c")
	var k []Register
	if constants > 0 {
		table := pointer("k")
		for i := range constants {
			k = append(k, spread64(table.Offset(8*i)))
		}
		k = append(k, spread64(table.Offset(8*3)))
	}
	loop("lanes", Load(Param("lanes"), GP64()), 8, func(i Register) {
		for half := range 2 {
			at := func(row Mem) Mem { return row.Idx(i, 8).Offset(32 * half) }
			VMOVUPD(body(at(a), at(b), at(c), k), at(dst))
		}
	})
	finish()
}

// holds returns all ones in the lanes where the predicate does.
func holds(predicate uint8, a Register, b Op) Register {
	v := YMM()
	VCMPPD(U8(predicate), b, a, v)
	return v
}

func rowKernels() {
	for i, name := range []string{"affine1", "affine2", "affine3"} {
		rowKernel(name, i+1, func(a, b, c Mem, k []Register) Register {
			sum := k[i+1]
			for j, term := range []Mem{a, b, c}[:i+1] {
				sum = op(VADDPD, op(VMULPD, k[j], term), sum)
			}
			return sum
		})
	}
	binary := func(name string, f func(a Register, b Mem) Register) {
		rowKernel(name, 0, func(a, b, _ Mem, _ []Register) Register { return f(load(a), b) })
	}
	binary("multiply", func(a Register, b Mem) Register { return op(VMULPD, a, b) })
	binary("divide", func(a Register, b Mem) Register { return op(VDIVPD, a, b) })
	binary("minimum", func(a Register, b Mem) Register { return op(VORPD, op(VMINPD, a, b), holds(unordered, a, b)) })
	binary("maximum", func(a Register, b Mem) Register { return op(VORPD, op(VMAXPD, a, b), holds(unordered, a, b)) })
	for i, name := range []string{"less", "lessOrEqual", "equal"} {
		predicate := []uint8{less, lessOrEqual, equal}[i]
		binary(name, func(a Register, b Mem) Register { return op(VANDPD, holds(predicate, a, b), f64(1)) })
	}
	binary("absolute", func(a Register, _ Mem) Register { return op(VANDPD, a, u64(1<<63-1)) })
	binary("squareRoot", func(a Register, _ Mem) Register {
		VSQRTPD(a, a)
		return a
	})
	rowKernel("select", 0, func(a, b, c Mem, _ []Register) Register {
		v := YMM()
		VBLENDVPD(holds(equal, load(c), f64(0)), b, load(a), v)
		return v
	})
}

func widen() {
	function("widenAVX2", "(dst []float64, z []float32)")
	dst, z := base("dst"), base("z")
	loop("lanes", length("z"), 8, func(i Register) {
		for half := range 2 {
			v := YMM()
			VCVTPS2PD(z.Idx(i, 4).Offset(16*half), v)
			VMOVUPD(v, dst.Idx(i, 8).Offset(32*half))
		}
	})
	finish()
}

func reached() {
	function("reachedAVX2", "(a, b *[64]float64, lanes int) (mask uint64)")
	a, b, i, mask := pointer("a"), pointer("b"), Load(Param("lanes"), GP64()), zero()
	Label("lanes")
	SUBQ(U8(4), i)
	bits := compare(VCMPPD, VMOVMSKPD, greaterOrEqual, load(a.Idx(i, 8)), b.Idx(i, 8))
	SHLQ(U8(4), mask)
	ORQ(bits, mask)
	TESTQ(i, i)
	JNZ(LabelRef("lanes"))
	Store(mask, Return("mask"))
	finish()
}
