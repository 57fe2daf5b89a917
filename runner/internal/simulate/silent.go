package simulate

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/stats"
)

// silence makes the result of a point whose pilot had only so many intervals that ended in time.
func (p *Plan) silence(fired int64, hz, se float64) {
	p.Early = p.label(stats.Empty(stats.Silent, fired, pilotSize-fired))
	p.Early.Set(column.Rate, hz)
	p.Early.Set(column.SE(column.Rate), se)
	if hz == 0 {
		p.Early.Doubt("it did not fire, in %d tries of max_isi_ms = %g; raise that to find a slower rate", pilotSize, p.point.MaxMS())
	} else {
		p.Early.Doubt("it hardly ever fires within max_isi_ms = %g, so only a rough rate is given; raise it", p.point.MaxMS())
	}
}
