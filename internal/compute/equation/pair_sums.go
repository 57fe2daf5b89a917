package equation

import (
	"math"

	"spikesweep/internal/compute/native"
)

// pairSums are those of the intervals of a coarse cell, and then of a fine one.
type pairSums struct {
	tried, pairs int64
	sum, square  [2]float64
}

func (s *pairSums) add(coarse, fine float64) {
	s.tried++
	s.pairs++
	for i, x := range [2]float64{coarse, fine} {
		s.sum[i] += x
		s.square[i] += float64(x * x)
	}
}

func (s pairSums) plus(sign int64, other pairSums) pairSums {
	s.tried += sign * other.tried
	s.pairs += sign * other.pairs
	for i := range s.sum {
		s.sum[i] += float64(float64(sign) * other.sum[i])
		s.square[i] += float64(float64(sign) * other.square[i])
	}
	return s
}

// statistics returns the coarse cell's mean and SD, and those less the fine one's.
func (s pairSums) statistics() [4]float64 {
	var mean, sd [2]float64
	for i := range mean {
		mean[i] = s.sum[i] / float64(s.pairs)
		sd[i] = math.Sqrt(max(s.square[i]/float64(s.pairs)-float64(mean[i]*mean[i]), 0))
	}
	return [4]float64{mean[0], sd[0], mean[0] - mean[1], sd[0] - sd[1]}
}

// summarise takes its errors from the jackknife over the lanes, whose sums are about shift.
// The difference of the two cells is that part of the step's error.
func summarise(lanes []pairSums, shift, part float64) native.Comparison {
	var all pairSums
	for _, s := range lanes {
		all = all.plus(1, s)
	}
	whole := all.statistics()
	var variance [4]float64
	for _, s := range lanes {
		for i, x := range all.plus(-1, s).statistics() {
			variance[i] += float64((x - whole[i]) * (x - whole[i]))
		}
	}
	seen := native.Comparison{Pairs: all.pairs, Tried: all.tried}
	for i := range seen.Moments {
		seen.Moments[i] = native.Estimate{Value: whole[i], SE: math.Sqrt(variance[i])}
		seen.Errors[i] = native.Estimate{Value: whole[2+i] / part, SE: math.Sqrt(variance[2+i]) / part}
	}
	seen.Moments[0].Value += shift
	return seen
}
