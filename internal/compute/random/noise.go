package random

import (
	"math"
	"math/bits"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/portmath"
)

// FillNoise fills dst with rows of 64 standard normals, one for each of as many independent trains.
// That is far quicker than Normals, and kernel.Set.Noise says why each train must keep to its lane.
func (s *Stream) FillNoise(dst []float32) {
	if s.noise == nil {
		s.noise = new(kernel.NoiseBits)
		for i := range s.noise.A {
			s.noise.A[i], s.noise.B[i], s.noise.C[i], s.noise.N[i] = s.Uint64(), s.Uint64(), s.Uint64(), s.Uint64()
		}
	}
	s.work += int64(len(dst))
	for far := s.Kernels.Noise(s.noise, dst); far != 0; far &= far - 1 {
		for i := bits.TrailingZeros64(far); i < len(dst); i += 2 * kernel.PairGap {
			if x, y := dst[i], dst[i+kernel.PairGap]; !(float32(x*x)+float32(y*y) < kernel.FarSquare) {
				dst[i], dst[i+kernel.PairGap] = s.farPair()
			}
		}
	}
}

// farPair draws two normals on condition that their squares add up to more than FarSquare. The excess is exponential.
func (s *Stream) farPair() (x, y float32) {
	radius, angle := math.Sqrt(kernel.FarSquare-float64(2*portmath.Log(s.Float64()))), 2*math.Pi*s.Float64()
	return float32(radius * portmath.Sin(angle)), float32(radius * portmath.Cos(angle))
}
