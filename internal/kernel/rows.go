package kernel

import "math"

// A Row holds one number for each lane.
type Row = [MaxLanes]float64

// An Op is an operation on whole rows: dst = f(a, b, c), with the constants k.
type Op uint8

// The operations. A comparison gives 1 or 0, and is false for NaN.
const (
	Affine1     Op = iota // k0·a + k3
	Affine2               // k0·a + k1·b + k3
	Affine3               // k0·a + k1·b + k2·c + k3
	Multiply              // a·b
	Divide                // a/b
	Minimum               // NaN if either is
	Maximum               // NaN if either is
	Less                  // a < b
	LessOrEqual           // a <= b
	Equal                 // a == b
	Select                // a if c is not 0, else b
	Absolute              // |a|
	SquareRoot            // of a
	Exponential           // e^a
	Logarithm             // of a
	Sine                  // of a
	Cosine                // of a
	Power                 // a^b, which has no vector form
)

var rowKernels = [...]func(dst, a, b, c *Row, k *[4]float64, lanes int){
	Affine1: affine1AVX2, Affine2: affine2AVX2, Affine3: affine3AVX2, Multiply: multiplyAVX2, Divide: divideAVX2,
	Minimum: minimumAVX2, Maximum: maximumAVX2, Less: lessAVX2, LessOrEqual: lessOrEqualAVX2, Equal: equalAVX2,
	Select: selectAVX2, Absolute: absoluteAVX2, SquareRoot: squareRootAVX2,
}

// Apply carries out an operation on the first lanes, a multiple of Width unless the
// set is portable. Rows that it does not use must still not be nil.
func (k Set) Apply(op Op, dst, a, b, c *Row, constants *[4]float64, lanes int) {
	switch {
	case op > SquareRoot:
		k.elementary(op, dst[:lanes], a[:lanes], b[:lanes])
	case k.avx2:
		rowKernels[op](dst, a, b, c, constants, lanes)
	default:
		for i := range dst[:lanes] {
			dst[i] = op.arithmetic(a[i], b[i], c[i], constants)
		}
	}
}

func (op Op) arithmetic(a, b, c float64, k *[4]float64) float64 {
	switch op {
	case Affine1:
		return float64(k[0]*a) + k[3]
	case Affine2:
		return float64(k[0]*a) + k[3] + float64(k[1]*b)
	case Affine3:
		return float64(k[0]*a) + k[3] + float64(k[1]*b) + float64(k[2]*c)
	case Multiply:
		return a * b
	case Divide:
		return a / b
	case Minimum:
		return choose(b != b, b, choose(a < b || a != a, a, b))
	case Maximum:
		return choose(b != b, b, choose(a > b || a != a, a, b))
	case Less:
		return choose(a < b, 1, 0)
	case LessOrEqual:
		return choose(a <= b, 1, 0)
	case Equal:
		return choose(a == b, 1, 0)
	case Select:
		return choose(c != 0, a, b)
	case Absolute:
		return math.Abs(a)
	default:
		return math.Sqrt(a)
	}
}

func choose(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

// Widen converts a row of normals, whose length is a multiple of Width.
func (k Set) Widen(dst *Row, z []float32) {
	if k.avx2 {
		widenAVX2(dst[:len(z)], z)
		return
	}
	for i, v := range z {
		dst[i] = float64(v)
	}
}

// Reached returns a bit for each of the first lanes in which a >= b.
func (k Set) Reached(a, b *Row, lanes int) (mask uint64) {
	if k.avx2 {
		return reachedAVX2(a, b, lanes)
	}
	for i, v := range a[:lanes] {
		if v >= b[i] {
			mask |= 1 << i
		}
	}
	return mask
}
