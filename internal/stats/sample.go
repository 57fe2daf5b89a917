package stats

import (
	"fmt"
	"math"
	"slices"

	"spikesweep/internal/compute/native"
)

// A Sample is Intervals, a Watch or Trials.
type Sample struct {
	// Intervals are Trains trains of equal length, end to end.
	Intervals []float64
	Trains    int
	// Batches, a multiple of Trains, is the number of pieces whose spread gives the standard errors.
	Batches int
	// Whole, if not nil, stands in for Intervals in all that is measured over time. It is of
	// the same cell, which was waited for until PatienceMS.
	Whole []float64

	// Watch has trains that were followed for StretchMS or longer. Each is a batch.
	Watch *native.Watch

	// Trials are repeats of one stimulus, in whole batches.
	Trials []Trial

	// Pieces say when the Intervals of a recording began.
	Pieces []Piece
	// Observed, if not nil, has the times for which it was observed. Counting windows then lie within those.
	Observed Spans
	// Index is that of the first interval or trial within its point; for a Watch, as it was aimed at.
	Index int64
	// Uniform places counting windows and segments at random. It is nil for a
	// recording, where they start at the first spike.
	Uniform func() float64
	// Rested, if not nil, has waits for the first spike of a rested cell. Each opens a counting window.
	Rested []float64
}

// A Piece is consecutive intervals of a recording: those from the index First on, after a spike at StartMS.
type Piece struct {
	First   int
	StartMS float64
}

// Cut returns where piece i begins when n things are cut into equal pieces.
func Cut(n, pieces, i int) int { return int(int64(n) * int64(i) / int64(pieces)) }

// trains is a sample as the measures want it. Intervals are those that start in the stretches of a Watch.
type trains struct {
	Sample
	// edges cuts Intervals into batches.
	edges []int
	// x is the intervals that are not censored. Batch i is x[bounds[i]:bounds[i+1]].
	x           []float64
	bounds      []int
	least, most float64
	// deviations is x less the typical interval, and powers has each batch's sums of its first four.
	deviations []float64
	powers     [][4]float64
	// sequels has, for each train of a Watch, the uncensored intervals after its stretch.
	sequels [][]float64
	// whole is the train as it runs in time, without only the intervals that were given up.
	// It is s itself if none is censored.
	whole *trains
}

// trainEnd returns where the train that holds a batch ends.
func (s *trains) trainEnd(batch int) int {
	perTrain := s.Batches / s.Trains
	return s.bounds[(batch/perTrain+1)*perTrain]
}

// duration returns the time that a batch's uncensored intervals last.
func (s *trains) duration(batch int, set Settings) float64 {
	return s.powers[batch][0] + float64(float64(s.bounds[batch+1]-s.bounds[batch])*set.TypicalMS)
}

type (
	cutSpace    struct{ uncensored, deviations []float64 }
	sampleSpace struct {
		inside     []float64
		cut, whole cutSpace
	}
)

func (m *Meter) prepare(set Settings, sample Sample) (*trains, error) {
	s, space := &trains{Sample: sample}, part[sampleSpace](&m.scratch)
	if s.Trials != nil { // which have no intervals to cut
		return s, nil
	}
	if s.Watch != nil {
		s.gather(set, &space.inside)
	}
	if err := m.cut(s, set.MaxMS, set, &space.cut); err != nil {
		return nil, err
	}
	s.whole = s
	if s.Watch != nil || s.Whole == nil && len(s.x) == len(s.Intervals) {
		return s, nil
	}
	s.whole = &trains{Sample: sample}
	if s.Whole != nil {
		s.whole.Intervals, s.whole.Batches = s.Whole, min(s.Batches, len(s.Whole))
	}
	return s, m.cut(s.whole, set.patience(), set, &space.whole)
}

func (set Settings) patience() float64 { return max(set.PatienceMS, set.MaxMS) }

// gather takes from each train of a watch every interval that starts in its stretch. Their
// sums then have the expectations of a steady train's, times the length of the stretch,
// however short that is (the mean value formula of Palm calculus).
func (s *trains) gather(set Settings, buffer *[]float64) {
	s.Intervals, s.edges = (*buffer)[:0], make([]int, 1, len(s.Watch.Trains)+1)
	s.sequels = make([][]float64, 0, len(s.Watch.Trains))
	s.Trains, s.Batches = len(s.Watch.Trains), len(s.Watch.Trains)
	for _, train := range s.Watch.Trains {
		inside, _ := spikesWithin(train.Intervals, set.StretchMS-train.LeadMS)
		if train.LeadMS < set.StretchMS {
			inside = min(inside+1, len(train.Intervals))
		}
		s.Intervals = append(s.Intervals, train.Intervals[:inside]...)
		s.edges = append(s.edges, len(s.Intervals))
		sequel := make([]float64, 0, s.Watch.After)
		for _, x := range train.Intervals[inside:] {
			if x <= set.MaxMS && len(sequel) < s.Watch.After {
				sequel = append(sequel, x)
			}
		}
		s.sequels = append(s.sequels, sequel)
	}
	*buffer = s.Intervals
}

// cut leaves out the intervals that are longer than limit, and sums the rest.
func (m *Meter) cut(s *trains, limit float64, set Settings, space *cutSpace) error {
	for i := len(s.edges); i <= s.Batches; i++ {
		s.edges = append(s.edges, Cut(len(s.Intervals), s.Batches, i))
	}
	s.x, s.bounds = s.Intervals, s.edges
	s.least, s.most = m.Kernels.Extremes(s.x)
	if !(s.least >= 0) {
		return fmt.Errorf("the model gave an interval of %v ms", s.least)
	}
	if s.least == 0 || s.most > limit {
		s.x, s.bounds = space.uncensored[:0], []int{0}
		for i := range s.Batches {
			for _, x := range s.Intervals[s.edges[i]:s.edges[i+1]] {
				if x <= limit {
					s.x = append(s.x, math.Abs(x)) // never -0
				}
			}
			s.bounds = append(s.bounds, len(s.x))
		}
		space.uncensored = s.x
		s.least, s.most = m.Kernels.Extremes(s.x)
	}
	space.deviations = slices.Grow(space.deviations[:0], len(s.x))[:len(s.x)]
	s.deviations, s.powers = space.deviations, make([][4]float64, s.Batches)
	for i := range s.powers {
		low, high := s.bounds[i], s.bounds[i+1]
		s.powers[i] = m.Kernels.Powers(s.deviations[low:high], s.x[low:high], set.TypicalMS)
	}
	return nil
}
