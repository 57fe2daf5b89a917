package simulate

import (
	"context"
	"math"
	"testing"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

const (
	// standardErrors is how far an estimate may lie from the truth.
	standardErrors = 4.5
	// rounding is the tolerance of a result that is exact but for floating point.
	rounding = 1e-9
	// costlyWork is the work of an interval at which a chunk holds about a hundred.
	costlyWork = usualWork / 100
)

// pointOfModel returns a point of a made-up model, with a step of 1 ms and max_isi_ms at its default.
func pointOfModel(newCell func(models.Values) models.Cell, intervals int64, params ...models.Param) point.Point {
	model := &models.Model{
		Name:   "fake",
		Params: append(params, point.MaxISI, models.Param{Name: point.StepParam}),
		New:    func(v models.Values) (models.Cell, error) { return newCell(v), nil },
	}
	values := models.Values{point.MaxISI.Name: point.MaxISI.Default, point.StepParam: 1.0}
	return point.Point{Seed: 1, Model: model, Params: values, Effort: point.Effort{Intervals: intervals}}
}

func pointOfCell(cell models.Cell, intervals int64) point.Point {
	return pointOfModel(func(models.Values) models.Cell { return cell }, intervals)
}

// drawnCell returns a cell without memory, whose trains fill draws. It gives up on an interval over maxMS.
func drawnCell(maxMS float64, fill func(rng *random.Stream, train []float64)) models.Cell {
	return models.Cell{Sample: func(_ context.Context, rng models.Rand, trains [][]float64) error {
		for _, train := range trains {
			fill(random.From(rng), train)
			for i, ms := range train {
				if ms > maxMS {
					train[i] = math.Inf(1)
				}
			}
		}
		return nil
	}}
}

func poisson(meanMS float64) func(*random.Stream, []float64) {
	return func(rng *random.Stream, train []float64) {
		for i := range train {
			train[i] = meanMS * rng.ExpFloat64()
		}
	}
}

// followedCell returns a cell with memory that can be followed in time, as a built-in one can.
// next gives the interval of a train that begins at atMS.
func followedCell(warmMS float64, next func(rng *random.Stream, train int, atMS float64) float64) models.Cell {
	follow := func(_ context.Context, rng *random.Stream, watch *native.Watch) error {
		for i := range watch.Trains {
			train := &watch.Trains[i]
			for atMS := 0.0; !train.Done(); {
				ms := next(rng, i, atMS)
				atMS += ms
				if atMS > watch.Deadline(train) {
					watch.Leave(train)
				} else {
					watch.Spike(train, atMS, ms)
				}
			}
		}
		return nil
	}
	return models.Cell{MemoryMS: 1, StepMS: 1, Native: &native.Cell{Follow: follow, WarmMS: warmMS, WarmKey: "warmup_ms"}}
}

// beforeFollowing has a followed cell show each watch to look, before it runs the trains.
func beforeFollowing(cell models.Cell, look func(*native.Watch)) {
	follow := cell.Native.Follow
	cell.Native.Follow = func(ctx context.Context, rng *random.Stream, watch *native.Watch) error {
		look(watch)
		return follow(ctx, rng, watch)
	}
}

func every(ms float64) func(*random.Stream, int, float64) float64 {
	return func(*random.Stream, int, float64) float64 { return ms }
}

func newTestWorker() *Worker { return NewWorker(kernel.Choose(false)) }

func planOf(t *testing.T, p point.Point) *Plan {
	t.Helper()
	plan, err := newTestWorker().Prepare(t.Context(), p, 0)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func tallyOf(t *testing.T, w *Worker, plan *Plan, chunk int64) *stats.Tally {
	t.Helper()
	tally, err := w.Chunk(t.Context(), plan, chunk)
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

// resultOf runs the chunks on one worker, from the last to the first. Neither its buffers nor their order may leave a trace.
func resultOf(t *testing.T, plan *Plan) *stats.Result {
	t.Helper()
	if plan.Early != nil {
		return plan.Early
	}
	var total stats.Tally
	w := newTestWorker()
	for chunk := plan.Chunks - 1; chunk >= 0; chunk-- {
		total.Merge(tallyOf(t, w, plan, chunk))
	}
	return plan.Result(&total)
}

// tableColumn returns one column of a result's table, counted from the one after point.
func tableColumn(plan *Plan, r *stats.Result, name string, index int) (all []float64) {
	for _, table := range stats.Tables(plan.point.Measure) {
		if table.Name == name {
			table.Rows(r, plan.point.Measure, func(values ...float64) { all = append(all, values[index]) })
		}
	}
	return all
}

func keptIntervals(plan *Plan, r *stats.Result) []float64 {
	return tableColumn(plan, r, "intervals", 2)
}

func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %.3g", what, got, want, tolerance)
	}
}

func checkDistinct(t *testing.T, what string, all []float64) {
	t.Helper()
	seen := map[float64]bool{}
	for _, x := range all {
		seen[x] = true
	}
	if len(all) == 0 || len(seen) < len(all) {
		t.Errorf("of %d %s, %d are distinct", len(all), what, len(seen))
	}
}
