package lanes

import (
	"math"
	"slices"
	"testing"

	"spikesweep/internal/compute/native"
)

const (
	stepMS = 0.5
	maxMS  = 10 // 20 steps
	never  = math.MaxInt64
)

// scripted cells fire after so many steps awake: one number for each interval, the last of which repeats.
type scripted struct {
	script func(lane int) []int64
	holds  bool
	lanes  []scriptedLane
}

type scriptedLane struct {
	// ended has the steps of each interval, as Restart was told them.
	ended []int64
	awake int64
	held  bool
}

func (s *scripted) start(lanes int) Cells {
	s.lanes = make([]scriptedLane, lanes)
	return s
}

func (s *scripted) Advance(most int64) (steps int64, fired uint64, err error) {
	for ; steps < most && fired == 0; steps++ {
		for i := range s.lanes {
			lane, script := &s.lanes[i], s.script(i)
			if lane.held {
				continue
			}
			lane.awake++
			if lane.awake == script[min(len(lane.ended), len(script)-1)] {
				fired |= 1 << i
			}
		}
	}
	return steps, fired, nil
}

func (s *scripted) Restart(lane int, steps int64) {
	s.lanes[lane] = scriptedLane{ended: append(s.lanes[lane].ended, steps), held: s.holds}
}

func (s *scripted) Wake(lane int) { s.lanes[lane].held = false }

func (s *scripted) AheadMS(lane int) float64 { return float64(lane) }

// timed returns a plan with the clock of these tests, and cells that all follow one script.
func timed(t *testing.T, plan Plan, script ...int64) (Plan, *scripted) {
	t.Helper()
	var err error
	if plan.Clock, err = NewClock(stepMS, maxMS); err != nil {
		t.Fatal(err)
	}
	return plan, &scripted{script: func(int) []int64 { return script }, holds: plan.Hold > 0}
}

func TestFillTurnsStepsIntoIntervals(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name   string
		plan   Plan
		script []int64
		want   []float64
	}{
		{"the warm-up is dropped", Plan{WarmSpikes: 2}, []int64{1, 2, 3, 4}, []float64{1.5, 2}},
		{"skipped steps count", Plan{Skip: 4}, []int64{1, 2}, []float64{2.5, 3}},
		{"a hold follows each spike", Plan{Hold: 4}, []int64{1, 2, 3}, []float64{0.5, 3, 3.5}},
		{"max_isi_ms itself is not censored", Plan{}, []int64{20, 21, 3}, []float64{10, inf, 1.5}},
		{"skipped steps count towards it", Plan{Skip: 4}, []int64{16, 17, 3}, []float64{10, inf, 3.5}},
		{"so does a hold, which also follows giving up", Plan{Hold: 4}, []int64{1, 16, 17, 3}, []float64{0.5, 10, inf, 3.5}},
		{"the longest dead time that leaves a step", Plan{Skip: 19}, []int64{1}, []float64{10}},
		{"a dead time of max_isi_ms", Plan{Skip: 10, Hold: 10}, []int64{1}, []float64{inf, inf}},
	} {
		plan, cells := timed(t, c.plan, c.script...)
		got := make([]float64, len(c.want))
		if err := plan.Fill(t.Context(), [][]float64{got}, cells.start); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestFillWaitsForTheSlowestLane(t *testing.T) {
	const count, length, hold = 70, 3, 2 // more trains than there are lanes
	plan, cells := timed(t, Plan{Hold: hold, WarmSpikes: 1})
	cells.script = func(lane int) []int64 { return []int64{int64(1 + lane%16)} }
	trains := slices.Collect(slices.Chunk(make([]float64, count*length), length))
	if err := plan.Fill(t.Context(), trains, cells.start); err != nil {
		t.Fatal(err)
	}
	for i, train := range trains {
		if want := stepMS * float64(hold+1+i%16); slices.Min(train) != want || slices.Max(train) != want {
			t.Errorf("train %d is %v, want intervals of %v ms", i, train, want)
		}
	}
}

// The stretch is from 5 to 25 ms.
func TestFollowTurnsStepsIntoSpikes(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name   string
		plan   Plan
		script []int64
		leadMS float64
		want   []float64
	}{
		{"steps alone", Plan{}, []int64{4, 12}, 3, []float64{6, 6, 6}},
		{"skipped steps count", Plan{Skip: 4}, []int64{4, 12}, 7, []float64{8, 8}},
		{"a hold follows each spike", Plan{Hold: 4}, []int64{4, 12}, 5, []float64{8, 8}},
		{"a silence within the stretch does not end it", Plan{}, []int64{11, 38, 4}, 0.5, []float64{19, 2}},
		{"the last interval may take max_isi_ms", Plan{}, []int64{12, 16, 20}, 1, []float64{8, 10, 10}},
		{"a train is left in its last silence", Plan{}, []int64{12, 4, never}, 1, []float64{2, inf}},
		{"a dead time of max_isi_ms", Plan{Skip: 20}, []int64{1}, inf, nil},
	} {
		plan, cells := timed(t, c.plan, c.script...)
		watch := &native.Watch{Trains: make([]native.Train, 2), SpanMS: 20, MaxMS: maxMS, Room: 100, Most: 100}
		for i := range watch.Trains {
			watch.Trains[i].Reset(5)
		}
		if err := plan.Follow(t.Context(), watch, cells.start); err != nil {
			t.Fatal(err)
		}
		for i, got := range watch.Trains {
			if !got.Done() || got.LeadMS != c.leadMS || !slices.Equal(got.Intervals, c.want) {
				t.Errorf("%s: got %+v, want a lead of %v ms and then %v", c.name, got, c.leadMS, c.want)
			}
			if !plan.neverFires() && got.AheadMS != cells.AheadMS(i) {
				t.Errorf("%s: the input of train %d is %v ms ahead, want %v", c.name, i, got.AheadMS, cells.AheadMS(i))
			}
		}
	}
}

func TestRestartIsToldTheStepsOfTheWholeInterval(t *testing.T) {
	plan, cells := timed(t, Plan{Skip: 4}, 1, never, 3)
	if err := plan.Fill(t.Context(), [][]float64{make([]float64, 3)}, cells.start); err != nil {
		t.Fatal(err)
	}
	if got, want := cells.lanes[0].ended, []int64{5, 20, 7}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCoverRoundsUpToOneStepPastTheLast(t *testing.T) {
	plan, _ := timed(t, Plan{})
	for ms, want := range map[float64]int64{0: 0, 1: 2, 1.1: 3, math.Inf(1): 21} {
		if got := plan.Cover(ms); got != want {
			t.Errorf("%v ms take %d steps, want %d", ms, got, want)
		}
	}
}
