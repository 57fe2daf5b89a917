package simulate

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
)

// replay follows the trains of a watch with a cell that can only give a number of intervals. A pilot has no schedule.
//
// A train that proves too short is drawn again, twice as long, from the same random numbers.
// A cell that draws its intervals in order then gives the same train, so nothing is
// selected. For any other, the later trains start at the greater length, which makes it rare.
func (w *Worker) replay(ctx context.Context, p *Plan, s *schedule, rng *random.Stream, watch *native.Watch) error {
	const (
		pilotLength = 4 * warmSpikes // twice the intervals that a pilot wants
		margin      = 1.125          // so that few trains prove too short
	)
	n := pilotLength
	if s != nil {
		latestMS := s.warmMS + floats.Sum(s.widths) + watch.SpanMS
		n += watch.After + int(min(latestMS/p.meanMS*margin, chunkRoom))
	}
	for i := range watch.Trains {
		train, key := &watch.Trains[i], binary.LittleEndian.AppendUint64(slices.Clip(p.identity), rng.Uint64())
		for room := watch.Room; ; n *= 2 {
			own := random.New(key, rng.Kernels)
			intervals, err := drawIntervals(ctx, p.cell, own, &w.intervals, n)
			work := own.Work()
			own.Release()
			if err == nil {
				err = cmp.Or(feed(watch, train, intervals), ctx.Err())
			}
			if err != nil {
				return err
			}
			if train.Done() || n > 2*chunkRoom {
				train.Flooded = train.Flooded || !train.Done()
				rng.Charge(work)
				break
			}
			train.Reset(train.StartMS)
			watch.Room = room
		}
	}
	return nil
}

// feed gives a train the spikes of some intervals, until it is done. One that the cell gave up
// on ended when it did so, at max_isi_ms, and the cell went on from there as it saw fit.
func feed(watch *native.Watch, train *native.Train, intervals []float64) error {
	var atMS, silentMS float64
	for _, x := range intervals {
		if !(x >= 0) {
			return fmt.Errorf("the model gave an interval of %v ms", x)
		}
		gaveUp := math.IsInf(x, 1)
		if gaveUp {
			x = watch.MaxMS
		}
		atMS += x
		silentMS += x
		switch deadline := watch.Deadline(train); {
		case atMS > deadline, gaveUp && atMS == deadline:
			watch.Leave(train)
		case !gaveUp:
			watch.Spike(train, atMS, silentMS)
			silentMS = 0
		}
		if train.Done() {
			break
		}
	}
	return nil
}
