package simulate

import (
	"context"
	"errors"
	"math"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// A warmUpCheck asks whether the cell of some trials has settled by t = 0. It holds fresh trials
// with the row's warm-up against as many with a much longer one, in their counts and their latencies.
type warmUpCheck struct {
	row *Plan
	// longer is the same cell with the longer warm-up.
	longer native.Cell
}

// checkWarmUp unsettles a row of trials whose response changes with a longer warm-up.
func (w *Worker) checkWarmUp(ctx context.Context, p *Plan, r *stats.Result) error {
	const (
		// A change of so many standard errors is looked at again, in so many times the trials.
		// Chance passes both bars, in the same direction, once in a million rows.
		suspect, confirmed, timesAgain = 2.5, 4, 4
		// The remedy is so many times the warm-up, unless the cell's known scales call for more.
		remedy = 10
	)
	if !p.meansToSettle() {
		return nil
	}
	slowestMS := p.scales().SlowestMS
	longerMS, n := p.sizeWarmUpCheck(slowestMS)
	longer := p.point.WithParam(p.native.WarmKey, longerMS)
	cell, err := longer.Cell()
	if err != nil {
		r.Doubt("its warm-up is too long to be held against a longer one")
		return nil //nolint:nilerr // the row itself is sound
	}
	check := warmUpCheck{p, longer.Native(cell)}
	first, err := check.compare(ctx, w, "warm-up", n)
	var again [len(responseNames)]change
	if err == nil && max(math.Abs(first[0].errors), math.Abs(first[1].errors)) > suspect {
		again, err = check.compare(ctx, w, "warm-up again", timesAgain*n)
	}
	if errors.Is(err, models.ErrDiverged) { // as a stimulus may, that was not written for so early a t
		r.Doubt("its warm-up could not be checked, since the cell diverges with warmup_ms = %g", longerMS)
		return nil
	}
	for i, c := range again {
		if math.Abs(first[i].errors) > suspect && c.errors*math.Copysign(1, first[i].errors) > confirmed {
			r.Unsettle("it has not settled by t = 0, since a warm-up of %g ms takes its %s from %g to %g; %s, or to 0 if trials are meant to start from state",
				longerMS, responseNames[i], portmath.Round(c.from, 3), portmath.Round(c.to, 3), p.warmerAdvice(max(remedy*p.native.WarmMS, ampleSettling*slowestMS)))
			break
		}
	}
	return err
}

// meansToSettle is false for a warm-up that is much shorter than the trial, whose cell is meant to start from its initial state.
func (p *Plan) meansToSettle() bool {
	const (
		leastPart   = 0.5  // of the trial
		usualWarmMS = 1000 // the default, which is meant to settle the cell however long the trial
	)
	return p.native.WarmKey != "" && p.native.WarmMS >= min(leastPart*stats.TrialDurationMS.Of(p.point.Measure), usualWarmMS)
}

// sizeWarmUpCheck returns the longer warm-up, and the trials of each kind. Both are greater if the equations show a slow variable.
func (p *Plan) sizeWarmUpCheck(slowestMS float64) (longerMS float64, n int) {
	const (
		leastLonger, mostLonger = 4, 16  // times the row's warm-up
		oneIn, oneInIfSlow      = 32, 16 // of the row's trials; the first costs at most a sixth of the row
		mostTrials              = 1 << 14
	)
	warmMS, share := p.native.WarmMS, p.point.Intervals/oneIn
	if leastSettling*slowestMS > warmMS {
		share = p.point.Intervals / oneInIfSlow
	}
	longerMS = min(max(leastSettling*slowestMS, leastLonger*warmMS), mostLonger*warmMS)
	return portmath.Round(longerMS, 3), int(min(max(share/pilotSize*pilotSize, pilotSize), mostTrials))
}

// responseNames are what is compared of a trial. One without a spike waits for its whole duration.
var responseNames = [...]string{"mean count", "mean wait for a spike, in ms,"}

// A change is that of a mean response, from the row's warm-up to the longer one.
type change struct {
	from, to float64
	// errors is by how many standard errors it exceeds what is allowed, with its sign.
	errors float64
}

// compare runs n trials with each warm-up.
func (c warmUpCheck) compare(ctx context.Context, w *Worker, purpose string, n int) (changes [len(responseNames)]change, err error) {
	const negligible = 0.01 // of a response; a cell without noise would show any change at all
	p := c.row
	before, err := c.respond(ctx, w, p.native, purpose, n, nil)
	if err != nil {
		return changes, err
	}
	rhythm := newRhythm(p.native.WarmMS, c.longer.WarmMS)
	after, err := c.respond(ctx, w, c.longer, purpose+" longer", n, rhythm.add)
	if err != nil {
		return changes, err
	}
	spikes, ms := rhythm.phaseEffect(n, stats.TrialDurationMS.Of(p.point.Measure))
	allowances := [...]float64{spikes, ms + p.cell.StepMS}
	for i, allowed := range allowances {
		from, to := before[i].mean, after[i].mean
		changes[i] = change{from: from, to: to}
		if excess := math.Abs(to-from) - max(allowed, negligible*from); excess > 0 {
			changes[i].errors = math.Copysign(excess/length(before[i].se(), after[i].se()), to-from)
		}
	}
	return changes, nil
}

// respond runs n trials of a cell, a few at a time so that their spikes have room.
func (c warmUpCheck) respond(ctx context.Context, w *Worker, cell native.Cell, purpose string, n int,
	early func(atMS, intervalMS float64),
) (responses [len(responseNames)]runningMean, err error) {
	size := max(c.row.size(0), pilotSize)
	for first := 0; first < n && err == nil; first += size {
		rng := w.stream(c.row.identity, purpose, int64(first))
		watch := w.newTrialWatch(c.row, min(size, n-first))
		watch.Early = early
		err = cell.Follow(ctx, rng, watch)
		rng.Release()
		for _, train := range watch.Trains {
			count := 0.0
			for range train.Spikes(watch.SpanMS) {
				count++
			}
			responses[0].add(count)
			responses[1].add(min(train.LeadMS, watch.SpanMS))
		}
	}
	return responses, err
}

// A runningMean follows Welford's method, which leaves equal values no spread at all.
type runningMean struct{ n, mean, squares float64 }

func (m *runningMean) add(x float64) {
	m.n++
	deviation := x - m.mean
	m.mean += deviation / m.n
	m.squares += float64(deviation * (x - m.mean))
}

func (m *runningMean) se() float64 { return math.Sqrt(m.squares / (m.n - 1) / m.n) }
