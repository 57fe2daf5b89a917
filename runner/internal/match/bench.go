package match

import (
	"context"
	"crypto/sha256"
	"fmt"

	"golang.org/x/sync/errgroup"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/runner/internal/checkpoint"
	"spikesweep/runner/internal/simulate"
)

// A Bench runs the model for any number of searches, on so many workers. It runs nothing that its memo has.
type Bench struct {
	workers chan *simulate.Worker
	memo    *checkpoint.Memo
}

// NewBench returns one.
func NewBench(workers int, memo *checkpoint.Memo) *Bench {
	b := &Bench{workers: make(chan *simulate.Worker, workers), memo: memo}
	for range workers {
		w := simulate.NewWorker(kernel.Choose(false))
		w.Idle = b.workers
		b.workers <- w
	}
	return b
}

// ask returns the answer to a question about a point.
func ask[T any](ctx context.Context, b *Bench, p point.Point, question any, find func(*simulate.Worker) (T, error)) (T, error) {
	// The parameters are spelt out, since a Go program may have changed a default.
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %x %v %v %#v", stats.Version, p.Key(), p.Params, p.StepMeant, question))
	return checkpoint.Recall(b.memo, point.Hash(sum[:]), func() (answer T, err error) {
		w := <-b.workers
		defer func() { b.workers <- w }()
		if err := ctx.Err(); err != nil {
			return answer, err
		}
		return find(w)
	})
}

func (b *Bench) simulate(ctx context.Context, p point.Point, q simulate.Query) (simulate.Reading, error) {
	return ask(ctx, b, p, q, func(w *simulate.Worker) (simulate.Reading, error) { return w.Read(ctx, p, q) })
}

// theory returns nil if there is none.
func (b *Bench) theory(ctx context.Context, p point.Point, q simulate.Query) (*simulate.Reading, error) {
	return ask(ctx, b, p, fmt.Sprint("theory", q.Columns, q.WantedMS), func(*simulate.Worker) (*simulate.Reading, error) {
		reading, known, err := simulate.ReadTheory(ctx, p, q)
		if !known {
			return nil, err
		}
		return &reading, err
	})
}

// solve returns NaN if the goal is out of reach.
func (b *Bench) solve(ctx context.Context, p point.Point) (float64, error) {
	return ask(ctx, b, p, "solve", func(w *simulate.Worker) (float64, error) {
		return w.Solve(ctx, p, new(simulate.Search), func() error { return nil })
	})
}

// atOnce does n things side by side. Those that compute wait for a worker.
func atOnce(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	const mostOpen = 256
	tasks, ctx := errgroup.WithContext(ctx)
	tasks.SetLimit(mostOpen)
	for i := range n {
		tasks.Go(func() error { return do(ctx, i) })
	}
	return tasks.Wait()
}
