package theory

import (
	"math"

	"spikesweep/internal/compute/portmath"
)

// Passage asks when stationary low-pass noise of SD 1, sampled at steps First to
// Last, first reaches a barrier that falls towards Final.
type Passage struct {
	First, Last int64
	Decay       float64 // 1 - the correlation of successive samples
	Barrier     func(step int64) float64
	Final       float64
}

// Steps is the distribution of the step of first passage.
type Steps struct {
	// Mean and SD are on condition of a passage by the last step.
	Mean, SD float64
	// UncensoredMean and UncensoredSD are of all passages. They are NaN if the hazard after the last step is not known.
	UncensoredMean, UncensoredSD float64
	// Cost is the multiplications that it took.
	Cost float64

	first, last int64
	survival    []float64 // after step first+i
	hazard      float64   // at every later step
}

// Before returns the chance of a passage before step k.
func (s Steps) Before(k int64) float64 {
	i, known := min(k-1, s.last)-s.first, int64(len(s.survival))
	switch {
	case i < 0:
		return 0
	case i < known:
		return 1 - s.survival[i]
	}
	return 1 - s.survival[known-1]*math.Pow(1-s.hazard, float64(i-known+1))
}

// Hazard returns the log of the chance of no passage before step k, and the chance of one then.
func (s Steps) Hazard(k int64) (logSurvival, hazard float64) {
	i, known := k-s.first, int64(len(s.survival))
	switch {
	case i < 0 || known == 0:
		return 0, 0
	case i == 0:
		return 0, 1 - s.survival[0]
	}
	// Past what was worked out, or where nothing is left, the last hazard holds.
	j := min(i, known-1)
	if j == 0 {
		return float64(i) * math.Log(max(s.survival[0], negligible)), 1 - s.survival[0]
	}
	hazard = min(1-s.survival[j]/s.survival[j-1], 1-negligible)
	return math.Log(s.survival[j-1]) + float64(i-j)*math.Log1p(-hazard), hazard
}

// The noise is followed on Gauss-Legendre nodes, in panels two SDs of a step wide.
// The chance of a passage at a step is then good to 1e-6. Rare passages of nearly
// independent samples fare worst: at a barrier of 3 the mean is off by 6e-5 of its size.
const (
	panelNodes           = 8
	lowestSD, highestSD  = -6.5, 8.5
	transitionSDs        = 7
	negligible, settled  = 1e-13, 1e-8
	setUpCostOfAnElement = 30
)

// leastHazard is the smallest that keeps four digits, as the difference of two chances near 1.
const leastHazard = 1e-10

var panelRule = newRule(panelNodes)

// partialWeights[j] is the polynomial in u, lowest power first, that gives the part
// of node j's weight that belongs to [0, u] of a panel.
var partialWeights = func() (all [panelNodes][panelNodes + 1]float64) {
	for j, node := range panelRule.nodes {
		basis := [panelNodes]float64{1}
		for i, other := range panelRule.nodes {
			for p := panelNodes - 1; i != j && p >= 0; p-- {
				basis[p] *= -other / (node - other)
				if p > 0 {
					basis[p] += basis[p-1] / (node - other)
				}
			}
		}
		for p, c := range basis {
			all[j][p+1] = c / float64(p+1) / panelRule.weights[j]
		}
	}
	return all
}()

// carrier moves probability between fixed nodes. Fixed nodes need the transition
// matrix only once; the barrier is met by reweighting the one panel that it cuts.
type carrier struct {
	width      float64
	rows       []band
	mass, next []float64
}

type band struct {
	from    int
	entries []float64
}

func newCarrier(decay float64) *carrier {
	keep, fresh := 1-decay, math.Sqrt(decay*(2-decay))
	c := &carrier{width: 2 * fresh}
	n := panelNodes * int(math.Ceil((highestSD-lowestSD)/c.width))
	c.rows, c.mass, c.next = make([]band, n), make([]float64, n), make([]float64, n)
	x, leaving := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i] = lowestSD + c.width*(float64(i/panelNodes)+panelRule.nodes[i%panelNodes])
		c.mass[i] = c.width * panelRule.weights[i%panelNodes] * portmath.Exp(-x[i]*x[i]/2) / math.Sqrt(2*math.Pi)
	}
	from := 0
	for i := range c.rows {
		for from < n && x[i]-keep*x[from] > transitionSDs*fresh {
			from++
		}
		row := band{from: from}
		for j := from; j < n && keep*x[j]-x[i] < transitionSDs*fresh; j++ {
			z := (x[i] - keep*x[j]) / fresh
			entry := panelRule.weights[i%panelNodes] * portmath.Exp(-z*z/2)
			row.entries = append(row.entries, entry)
			leaving[j] += entry
		}
		c.rows[i] = row
	}
	// Conserve probability to rounding, so that all that goes missing has crossed.
	for _, row := range c.rows {
		for j := range row.entries {
			row.entries[j] /= leaving[row.from+j]
		}
	}
	return c
}

// step moves the mass on by one step, and keeps what is below the barrier.
func (c *carrier) step(barrier float64) (left, cost float64) {
	place := min(max((barrier-lowestSD)/c.width, 0), float64(len(c.rows)/panelNodes)-1e-9)
	panel := int(place)
	next := c.next[:panelNodes*(panel+1)]
	for i := range next {
		row := c.rows[i]
		mass := c.mass[min(row.from, len(c.mass)):]
		n := min(len(mass), len(row.entries))
		next[i] = dot(row.entries[:n], mass[:n])
		cost += float64(n)
	}
	for j, weight := range partialWeights {
		part := 0.0
		for p := panelNodes; p >= 0; p-- {
			part = part*(place-float64(panel)) + weight[p]
		}
		next[panelNodes*panel+j] *= part
	}
	c.mass, c.next = next, c.mass[:cap(c.mass)]
	for _, m := range next {
		left += m
	}
	return left, cost
}

// dot is used in place of gonum's because rows are too short to repay a call to assembly.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for len(a) >= 4 && len(b) >= 4 {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
		a, b = a[4:], b[4:]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return s0 + s1 + s2 + s3
}

// Solve carries the density of the noise that has not yet crossed forward a step at
// a time, and closes the geometric tail once the hazard has settled. It reports
// false if that takes more than budget multiplications.
func (p Passage) Solve(budget float64) (Steps, bool) {
	nodes := panelNodes * (highestSD - lowestSD) / (2 * math.Sqrt(p.Decay*(2-p.Decay)))
	if budget -= nodes * panelNodes * transitionSDs * setUpCostOfAnElement; budget < 0 || nodes > 20_000 {
		return Steps{}, false
	}
	c, s := newCarrier(p.Decay), Steps{first: p.First, last: p.Last}
	var total, sum, square float64
	add := func(k int64, chance float64) {
		age := float64(k - p.First)
		total, sum, square = total+chance, sum+chance*age, square+chance*age*age
	}
	k, left, open := p.First, 1.0, true
	for ; open && k <= p.Last && left > negligible; k++ {
		barrier := p.Barrier(k)
		now, cost := c.step(barrier)
		if s.Cost += cost; s.Cost > budget {
			return Steps{Cost: s.Cost}, false
		}
		now = min(max(now, 0), left)
		hazard := 1 - now/left
		add(k, left-now)
		drift := max(math.Abs(hazard-s.hazard)-1e-14, 0) / p.Decay
		open = !(now*(barrier-p.Final) < settled && now*drift <= settled*hazard && k > p.First+1)
		left, s.hazard, s.survival = now, hazard, append(s.survival, now)
	}
	for ; k <= p.Last && left > negligible; k++ {
		add(k, left*s.hazard)
		left -= left * s.hazard
	}
	age := sum / total
	s.Mean, s.SD = float64(p.First)+age, math.Sqrt(max(square/total-age*age, 0))
	s.UncensoredMean, s.UncensoredSD = s.Mean, s.SD
	if left <= negligible {
		return s, true
	}
	s.UncensoredMean, s.UncensoredSD = math.NaN(), math.NaN()
	if !open && s.hazard > leastHazard { // the wait from step k on is geometric
		tailAge := float64(k-p.First) + (1-s.hazard)/s.hazard
		tailVariance := (1 - s.hazard) / (s.hazard * s.hazard)
		age = (sum + left*tailAge) / (total + left)
		square = (square + left*(tailVariance+tailAge*tailAge)) / (total + left)
		s.UncensoredMean, s.UncensoredSD = float64(p.First)+age, math.Sqrt(max(square-age*age, 0))
	}
	return s, true
}
