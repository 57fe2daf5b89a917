package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

var portable Set

// twins runs a seeded scenario on both sets, many times, and wants the same bits.
func twins(t *testing.T, scenario func(k Set, r *rand.Rand) []float64) {
	t.Helper()
	if !hasAVX2 {
		t.Skip("this processor has no AVX2")
	}
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) || a != a && b != b }
	for seed := range uint64(200) {
		want := scenario(portable, rand.New(rand.NewPCG(seed, 1)))
		for _, k := range All()[1:] {
			if got := scenario(k, rand.New(rand.NewPCG(seed, 1))); !slices.EqualFunc(got, want, same) {
				t.Fatalf("seed %d:\n%8v %v\nportable %v", seed, k, got, want)
			}
		}
	}
}

// fenced returns n normals at a random alignment, and the buffer around them.
func fenced[T float32 | float64](r *rand.Rand, n int) (inner, whole []T) {
	whole = make([]T, n+24)
	for i := range whole {
		whole[i] = T(r.NormFloat64())
	}
	start := 1 + r.IntN(8)
	return whole[start : start+n : start+n], whole
}

func flatten[T float32 | byte](rows ...[]T) (out []float64) {
	for _, v := range slices.Concat(rows...) {
		out = append(out, float64(v))
	}
	return out
}

func halves(words ...uint64) (out []float64) {
	for _, w := range words {
		out = append(out, float64(w>>32), float64(uint32(w)))
	}
	return out
}

func seeded(r *rand.Rand) *Bits {
	var g Bits
	for i := range 4 {
		g.A[i], g.B[i], g.C[i], g.N[i] = r.Uint64(), r.Uint64(), r.Uint64(), r.Uint64()
	}
	return &g
}

func TestWordsAreNumpysSFC64(t *testing.T) {
	// numpy.random.SFC64 with its state set to [1, 2, 3, 4].
	g := Bits{A: [4]uint64{2: 1}, B: [4]uint64{2: 2}, C: [4]uint64{2: 3}, N: [4]uint64{2: 4}}
	words := make([]uint64, 400)
	portable.Words(&g, words)
	if got, want := words[4*99+2], uint64(1810797240513933078); got != want {
		t.Errorf("word 100 is %d, want %d", got, want)
	}
}

func TestGeneratorTwins(t *testing.T) {
	twins(t, func(k Set, r *rand.Rand) []float64 {
		g, blocks := seeded(r), r.IntN(20)
		z, aroundZ := fenced[float32](r, 64*blocks)
		u, aroundU := fenced[float64](r, 32*blocks)
		beyond := make([]uint64, blocks+1)
		k.Normals(g, []*Octaves{Body, Shoulder}[r.IntN(2)], z, beyond)
		k.Uniforms(g, u)
		words := make([]uint64, 16*blocks)
		k.Words(g, words)
		for i := range z {
			if beyond[i/64]>>(i%64)&1 == 1 {
				z[i] = 0 // unspecified
			}
		}
		return slices.Concat(flatten(aroundZ), aroundU, halves(beyond...), halves(words...), halves(g.C[:]...))
	})
}

func TestQuantileErrorBound(t *testing.T) {
	for table, lowest := range map[*Octaves]int{Body: -8, Shoulder: -16} {
		for octave := range 8 {
			for i := uint32(0); i < 1<<23; i += 47 {
				got := float64(quantile(&table.byPrefix[1<<octave], place(i)))
				want := -mathext.NormalQuantile(math.Ldexp(1+(float64(i)+0.5)/(1<<23), lowest+octave) / 2)
				if math.Abs(got-want) > 1.5e-6 {
					t.Fatalf("octave %d, place %d: got %v, want %v", octave, i, got, want)
				}
			}
		}
	}
}

func TestSinTurnsErrorBound(t *testing.T) {
	for x := float32(-3); x < 3; x += 1e-5 {
		if got, want := float64(SinTurns(x)), math.Sin(2*math.Pi*float64(x)); math.Abs(got-want) > 5e-7 {
			t.Fatalf("SinTurns(%v) = %v, want %v", x, got, want)
		}
	}
}

func TestRelaxTwins(t *testing.T) {
	twins(t, func(k Set, r *rand.Rand) []float64 {
		vectors := r.IntN(20)
		x, around := fenced[float32](r, Width*vectors)
		z, _ := fenced[float32](r, len(x))
		reached := make([]byte, vectors+1)
		k.Relax(x, z, r.Float32(), r.Float32(), reached)
		return slices.Concat(flatten(around), flatten(reached))
	})
}

func TestRecoverTwins(t *testing.T) {
	twins(t, func(k Set, r *rand.Rand) []float64 {
		lanes := Width * (1 + r.IntN(8))
		z, _ := fenced[float32](r, lanes*r.IntN(50))
		c := Recovery{NoiseGain: r.Float32(), NoiseDecay: r.Float32(), AfterDecay: r.Float32() / 9,
			ReadyGrowth: []float32{0.1, float32(math.Inf(1))}[r.IntN(2)], Margin: -r.Float32(), AtOnce: r.IntN(2) == 0}
		for i := range c.After {
			c.After[i] = -3 - r.Float32()
		}
		steps, fired := k.Recover(&c, lanes, z)
		return append(flatten(c.Noise[:], c.After[:], c.Ready[:]), halves(uint64(steps), fired)...)
	})
}

func TestIntegrateTwins(t *testing.T) {
	twins(t, func(k Set, r *rand.Rand) []float64 {
		lanes := Width * (1 + r.IntN(8))
		input, _ := fenced[float32](r, lanes*r.IntN(50))
		logU := make([]float64, len(input)*r.IntN(2))
		for i := range logU {
			logU[i] = -r.ExpFloat64()
		}
		c := Integrator{Keep: 1 - r.Float64()/99, Shift: -r.Float64() / 5, Bridge: -0.5}
		for i := range c.Gap {
			c.Gap[i] = []float64{10, 20, math.NaN()}[r.IntN(3)]
		}
		steps, fired := k.Integrate(&c, lanes, input, logU)
		return append(c.Gap[:], halves(uint64(steps), fired)...)
	})
}

func TestOscillateTwins(t *testing.T) {
	twins(t, func(k Set, r *rand.Rand) []float64 {
		lanes := Width * (1 + r.IntN(8))
		phase, _ := fenced[float32](r, r.IntN(9))
		input, around := fenced[float32](r, lanes*len(phase))
		jitter, _ := fenced[float32](r, len(input))
		o := Oscillator{JitterGain: r.Float32(), JitterDecay: r.Float32(), NoiseGain: r.Float32(),
			StartWeight: r.Float32(), EndWeight: r.Float32()}
		for i := range o.Offset {
			o.Offset[i] = r.Float32()
		}
		k.Oscillate(&o, lanes, phase, input, jitter)
		return flatten(around, o.Jitter[:], o.Last[:])
	})
}

func TestSumTwins(t *testing.T) {
	twins(t, func(k Set, r *rand.Rand) []float64 {
		a, _ := fenced[float64](r, r.IntN(100))
		dev, around := fenced[float64](r, len(a))
		sums := k.Powers(dev, a, r.Float64())
		abs, square := k.Contrast(a, dev)
		dot := k.Dot(a, dev)
		if math.Abs(dot-floats.Dot(a, dev)) > 1e-12 || math.Abs(sums[1]-floats.Dot(dev, dev)) > 1e-12 {
			t.Errorf("%v: the sums are not gonum's", k)
		}
		if len(a) > 0 && r.IntN(4) == 0 {
			a[r.IntN(len(a))] = math.NaN()
		}
		least, most := k.Extremes(a)
		return slices.Concat(around, sums[:], []float64{abs, square, dot, least, most})
	})
}

// awkward returns values of every size, with special cases among them.
func awkward(r *rand.Rand, n int) (inner, whole []float64) {
	inner, whole = fenced[float64](r, n)
	special := []float64{0, math.Copysign(0, -1), 1, 5e-324, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN(), 705, -730}
	for i := range inner {
		switch r.IntN(20) {
		case 0:
			inner[i] = special[r.IntN(len(special))]
		case 1:
			inner[i] = math.Float64frombits(r.Uint64())
		case 2, 3:
			inner[i] *= 100
		default:
			inner[i] = math.Abs(inner[i])
		}
	}
	return inner, whole
}

func TestLogTwins(t *testing.T) {
	twins(t, func(k Set, r *rand.Rand) []float64 {
		x, around := awkward(r, r.IntN(100))
		k.Log(x, x)
		k.Scale(x, x, -0.3, 7)
		return around
	})
}

// Go aligns neither its constants nor its slices to a vector, and whether they happen to be so differs between builds.
func TestNoKernelNeedsAlignedMemory(t *testing.T) {
	source, err := os.ReadFile("avx2_amd64.s")
	if found := regexp.MustCompile(`VMOV(AP|DQA|NT).*\(.*`).Find(source); err != nil || found != nil {
		t.Errorf("got %q, %v", found, err)
	}
}
