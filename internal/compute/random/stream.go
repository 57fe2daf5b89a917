// Package random turns a key into streams of variates. A stream depends on its
// key and on the order of the calls, not on the kernels that compute it.
package random

import (
	"crypto/sha512"
	"encoding/binary"
	"math"
	"math/bits"
	"sync"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/portmath"
)

// Block is the most variates that one call returns.
const Block = 2048

// scalarWork is the cost of a variate drawn singly, in vector steps.
const scalarWork = 10

// A Stream draws variates a block at a time, and hands them out in order.
type Stream struct {
	Kernels kernel.Set

	bits kernel.Bits
	// noise is nil until FillNoise needs it.
	noise *kernel.NoiseBits
	work  int64

	// What is left of each buffer.
	normals, shoulder []float32
	uniforms, logs    []float64
	words             []uint64

	buffer *buffers
	// parts is nil unless the stream is shared.
	parts *parts
}

type buffers struct {
	normals  [Block]float32
	shoulder [64]float32
	uniforms [256]float64
	logs     [Block]float64
	words    [32]uint64
	shorts   [Block / 4]uint64
}

var pool = sync.Pool{New: func() any { return new(buffers) }}

// New returns the stream of a key. Each generator is seeded by SHA-512, so keys
// that differ in one bit give unrelated streams.
func New(key []byte, kernels kernel.Set) *Stream {
	s := &Stream{Kernels: kernels, buffer: pool.Get().(*buffers), parts: newParts(key)}
	for pair := range 2 {
		seed := sha512.Sum512(append([]byte{byte(pair)}, key...))
		for i, field := range []*[4]uint64{&s.bits.A, &s.bits.B, &s.bits.C, &s.bits.N} {
			field[2*pair] = binary.LittleEndian.Uint64(seed[16*i:])
			field[2*pair+1] = binary.LittleEndian.Uint64(seed[16*i+8:])
		}
	}
	return s
}

// From returns source if it is a Stream, and otherwise a stream that it seeds.
func From(source interface{ Uint64() uint64 }) *Stream {
	if s, ok := source.(*Stream); ok {
		return s
	}
	return New(drawKey(source), kernel.Choose(false))
}

// Fork returns a new stream that s seeds. Drawing from one leaves the other's block intact.
func (s *Stream) Fork() *Stream { return New(s.Key(), s.Kernels) }

// Key returns one that s seeds, for a stream that may have to be run twice.
func (s *Stream) Key() []byte {
	if s.IsShared() {
		return append([]byte(SharedKey), drawKey(s)...)
	}
	return drawKey(s)
}

func drawKey(source interface{ Uint64() uint64 }) []byte {
	key := binary.LittleEndian.AppendUint64(nil, source.Uint64())
	return binary.LittleEndian.AppendUint64(key, source.Uint64())
}

// Release gives the stream's buffers to later streams. It must not be used again.
func (s *Stream) Release() {
	pool.Put(s.buffer)
	*s = Stream{}
}

// Work measures what has been drawn so far, in steps of a vector kernel. Unlike
// a clock, it reads the same on every run.
func (s *Stream) Work() int64 { return s.work }

// Charge adds to Work, for computation that draws nothing.
func (s *Stream) Charge(steps int64) { s.work += steps }

// Normals returns between 1 and most/unit whole units of standard normals, where
// unit is at most Block. They may be written to, and are valid until the next call.
func (s *Stream) Normals(unit, most int) []float32 {
	if len(s.normals) < unit {
		s.refillNormals()
	}
	n := min(most, len(s.normals))
	n -= n % unit
	z := s.normals[:n]
	s.normals = s.normals[n:]
	s.work += int64(n)
	return z
}

// Script puts z in the place of the next normals, so that a test can give a
// stochastic step one right answer.
func (s *Stream) Script(z []float32) { s.normals = z }

func (s *Stream) refillNormals() {
	s.normals = s.buffer.normals[:]
	s.fillNormals(s.normals)
}

// fillNormals inverts the distribution function in three tiers, each of which
// draws fresh bits: so the tails are as finely resolved as the body, to any depth.
func (s *Stream) fillNormals(dst []float32) {
	var beyond [Block / 64]uint64
	s.Kernels.Normals(&s.bits, kernel.Body, dst, beyond[:])
	var marked uint64
	for i := len(beyond) - 1; i >= 0; i-- {
		marked = marked<<1 | (beyond[i]|-beyond[i])>>63
	}
	for marked != 0 {
		i := bits.TrailingZeros64(marked) % len(beyond)
		w := beyond[i]
		dst[64*i+bits.TrailingZeros64(w)] = s.beyondBody()
		w &= w - 1
		beyond[i], marked = w, marked^((w-1)&^w>>63<<i)
	}
}

func (s *Stream) beyondBody() float32 {
	if len(s.shoulder) == 0 {
		var beyond [1]uint64
		s.shoulder = s.buffer.shoulder[:]
		s.Kernels.Normals(&s.bits, kernel.Shoulder, s.shoulder, beyond[:])
		for w := beyond[0]; w != 0; w &= w - 1 {
			z := &s.shoulder[bits.TrailingZeros64(w)]
			*z = float32(math.Copysign(kernel.TailStart+s.Excess(kernel.TailStart), float64(*z)))
		}
	}
	z := s.shoulder[0]
	s.shoulder = s.shoulder[1:]
	return z
}

// Excess returns z - bound, for a standard normal z drawn on condition that it
// exceeds bound, which is at least 1 (Marsaglia 1964).
func (s *Stream) Excess(bound float64) float64 {
	for {
		x := -portmath.Log(s.Float64()) / bound
		if x*x < -2*portmath.Log(s.Float64()) {
			return x
		}
	}
}

// LogUniforms returns n logarithms of uniform variates, n being at most Block.
// They are valid until the next call.
func (s *Stream) LogUniforms(n int) []float64 {
	if len(s.logs) < n {
		s.refillLogs()
	}
	logs := s.logs[:n]
	s.logs = s.logs[n:]
	s.work += 2 * int64(n)
	return logs
}

func (s *Stream) refillLogs() {
	s.logs = s.buffer.logs[:]
	s.Kernels.Uniforms(&s.bits, s.logs)
	s.Kernels.Log(s.logs, s.logs)
}

// ExpFloat64 returns a positive exponential variate of mean 1.
func (s *Stream) ExpFloat64() float64 {
	if len(s.logs) == 0 {
		s.refillSingleLogs()
	}
	s.work += scalarWork
	x := s.logs[0]
	s.logs = s.logs[1:]
	return -x
}

// NormFloat64 returns a standard normal variate, of single precision.
func (s *Stream) NormFloat64() float64 {
	if len(s.normals) == 0 {
		s.refillSingleNormals()
	}
	s.work += scalarWork
	z := s.normals[0]
	s.normals = s.normals[1:]
	return float64(z)
}

// Float64 returns a uniform variate, neither 0 nor 1.
func (s *Stream) Float64() float64 {
	if len(s.uniforms) == 0 {
		s.refillUniforms()
	}
	s.work += scalarWork
	u := s.uniforms[0]
	s.uniforms = s.uniforms[1:]
	return u
}

// Uint64 returns 64 raw bits.
func (s *Stream) Uint64() uint64 {
	if len(s.words) == 0 {
		s.words = s.buffer.words[:]
		s.Words(s.words)
	}
	s.work += scalarWork
	word := s.words[0]
	s.words = s.words[1:]
	return word
}

// Words fills dst, whose length is a multiple of 16, with raw bits.
func (s *Stream) Words(dst []uint64) { s.Kernels.Words(&s.bits, dst) }
