package simulate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// independent samples a cell without memory: as one train of independent intervals.
//
// Such a cell may give up on an interval at max_isi_ms, which loses the time that the rate, the
// counts and the spectrum need. A chunk in which it does is drawn again by the same cell
// with more patience. The two draws use the same random numbers, so they agree wherever
// nothing is given up: every chunk is in effect the patient cell's, and none is selected.
type independent struct {
	// patient is nil if the cell has no more patience to give.
	patient *models.Cell
	// share, if not 0, has every chunk drawn again, at that part of its size.
	share float64
}

// patience is how many times max_isi_ms the patient cell waits. A tail that has begun by the one is as good as over by the other.
const patience = 32

func (w *Worker) gaveUp(intervals []float64) bool {
	_, most := w.meter.Kernels.Extremes(intervals)
	return math.IsInf(most, 1)
}

// findPatient sets how long the cell can be waited for. A law with no mean has no rate but
// that up to a limit, which is then the user's.
func (s *independent) findPatient(p *Plan) {
	longest := patience * p.point.MaxMS()
	if p.point.Measure.Rested() {
		longest = max(longest, stats.CountWindowMS.Of(p.point.Measure))
	}
	for ; longest > p.point.MaxMS() && p.native.Longer == nil; longest /= 2 {
		if cell, err := p.point.WithParam(point.MaxISI.Name, longest).Cell(); err == nil {
			s.patient = &cell
			p.settings.PatienceMS = longest
			return
		}
	}
}

func (s *independent) pilot(ctx context.Context, w *Worker, p *Plan) error {
	rng := w.stream(p.identity, "pilot", 0)
	defer rng.Release()
	pilot, err := drawIntervals(ctx, p.cell, rng, &w.intervals, pilotSize)
	if err != nil {
		return err
	}
	s.findPatient(p)
	gaveUp := w.gaveUp(pilot)
	everEnded := !math.IsInf(slices.Min(pilot), 1)
	fired := slices.DeleteFunc(pilot, func(x float64) bool { return x > p.point.MaxMS() })
	if len(fired) <= silentUpTo {
		return s.silence(ctx, w, p, len(fired), everEnded)
	}
	slices.Sort(fired)
	if !(fired[0] >= 0) {
		return fmt.Errorf("the model gave an interval of %v ms", fired[0])
	}
	p.settings.TypicalMS = fired[len(fired)/2]
	for _, x := range fired {
		p.meanMS += x / float64(len(fired))
	}
	if !gaveUp && p.point.Precision == 0 && !p.point.Measure.Rested() {
		p.settings.ExpectedMS = float64(p.point.Intervals) * p.meanMS
	}
	p.work = float64(rng.Work()) / pilotSize
	if gaveUp && s.patient != nil { // the second draw gets as much work as the first
		before := rng.Work()
		if _, err := drawIntervals(ctx, *s.patient, rng, &w.whole, pilotSize); err != nil {
			return err
		}
		s.share = min(float64(before+1)/float64(rng.Work()-before+1), 1)
	}
	p.cut(p.trainNeeded(), UsualChunk)
	return nil
}

// silence gives a silent row what rate a few patient intervals show.
func (s *independent) silence(ctx context.Context, w *Worker, p *Plan, fired int, everEnded bool) error {
	spikes, seenMS := 0.0, pilotSize*p.point.MaxMS()
	if everEnded {
		rng := w.stream(p.identity, "silent", 0)
		defer rng.Release()
		limit := max(p.settings.PatienceMS, p.point.MaxMS())
		whole, err := drawIntervals(ctx, *cmp.Or(s.patient, &p.cell), rng, &w.whole, pilotSize)
		if err != nil {
			return err
		}
		seenMS = 0
		for _, x := range whole {
			seenMS += min(x, limit)
			if x <= limit {
				spikes++
			}
		}
	}
	p.silence(int64(fired), 1000*spikes/seenMS, 1000*math.Sqrt(spikes)/seenMS)
	return nil
}

// trainNeeded is the number of intervals in a train that is long beside the lags,
// windows and segments that are measured on it.
func (p *Plan) trainNeeded() float64 {
	// With so many of each, little of a train is lost at its ends.
	const windows, segments, lags, leastIntervals = 16, 8, 8, 16
	const beyondAnyChunk = 1 << 30
	m := p.point.Measure
	spanMS := windows * slices.Max(append(stats.FanoWindowsMS.Of(m).List(), stats.CountWindowMS.Of(m)))
	if stats.WithSpectrum.Of(m) {
		spanMS = max(spanMS, segments*stats.SpectrumSegmentMS.Of(m))
	}
	return min(max(leastIntervals, float64(lags*stats.SerialLags.Of(m)), spanMS/p.meanMS), beyondAnyChunk)
}

func (s *independent) chunk(ctx context.Context, w *Worker, p *Plan, chunk int64) (_ *stats.Tally, err error) {
	rng := w.stream(p.identity, "chunk", chunk)
	defer rng.Release()
	n, ofWaits, ofWindows := p.size(chunk), rng.Aside(), rng.Aside()
	sample := stats.Sample{Trains: 1, Batches: min(n, fullBatches), Index: p.Start(chunk), Uniform: ofWindows.Float64}
	if sample.Intervals, err = drawIntervals(ctx, p.cell, rng, &w.intervals, n); err != nil {
		return nil, err
	}
	if sample.Rested, err = w.drawWaits(ctx, p, p.cell, ofWaits, n); err != nil {
		return nil, err
	}
	if s.patient != nil && (s.share > 0 || w.gaveUp(sample.Intervals) || w.gaveUp(sample.Rested)) {
		again := w.stream(p.identity, "chunk", chunk)
		defer again.Release()
		ofWaits, ofWindows = again.Aside(), again.Aside()
		if s.share > 0 {
			n = max(int(s.share*float64(n)), sample.Batches)
		}
		if sample.Whole, err = drawIntervals(ctx, *s.patient, again, &w.whole, n); err != nil {
			return nil, err
		}
		if sample.Rested, err = w.drawWaits(ctx, p, *s.patient, ofWaits, n); err != nil {
			return nil, err
		}
		sample.Uniform = ofWindows.Float64
	}
	return w.measure(ctx, p, sample)
}

func (*independent) doubt(*stats.Result) {}
func (*independent) since() int          { return sinceFirst }
