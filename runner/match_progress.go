package runner

import (
	"fmt"
	"math"
	"strings"
	"sync"

	"spikesweep/models"
)

// A matchProgress guesses how far some searches have come, and passes that on from one goroutine at a time.
type matchProgress struct {
	MatchOptions

	mu sync.Mutex
	// parts has the part of each search that is done, and sum their total.
	parts    []float64
	sum      float64
	finished int
}

func newMatchProgress(o MatchOptions, searches int) *matchProgress {
	return &matchProgress{MatchOptions: o, parts: make([]float64, searches)}
}

// follow returns the Trying of a search with so many points. A curve is all of them at one place.
func (p *matchProgress) follow(search, points int) func(models.Values) func() {
	const usualSteps = 3 // each with a curve on both sides for every parameter
	var curves, pointsInAll int
	return func(values models.Values) func() {
		var curve, done int
		tell := func() {
			p.advance(search, 1-math.Exp(-float64(pointsInAll)/float64(points*usualSteps*(2*len(p.Params)+1))))
			if !p.Each {
				p.Doing(fmt.Sprintf("curve %d, at %s: %d of %d points", curve, p.spell(values), done, points))
			}
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		curves++
		curve = curves
		tell()
		return func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			done++
			pointsInAll++
			tell()
		}
	}
}

func (p *matchProgress) spell(values models.Values) string {
	var parts []string
	for _, name := range p.Params {
		parts = append(parts, fmt.Sprintf("%s = %.4g", name, values[name]))
	}
	return strings.Join(parts, ", ")
}

func (p *matchProgress) advance(search int, part float64) {
	p.sum += part - p.parts[search]
	p.parts[search] = part
	if p.finished == len(p.parts) {
		p.sum = float64(p.finished) // whatever its rounding
	}
	p.Progress(min(p.sum/float64(len(p.parts)), 1))
	if p.Each {
		p.Doing(fmt.Sprintf("%d of %d cells are done", p.finished, len(p.parts)))
	}
}

func (p *matchProgress) finish(search int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.finished++
	p.advance(search, 1)
}
