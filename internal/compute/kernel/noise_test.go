package kernel

import (
	"math"
	"math/rand/v2"
	"sort"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func noiseBits(seed uint64) *NoiseBits {
	g, r := new(NoiseBits), rand.New(rand.NewPCG(seed, 0))
	for i := range g.A {
		g.A[i], g.B[i], g.C[i], g.N[i] = r.Uint64(), r.Uint64(), r.Uint64(), r.Uint64()
	}
	return g
}

func TestNoiseIsTheSameEverywhereAndTellsOfFarPairs(t *testing.T) {
	for _, k := range All()[1:] {
		g, twin, fars := noiseBits(1), noiseBits(1), 0
		for block := range 1000 {
			got, want := make([]float32, 64*(1+block%32)), make([]float32, 64*(1+block%32))
			far, wantFar := k.Noise(g, got), Set{}.Noise(twin, want)
			for i := range got {
				a, b := float64(got[i]), float64(got[i^PairGap])
				if got[i] != want[i] || far&wantFar != wantFar || wantFar>>(i%PairGap)&1 == 0 && !(a*a+b*b < FarSquare) {
					t.Fatalf("%v, block %d, normal %d: got %v and %v, want %v and %v", k, block, i, got[i], far, want[i], wantFar)
				}
			}
			if far != 0 {
				fars++
			}
		}
		if fars < 1 || fars > 25 {
			t.Errorf("%v: %d blocks were far, want about 9", k, fars)
		}
	}
}

func TestNoiseBearsTheExtremeWords(t *testing.T) {
	for _, k := range All() {
		for word, wantFar := range map[uint32]bool{0: true, 1: true, 1<<32 - 1: true, 1 << 31: false, 1<<31 - 1: false, 1<<31 - 100: false, 1<<31 + 300: false} {
			g, dst := noiseBits(2), make([]float32, 64)
			g.A[0], g.B[0], g.N[0] = uint64(word)|1<<62, 0, 0
			far, square := k.Noise(g, dst)&1 == 1, dst[0]*dst[0]+dst[PairGap]*dst[PairGap]
			if far != wantFar || far == (square < FarSquare) || !far && square > 1e-4 {
				t.Errorf("%v, word %x: far is %v, and the square %v", k, word, far, square)
			}
		}
	}
}

// chain follows Horner's rule, and fails if a sum is not exact as a float64, or so nearly as to round alike.
func chain(t *testing.T, x float32, c ...float32) float32 {
	sum := c[len(c)-1]
	for i := len(c) - 2; i >= 0; i-- {
		product := float64(sum) * float64(x)
		wide := product + float64(c[i])
		part := wide - product
		lost := (product - (wide - part)) + (float64(c[i]) - part) // Knuth's two-sum
		if halfway := math.Float64bits(wide)&(1<<29-1) == 1<<28; halfway && lost != 0 {
			t.Fatalf("%v·%v + %v is rounded twice", sum, x, c[i])
		}
		sum = fused(sum, x, c[i])
	}
	return sum
}

func TestFusedRoundsAsTheProcessorDoes(t *testing.T) {
	for w := range 1 << 16 {
		x := float32(w-0x8000) / 0x10000
		chain(t, x*x, noiseSeries.sine[:]...)
		chain(t, x*x, noiseSeries.cosine[:]...)
	}
	// The last stage adds multiples of 2^-46 that are under 2^7, which is exact.
	for mantissa := range uint32(1 << 23) {
		m := math.Float32frombits(127<<23 | mantissa)
		rest := chain(t, m, noiseSeries.log[1:]...)
		if math.Abs(float64(rest)) < 1 || fused(rest, m, noiseSeries.log[0]-30) < 0 {
			t.Fatalf("at %v the series is %v", m, rest)
		}
	}
}

func radius(word uint32) float32 { return radii(&[2 * PairGap]uint32{word})[0] }

// TestNoiseHasTheNormalLaw sums over every angle, and finds by bisection how many words reach past a bound.
func TestNoiseHasTheNormalLaw(t *testing.T) {
	var square float64
	for i := range uint32(1 << 18) { // over an octave; each lower one is half as likely, and adds 1
		square += (math.Pow(float64(radius(1<<30+i<<12+1<<11)), 2) + 1) / (1 << 18)
	}
	for which := range 2 {
		var variance float64
		sizes := make([]float64, 1<<16)
		for w := range sizes {
			sine, cosine := halfTurn(uint32(w))
			sizes[w] = math.Abs(float64([]float32{sine, cosine}[which]))
			variance += square * sizes[w] * sizes[w] / (1 << 16)
		}
		if math.Abs(variance-1) > 3e-7 {
			t.Errorf("the variance is %v", variance)
		}
		// within returns the chance of a radius up to some size.
		within := func(size float64) float64 {
			return 1 - (float64(sort.Search(1<<31, func(w int) bool { return float64(radius(uint32(w))) <= size }))-0.5)/(1<<31)
		}
		for bound := 0.05; bound < 7; bound += 0.37 {
			var beyond float64
			for w := 0; w < len(sizes); w += 32 {
				sine, cosine := halfTurn(uint32(w))
				unit, needed := math.Hypot(float64(sine), float64(cosine)), bound/sizes[w]
				far := math.Sqrt(FarSquare) / unit // beyond which the caller draws exactly
				exact := math.Pow([]func(float64) float64{math.Sin, math.Cos}[which](math.Pi*(float64(w)/(1<<16)-0.5)), 2)
				beyond += (max(within(far)-within(needed), 0) + (1-within(far))*min(math.Exp((FarSquare-bound*bound/exact)/2), 1)) / (1 << 11)
			}
			if want := 2 * distuv.UnitNormal.Survival(bound); math.Abs(beyond/want-1) > 3e-5 {
				t.Errorf("the chance beyond %.2f is %v, want %v %.2g", bound, beyond, want, beyond/want-1)
			}
		}
	}
}

func BenchmarkNoise(b *testing.B) {
	for _, k := range All() {
		b.Run(k.String(), func(b *testing.B) {
			g, dst := noiseBits(1), Aligned[float32](2048)
			for b.Loop() {
				k.Noise(g, dst)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(dst)), "ns/normal")
		})
	}
}
