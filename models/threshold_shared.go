package models

import (
	"context"
	"encoding/binary"
	"math/bits"
	"slices"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/random"
)

// drawInPlace is drawCohorts for a shared stream. Its intervals do not close ranks, so each has
// the same noise at the same age, whenever the others fire. That makes it a few times slower.
func (r recovery) drawInPlace(ctx context.Context, rng *random.Stream, first int64, out []float64) error {
	const width, stepsInBlock = kernel.MaxLanes, random.Block / kernel.MaxLanes
	var (
		keyed          = random.NewKeyed(rng.Kernels)
		noise, normals = kernel.Aligned[float32](width), kernel.Aligned[float32](random.Block)
		limits         = r.newLimits(first)
		reached        [width / 8]byte
	)
	for group := range slices.Chunk(out, width) {
		rng.NextPart()
		key := random.Key(rng.Uint64())
		keyed.Normals(key.At(-1), noise)
		for lane := range noise {
			noise[lane] *= float32(1 / lowPassGain(r.noiseDecay))
		}
		lanes.Censor(group)
		waiting := ^uint64(0) >> (width - len(group))
		for k := first; waiting != 0 && k <= r.Last; k++ {
			if k == first || k%stepsInBlock == 0 {
				if err := ctx.Err(); err != nil {
					return err
				}
				keyed.Normals(key.At(k/stepsInBlock), normals)
				rng.Charge(random.Block)
			}
			rng.Kernels.Relax(noise, normals[k%stepsInBlock*width:][:width], float32(r.noiseDecay), limits.at(k), reached[:])
			fired := binary.LittleEndian.Uint64(reached[:]) & waiting
			for waiting &^= fired; fired != 0; fired &= fired - 1 {
				group[bits.TrailingZeros64(fired)] = r.At(k)
			}
		}
	}
	return nil
}
