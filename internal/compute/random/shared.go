package random

import "bytes"

// A shared stream serves cells that differ in their parameters. Were it one sequence, a cell that drew one
// number more would get other numbers from there on. So it is cut into parts, each of which starts afresh.

// SharedKey starts the key of a shared stream. Those that it seeds are shared too.
const SharedKey = "shared\n"

// parts is the state of a shared stream.
type parts struct {
	key Key
	// begun counts them. Once one has begun, single variates come from these, since a block of them would be drawn in vain.
	begun                          int64
	normals, exponentials, uniform Small
}

func newParts(key []byte) *parts {
	if !bytes.HasPrefix(key, []byte(SharedKey)) {
		return nil
	}
	return &parts{key: KeyOf(key)}
}

// IsShared reports whether the stream's key starts with SharedKey.
func (s *Stream) IsShared() bool { return s.parts != nil }

// NextPart makes what a shared stream gives from here on independent of how much it has given. Any other stream stays as it is.
func (s *Stream) NextPart() {
	if s.parts != nil {
		s.beginPart()
	}
}

func (s *Stream) beginPart() {
	p := s.parts
	p.begun++
	g := s.restart(p.key.At(p.begun))
	p.normals, p.exponentials, p.uniform = Small(g.word()), Small(g.word()), Small(g.word())
	s.normals, s.logs, s.words = nil, nil, nil
}

// restart seeds the stream from a key, and returns a generator of further seeds.
func (s *Stream) restart(key Key) Small {
	g := Small(key)
	s.shoulder, s.uniforms = nil, nil
	for i := range s.bits.A {
		s.bits.A[i], s.bits.B[i], s.bits.C[i], s.bits.N[i] = g.word(), g.word(), g.word(), g.word()
	}
	return g
}

// Spare returns a key for the present part of a shared stream, whose numbers the stream itself never gives.
func (s *Stream) Spare() Key { return s.parts.key.At(-s.parts.begun) }

// Aside returns a stream for a second use, which a shared stream must keep apart from its first. Any other returns itself.
func (s *Stream) Aside() *Stream {
	if s.parts == nil {
		return s
	}
	return s.Fork()
}

func (s *Stream) isInPart() bool { return s.parts != nil && s.parts.begun > 0 }

func (s *Stream) refillSingleNormals() {
	if !s.isInPart() {
		s.refillNormals()
		return
	}
	s.normals = append(s.buffer.normals[:0], float32(s.parts.normals.Normal()))
}

func (s *Stream) refillSingleLogs() {
	if !s.isInPart() {
		s.refillLogs()
		return
	}
	s.logs = append(s.buffer.logs[:0], -s.parts.exponentials.Exponential())
}

func (s *Stream) refillUniforms() {
	if s.isInPart() {
		s.uniforms = append(s.buffer.uniforms[:0], s.parts.uniform.Uniform())
		return
	}
	s.uniforms = s.buffer.uniforms[:]
	s.Kernels.Uniforms(&s.bits, s.uniforms)
}
