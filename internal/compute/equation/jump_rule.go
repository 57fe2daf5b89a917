package equation

import (
	"math"

	"spikesweep/internal/compute/machine"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/compute/random"
)

// jumpRule is a threshold on a level that inputs make jump. It tells a crossing by a jump from one by
// the drift and the noise, since the two are dated in different ways.
type jumpRule struct {
	// smooth tests the motion before the jumps.
	smooth rule
	// These slots have whether that crossed, the level that it reached, and the number of jumps that followed.
	crossed, levelBefore, events int
}

func newJumpRule(smooth rule, l *layout) *jumpRule {
	return &jumpRule{smooth: smooth, crossed: l.addScratch(), levelBefore: l.addScratch(), events: l.addScratch()}
}

func (j *jumpRule) test(s *step, end *scope) verdict {
	c := s.c
	crossed := j.smooth.test(s, s.moved).holds(c)
	c.Store(j.crossed, crossed)
	c.Store(j.levelBefore, c.Level(s.cell.Spike, s.moved))
	c.Store(j.events, s.levelEvents)
	return verdict{level: c.Or(crossed, c.And(s.allowed, c.Compile(s.cell.Spike, end))), bar: one, smooth: &crossed}
}

func (j *jumpRule) testAfter(ev *event) value {
	if ev.jumpsLevel {
		ev.stores[j.events] = ev.c.Settle(ev.c.Load(j.events).Plus(1, ev.count))
	}
	return j.smooth.testAfter(ev)
}

// locate takes the jumps as equal. The k-th of n events that are spread evenly comes at k/(n+1), on average.
func (j *jumpRule) locate(e *ensemble, at *crossing) {
	after := e.bank()
	at.byJumps = true
	if after[j.crossed][at.lane] != 0 {
		at.findFirst(e, after[j.levelBefore][at.lane])
		return
	}
	n := max(after[j.events][at.lane], 1)
	needed := float64(n * lineCrossing(-at.from, e.levelIn(after, at.lane)))
	k := min(max(math.Ceil(needed-portmath.EdgeSlack), 1), n)
	at.part = k / (n + 1)
	at.reached = k / n
	at.levelVariance = 0 // since noise had no part in it
}

func (j *jumpRule) renew(bank []machine.Row, lane int, g *random.Small) {
	j.smooth.renew(bank, lane, g)
}

func (j *jumpRule) level(c *compiler, s *scheme) value { return j.smooth.level(c, s) }

func (j *jumpRule) levelNoise(s *scheme, at view) []value {
	return j.smooth.levelNoise(s, at)
}

func (j *jumpRule) restsBelow(s *scheme) bool { return j.smooth.restsBelow(s) }
func (*jumpRule) order() float64              { return 1 }
