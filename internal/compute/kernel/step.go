package kernel

// Relax takes one step of low-pass noise in every lane, x += z - decay·x, and sets
// a bit in reached for each lane that is then at or above limit. The length of x
// is a multiple of Width, and reached has a byte for each Width lanes.
func (k Set) Relax(x, z []float32, decay, limit float32, reached []byte) {
	z, reached = z[:len(x)], reached[:len(x)/Width]
	if k.avx512 {
		relaxAVX512(x, z, decay, limit, reached)
		return
	}
	if k.avx2 {
		relaxAVX2(x, z, decay, limit, reached)
		return
	}
	if k.neon {
		relaxNEON(x, z, decay, limit, reached)
		return
	}
	clear(reached)
	for i, v := range x {
		v += z[i] - float32(decay*v)
		x[i] = v
		if v >= limit {
			reached[i/Width] |= 1 << (i % Width)
		}
	}
}

// Recovery is a row of cells that recover from a spike. Potentials are in mV.
// Noise is that of the last step; After and Ready are those of the next.
type Recovery struct {
	Noise [MaxLanes]float32
	After [MaxLanes]float32 // the afterpotential
	Ready [MaxLanes]float32 // exp((t-R)/τ) - 1, the reciprocal of the threshold's rise

	NoiseGain, NoiseDecay float32
	AfterDecay            float32
	ReadyGrowth           float32
	Margin                float32 // drive less resting threshold
	// AtOnce says that τ is 0, so that Ready is not used.
	AtOnce bool
}

// afterFloor keeps a decayed afterpotential out of the slow subnormal numbers.
const afterFloor = -0x1p-80

// Recover steps the first lanes cells once for each row of normals in z, and stops
// after a step in which any fires. It returns the steps taken and who fired.
func (k Set) Recover(r *Recovery, lanes int, z []float32) (steps int, fired uint64) {
	switch {
	case k.neon:
		return recoverNEON(&r.Noise, lanes, z, r.AtOnce)
	case k.avx2 && r.AtOnce:
		return recoverAtOnceAVX2(&r.Noise, lanes, z)
	case k.avx2:
		return recoverAVX2(&r.Noise, lanes, z)
	}
	noise, after, ready := r.Noise[:lanes], r.After[:lanes], r.Ready[:lanes]
	gain, noiseDecay, afterDecay, growth, margin := r.NoiseGain, r.NoiseDecay, r.AfterDecay, r.ReadyGrowth, r.Margin
	for ; fired == 0 && len(z) >= lanes; z = z[lanes:] {
		for i, normal := range z[:lanes] {
			x := noise[i] + (float32(gain*normal) - float32(noiseDecay*noise[i]))
			p, g := after[i], ready[i]
			noise[i], after[i] = x, p+(afterFloor-float32(afterDecay*p))
			reached := x+p >= -margin
			if !r.AtOnce {
				ready[i], reached = g+float32(growth*(g+1)), (x+p+margin)*g >= 1
			}
			if reached {
				fired |= 1 << i
			}
		}
		steps++
	}
	return steps, fired
}

// Integrator is a row of leaky integrators.
type Integrator struct {
	Gap [MaxLanes]float64 // threshold less potential, in the units of the input

	Keep, Shift float64 // a step is Gap = Keep·Gap + (Shift - input)
	Bridge      float64 // minus half the variance of a step
}

// Integrate steps the first lanes cells once for each row of input, and stops
// after a step in which any fires. It returns the steps taken and who fired.
//
// A cell fires when its gap falls below 0; one whose gap is math.NaN() never does.
// If logU is not empty it holds the logarithm of
// a uniform variate for each input, and a cell also fires with the chance that a
// Brownian bridge crossed within the step, exp(before·after/Bridge).
func (k Set) Integrate(c *Integrator, lanes int, input []float32, logU []float64) (steps int, fired uint64) {
	bridge := len(logU) > 0
	if bridge {
		logU = logU[:len(input)]
	}
	switch {
	case k.neon:
		return integrateNEON(&c.Gap, lanes, input, logU)
	case k.avx2 && bridge:
		return bridgeAVX2(&c.Gap, lanes, input, logU)
	case k.avx2:
		return integrateAVX2(&c.Gap, lanes, input)
	}
	gap, keep, shift := c.Gap[:lanes], c.Keep, c.Shift
	for ; fired == 0 && len(input) >= lanes; input = input[lanes:] {
		for i, in := range input[:lanes] {
			before := gap[i]
			after := float64(keep*before) + (shift - float64(in))
			gap[i] = after
			if after < 0 || bridge && before*after <= c.Bridge*logU[steps*lanes+i] {
				fired |= 1 << i
			}
		}
		steps++
	}
	return steps, fired
}

// Oscillator is a row of sinusoids with noisy phases, which are in turns.
type Oscillator struct {
	Offset [MaxLanes]float32 // fixed
	Jitter [MaxLanes]float32 // low-pass noise
	Last   [MaxLanes]float32 // the sine at the start of the step

	JitterGain, JitterDecay float32
	NoiseGain               float32
	StartWeight, EndWeight  float32
}

// Oscillate turns rows of normals, in place, into the input of an Integrator:
// noise plus the weighted sines at each step's start and end. phase has the common
// phase at the end of each row's step, and jitter a normal for each input.
func (k Set) Oscillate(o *Oscillator, lanes int, phase, input, jitter []float32) {
	input, jitter = input[:lanes*len(phase)], jitter[:lanes*len(phase)]
	if k.avx2 {
		oscillateAVX2(&o.Offset, lanes, phase, input, jitter)
		return
	}
	if k.neon {
		oscillateNEON(&o.Offset, lanes, phase, input, jitter, &sineSeries)
		return
	}
	for row, common := range phase {
		in, z := input[row*lanes:][:lanes], jitter[row*lanes:][:lanes]
		for i := range in {
			o.Jitter[i] += float32(o.JitterGain*z[i]) - float32(o.JitterDecay*o.Jitter[i])
			sine := SinTurns(o.Jitter[i] + (o.Offset[i] + common))
			in[i] = float32(o.NoiseGain*in[i]) + float32(o.StartWeight*o.Last[i]) + float32(o.EndWeight*sine)
			o.Last[i] = sine
		}
	}
}

// SinTurns returns sin(2πt) to within 5e-7, for |t| < 2^22.
func SinTurns(t float32) float32 {
	const rounder = 3 << 22
	t -= float32(t+rounder) - rounder
	u := float32(t * t)
	uu := u * u
	c := &sineSeries
	y := float32(c[5]*u) + c[4]
	y = float32(y*uu) + (float32(c[3]*u) + c[2])
	y = float32(y*uu) + (float32(c[1]*u) + c[0])
	return y * (t * (0.25 - u))
}
