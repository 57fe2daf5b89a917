package lanes

import (
	"context"
	"math"
	"math/bits"
)

// A filler steps one group of cells for a ledger, and gives up on an interval at max_isi_ms.
type filler struct {
	plan   Plan
	cells  Cells
	ledger *Ledger
	lanes  []laneTimes
	// No lane wakes or is given up before the step due.
	now, due int64
}

// laneTimes are the steps at which a lane's interval began, and at which its hold ends.
type laneTimes struct{ start, wake int64 }

// Fill fills the trains from groups of cells that start makes, each awake.
func (p Plan) Fill(ctx context.Context, trains [][]float64, start func(lanes int) Cells) error {
	const censoredWorth = 8 // so that a silent cell is soon found out
	if p.neverFires() {
		Censor(trains...)
		return nil
	}
	return Fill(trains, WarmUp{p.WarmSpikes, censoredWorth}, func(ledger *Ledger) error {
		n := Count(len(ledger.accounts))
		f := filler{plan: p, cells: start(n), ledger: ledger, lanes: make([]laneTimes, n)}
		for lane := range f.lanes {
			f.lanes[lane] = laneTimes{start: -p.Skip, wake: -1}
		}
		return f.run(ctx)
	})
}

func (f *filler) run(ctx context.Context) error {
	const roundsBetweenChecks = 256 // for a cancellation, which takes a lock
	for round := 0; !f.ledger.Full(); round++ {
		if round%roundsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if f.now == f.due {
			f.attend()
			continue
		}
		steps, fired, err := f.cells.Advance(f.due - f.now)
		if err != nil {
			return err
		}
		f.now += steps
		for ; fired != 0; fired &= fired - 1 {
			lane := bits.TrailingZeros64(fired)
			f.ledger.Record(lane, f.plan.At(f.now-f.lanes[lane].start))
			f.restart(lane)
		}
	}
	return nil
}

func (f *filler) restart(lane int) {
	times := &f.lanes[lane]
	f.cells.Restart(lane, f.now-times.start)
	times.start = f.now - f.plan.Skip
	if f.plan.Hold > 0 {
		times.wake = f.now + f.plan.Hold
		f.due = min(f.due, times.wake)
	}
}

// attend wakes and gives up the lanes that are due, and finds the next such step.
func (f *filler) attend() {
	f.due = math.MaxInt64
	for lane := range f.lanes {
		times := &f.lanes[lane]
		if f.now == times.start+f.plan.Last {
			f.ledger.GiveUp(lane)
			f.restart(lane)
		}
		f.due = min(f.due, times.start+f.plan.Last)
		if times.wake > f.now {
			f.due = min(f.due, times.wake)
		} else if times.wake == f.now && f.plan.Hold > 0 {
			f.cells.Wake(lane)
		}
	}
}
