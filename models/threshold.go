package models

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"sort"
	"sync"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/theory"
)

// thresholdModel is the recurrent model of Geisler & Goldberg (1966).
//
// The potential is the drive plus low-pass Gaussian noise (their Eq. 2), sampled at
// t = k·dt after a spike. The cell fires at the first sample with t > R at which it
// reaches threshold + 1/(exp((t-R)/τ) - 1) mV. The noise then starts afresh.
func thresholdModel() Model {
	return Model{
		Name:   "threshold",
		Doc:    "Noisy potential against a recovering threshold (Geisler & Goldberg 1966)",
		Params: recoveryParams(nil),
		New: func(v Values) (Cell, error) {
			r, err := newRecovery(v)
			if err != nil {
				return Cell{}, err
			}
			return withRecoveryProbe(Cell{Sample: drawer(r.drawCohorts).sample, StepMS: r.StepMS, Theory: r.theory}, v), nil
		},
	}
}

func recoveryParams(defaultTau any) []Param {
	return []Param{
		{Name: "drive_mv", Unit: "mV", Typical: -60, Doc: "mean potential"},
		{Name: "tau_ms", Unit: "ms", Default: defaultTau, Domain: NonNegative, Typical: 15, Doc: "time constant of the threshold's recovery"},
		{Name: "noise_sd_mv", Unit: "mV", Default: 1.0, Domain: NonNegative, Doc: "SD of the noise"},
		{Name: "cutoff_hz", Unit: "Hz", Default: 500.0, Domain: Positive, Doc: "half-power frequency of the noise"},
		{Name: "dt_ms", Unit: "ms", Default: 0.1, Domain: Positive, Doc: "time between samples"},
		{Name: "refractory_ms", Unit: "ms", Default: 0.7, Domain: NonNegative, Doc: "absolute refractory period"},
		{Name: "threshold_mv", Unit: "mV", Default: -60.0, Doc: "threshold at rest"},
	}
}

// recovery is what threshold and afterpotential share.
type recovery struct {
	lanes.Clock
	tauMS, refractoryMS, noiseSD float64

	marginMV   float64 // drive less resting threshold
	noiseDecay float64 // 1 - the correlation of successive samples
}

func newRecovery(v Values) (recovery, error) {
	clock, err := lanes.NewClock(v.Float("dt_ms"), v.Float("max_isi_ms"))
	if err != nil {
		return recovery{}, err
	}
	r := recovery{
		Clock: clock, tauMS: v.Float("tau_ms"), refractoryMS: v.Float("refractory_ms"), noiseSD: v.Float("noise_sd_mv"),
		marginMV: v.Float("drive_mv") - v.Float("threshold_mv"),
	}
	r.noiseDecay, err = lowPassDecay(v, "cutoff_hz")
	return r, err
}

// lowPassDecay returns the part of low-pass noise that is forgotten in a step.
func lowPassDecay(v Values, cutoff string) (float64, error) {
	decay := -portmath.Expm1(-2 * math.Pi * perMS(v, cutoff) * v.Float("dt_ms"))
	if decay < 1e-9 {
		return 0, fmt.Errorf("%s = %v is too low for the noise to change in a step of dt_ms = %v; raise either",
			cutoff, v[cutoff], v["dt_ms"])
	}
	return decay, nil
}

// lowPassGain returns the SD of the fresh part of a step, for noise of SD 1.
func lowPassGain(decay float64) float64 { return math.Sqrt(decay * (2 - decay)) }

// sinceRefractory returns t - R at step k.
func (r recovery) sinceRefractory(k int64) float64 { return r.At(k) - r.refractoryMS }

// shortfall returns the noise, in mV, that is needed to fire at step k.
func (r recovery) shortfall(k int64) float64 {
	rise := 1 / portmath.Expm1(r.sinceRefractory(k)/r.tauMS)
	if r.tauMS > 0 { // it never quite vanishes, so a cell at rheobase needs noise to fire
		rise = max(rise, math.SmallestNonzeroFloat64)
	}
	return rise - r.marginMV
}

// reach is the most that the noise is taken to attain, in SDs. Steps that need more
// are skipped, which is exact but for a chance of 6.2e-16 a step, since the noise is
// stationary.
const reach = 8

// firstInReach returns the first step past the refractory period at which the
// falling shortfall is within reach, or a step past Last.
func (r recovery) firstInReach(shortfall func(k int64) float64) int64 {
	first := portmath.Floor(min(r.refractoryMS, r.At(r.Last)), r.StepMS) + 1
	return first + int64(sort.Search(int(r.Last+1-first), func(i int) bool {
		return shortfall(first+int64(i)) <= reach*r.noiseSD
	}))
}

// cohortSize keeps a cohort and its normals in the first-level cache.
const cohortSize = 2048

// A cohort is many intervals that begin together. Being of one age, they face one
// threshold at each step. Those that fire leave, and the rest close ranks.
type cohort struct {
	noise   *[cohortSize]float32 // in SDs of a step's fresh part
	slot    [cohortSize]uint16   // where each interval goes
	reached [cohortSize / 8]byte
	alive   int
}

func (r recovery) drawCohorts(ctx context.Context, rng *random.Stream, out []float64) error {
	first := r.firstInReach(r.shortfall)
	if first > r.Last {
		lanes.Censor(out)
		return nil
	}
	if r.noiseSD == 0 {
		for i := range out {
			out[i] = r.At(first)
		}
		return nil
	}
	if rng.IsShared() {
		return r.drawInPlace(ctx, rng, first, out)
	}
	var (
		c      = cohort{noise: spareNoise.Get().(*[cohortSize]float32)}
		limits = r.newLimits(first)
		gain   = lowPassGain(r.noiseDecay)
	)
	defer spareNoise.Put(c.noise)
	for len(out) > 0 {
		c.start(rng, min(len(out), cohortSize), float32(1/gain))
		size := c.alive
		for age := 0; c.alive > 0 && first+int64(age) <= r.Last; age++ {
			if age%1024 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			k := first + int64(age)
			c.step(rng, float32(r.noiseDecay), limits.at(k))
			c.dismiss(out, r.At(k))
		}
		for _, slot := range c.slot[:c.alive] {
			out[slot] = censored
		}
		out = out[size:]
	}
	return nil
}

// limits has the shortfall at each step from the first, in SDs of the noise's fresh part.
type limits struct {
	recovery
	first int64
	known []float32
}

func (r recovery) newLimits(first int64) *limits { return &limits{recovery: r, first: first} }

// at must be asked for the steps in order.
func (l *limits) at(k int64) float32 {
	if age := k - l.first; age < int64(len(l.known)) {
		return l.known[age]
	}
	return l.workOut(k)
}

func (l *limits) workOut(k int64) float32 {
	const mostTabled = 1 << 18
	limit := float32(l.shortfall(k) / (lowPassGain(l.noiseDecay) * l.noiseSD))
	if len(l.known) < mostTabled {
		l.known = append(l.known, limit)
	}
	return limit
}

var spareNoise = sync.Pool{New: func() any { return (*[cohortSize]float32)(kernel.Aligned[float32](cohortSize)) }}

// vacant never reaches any limit.
var vacant = float32(math.NaN())

func (c *cohort) start(rng *random.Stream, size int, sd float32) {
	for c.alive = 0; c.alive < size; {
		for _, z := range rng.Normals(1, size-c.alive) {
			c.noise[c.alive], c.slot[c.alive] = sd*z, uint16(c.alive)
			c.alive++
		}
	}
	for i := size; i < lanes.Count(size); i++ {
		c.noise[i] = vacant
	}
}

func (c *cohort) step(rng *random.Stream, decay, limit float32) {
	width := lanes.Count(c.alive)
	binary.LittleEndian.PutUint64(c.reached[(width-1)/64*8:], 0)
	for at := 0; at < width; {
		z := rng.Normals(8, width-at)
		rng.Kernels.Relax(c.noise[at:at+len(z)], z, decay, limit, c.reached[at/8:])
		at += len(z)
	}
}

// dismiss works from the last lane down, so that whoever fills a gap has not fired. It is one
// loop, since the end of another, over the lanes of a word, would often be mispredicted.
func (c *cohort) dismiss(out []float64, ms float64) {
	const wordCount = cohortSize / 64
	var words uint64
	for i := (c.alive+63)/64 - 1; i >= 0; i-- {
		w := binary.LittleEndian.Uint64(c.reached[i&(wordCount-1)*8:])
		words = words<<1 | (w|-w)>>63
	}
	alive, noise := c.alive, c.noise
	for words != 0 {
		i := (bits.Len64(words) - 1) & (wordCount - 1)
		w := binary.LittleEndian.Uint64(c.reached[8*i:])
		bit := (bits.Len64(w) - 1) & 63
		w ^= 1 << bit
		binary.LittleEndian.PutUint64(c.reached[8*i:], w)
		words ^= (w - 1) &^ w >> 63 << i
		lane := 64*i + bit
		out[c.slot[lane]] = ms
		alive--
		noise[lane], c.slot[lane] = noise[alive], c.slot[alive]
		noise[alive] = vacant
	}
	c.alive = alive
}

func (r recovery) theory(budget float64) *Theory {
	first := r.firstInReach(r.shortfall)
	if first > r.Last {
		return &Theory{MeanMS: math.NaN(), SDMS: math.NaN(), Below: func(float64) float64 { return 0 }}
	}
	passage := theory.Passage{First: first, Last: r.Last, Decay: r.noiseDecay, Final: -r.marginMV / r.noiseSD,
		Barrier: func(k int64) float64 { return r.shortfall(k) / r.noiseSD }}
	if r.noiseSD == 0 {
		passage.Barrier = func(int64) float64 { return math.Inf(-1) }
	}
	steps, ok := passage.Solve(budget)
	if !ok {
		return nil
	}
	return &Theory{
		MeanMS: steps.Mean * r.StepMS, SDMS: steps.SD * r.StepMS,
		UncensoredMeanMS: steps.UncensoredMean * r.StepMS, UncensoredSDMS: steps.UncensoredSD * r.StepMS,
		Below: func(t float64) float64 { return steps.Before(portmath.Ceil(t, r.StepMS)) },
	}
}
