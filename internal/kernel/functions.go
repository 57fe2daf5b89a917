package kernel

import "spikesweep/internal/repro"

// Log writes the logarithm of each element of x to dst, which may be x.
func (k Set) Log(dst, x []float64) { k.apply(dst, x, logAVX2, repro.Log) }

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
