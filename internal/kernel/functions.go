package kernel

import "spikesweep/internal/repro"

// Log writes the logarithm of each element of x to dst, which may be x.
func (k Set) Log(dst, x []float64) { k.apply(dst, x, logAVX2, repro.Log) }

func (k Set) elementary(op Op, dst, a, b []float64) {
	switch op {
	case Exponential:
		k.apply(dst, a, expAVX2, repro.Exp)
	case Logarithm:
		k.Log(dst, a)
	case Sine:
		k.apply(dst, a, sinAVX2, repro.Sin)
	case Cosine:
		k.apply(dst, a, cosAVX2, repro.Cos)
	default:
		for i := range dst {
			dst[i] = repro.Pow(a[i], b[i])
		}
	}
}

// apply maps a function over x. Its vector form returns how far it got: it stops
// at a vector that holds a special case, and leaves that to the scalar form.
func (k Set) apply(dst, x []float64, vector func(dst, x []float64) int, scalar func(float64) float64) {
	for i := 0; i < len(x); {
		if k.avx2 {
			i += vector(dst[i:len(x)], x[i:])
		}
		for end := min(i+4, len(x)); i < end; i++ {
			dst[i] = scalar(x[i])
		}
	}
}
