package random

import (
	"crypto/sha256"
	"encoding/binary"

	"spikesweep/internal/compute/kernel"
)

// A Key names some random numbers, which can then be had in any order, and any number of times.
type Key uint64

// KeyOf returns that of some text.
func KeyOf(text []byte) Key {
	sum := sha256.Sum256(text)
	return Key(binary.LittleEndian.Uint64(sum[:]))
}

// At returns the key of a numbered part.
func (k Key) At(part int64) Key {
	inner := Small(part)
	outer := Small(uint64(k) ^ inner.word())
	return Key(outer.word())
}

// Keyed gives the normals of keys.
type Keyed struct{ stream *Stream }

// NewKeyed returns one that uses some kernels, on which its numbers do not depend.
func NewKeyed(kernels kernel.Set) Keyed {
	return Keyed{&Stream{Kernels: kernels, buffer: new(buffers)}}
}

// KeyedUnit is what the length of a key's normals is a multiple of.
const KeyedUnit = 64

// Normals fills dst with the standard normals of a key. They depend on its length too.
func (k Keyed) Normals(key Key, dst []float32) {
	s := k.stream
	s.restart(key)
	for ; len(dst) > 0; dst = dst[min(Block, len(dst)):] {
		s.fillNormals(dst[:min(Block, len(dst))])
	}
}
