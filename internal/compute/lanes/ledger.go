package lanes

import (
	"math"
	"slices"

	"spikesweep/internal/compute/kernel"
)

// A WarmUp is the intervals with which each lane begins, and which are not kept. A fixed time would
// not do: the interval that spans a fixed moment tends to be long.
type WarmUp struct {
	Spikes int
	// CensoredWorth is how many of them an interval counts as, if it is given up.
	CensoredWorth int
}

// A Ledger hands the intervals of each lane to its train. Every lane gives all of its train: taking
// the first intervals to end, whichever lane they come from, would favour short ones.
type Ledger struct {
	accounts      []account
	censoredWorth int
	unfinished    int
}

type account struct {
	// unfilled is the rest of the train, and warming the intervals that are still to be dropped.
	unfilled []float64
	warming  int
}

// Fill fills some trains, as many at a time as there are lanes. run steps new cells until their ledger is Full.
func Fill(trains [][]float64, warm WarmUp, run func(*Ledger) error) error {
	for group := range slices.Chunk(trains, kernel.MaxLanes) {
		ledger := &Ledger{accounts: make([]account, len(group)), censoredWorth: warm.CensoredWorth}
		for lane, train := range group {
			ledger.accounts[lane] = account{unfilled: train, warming: warm.Spikes}
			if len(train) > 0 {
				ledger.unfinished++
			}
		}
		if err := run(ledger); err != nil {
			return err
		}
	}
	return nil
}

// Full reports whether every train is.
func (l *Ledger) Full() bool { return l.unfinished == 0 }

// Wants reports whether a lane has a train that is not yet full.
func (l *Ledger) Wants(lane int) bool {
	return lane < len(l.accounts) && len(l.accounts[lane].unfilled) > 0
}

// Record takes the next interval of any lane.
func (l *Ledger) Record(lane int, ms float64) { l.enter(lane, ms, 1) }

// GiveUp takes one that has outlasted max_isi_ms.
func (l *Ledger) GiveUp(lane int) { l.enter(lane, math.Inf(1), l.censoredWorth) }

func (l *Ledger) enter(lane int, ms float64, worth int) {
	if !l.Wants(lane) {
		return
	}
	a := &l.accounts[lane]
	if a.warming > 0 {
		a.warming -= worth
		return
	}
	a.unfilled[0] = ms
	a.unfilled = a.unfilled[1:]
	if len(a.unfilled) == 0 {
		l.unfinished--
	}
}

// Split cuts one train of independent intervals into a piece for each lane.
func Split(train []float64) [][]float64 {
	pieces := make([][]float64, min(len(train), kernel.MaxLanes))
	for i := range pieces {
		pieces[i] = train[len(train)*i/len(pieces) : len(train)*(i+1)/len(pieces)]
	}
	return pieces
}

// Censor gives up on every interval of the trains.
func Censor(trains ...[]float64) {
	for _, train := range trains {
		for i := range train {
			train[i] = math.Inf(1)
		}
	}
}
