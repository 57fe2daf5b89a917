package simulate

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/output/column"
	"spikesweep/internal/stats"
	"spikesweep/scripts/peers/plainloops"
	"spikesweep/sweep"
)

// BenchmarkAgainstPlainGo takes turns between a chunk, statistics included, and the
// plain loop, so that both see the same machine.
func BenchmarkAgainstPlainGo(b *testing.B) {
	for _, work := range plainloops.Works {
		for _, kernels := range kernel.All() {
			b.Run(work.Name+"/"+kernels.String(), func(b *testing.B) { race(b, work, NewWorker(kernels)) })
		}
	}
}

func race(b *testing.B, work plainloops.Work, w *Worker) {
	const plainIntervals = 20_000
	s, err := sweep.Load("../../../scripts/peers/works/"+work.Name+".toml", sweep.Options{Set: []string{"intervals=1e10"}})
	if err != nil {
		b.Fatal(err)
	}
	plan, err := w.Prepare(b.Context(), s.Grid().Point(0), 0)
	if err != nil {
		b.Fatal(err)
	}
	var (
		total         stats.Tally
		ours, theirs  time.Duration
		bits, normals time.Duration
		plainMean     float64
	)
	next := work.Loop(rand.New(rand.NewPCG(1, 2)))
	rng, words := w.stream(nil, "bits", 0), make([]uint64, random.Block/2)
	for chunk := int64(0); b.Loop(); chunk++ {
		start := time.Now()
		tally, err := w.Chunk(b.Context(), plan, chunk)
		if err != nil {
			b.Fatal(err)
		}
		total.Merge(tally)
		middle := time.Now()
		plainMean, _ = plainloops.Moments(next, plainIntervals)
		ours, theirs = ours+middle.Sub(start), theirs+time.Since(middle)
		bits += timeOfAMillion(func() { rng.Words(words) })
		normals += timeOfAMillion(func() { rng.Normals(random.Block, random.Block) })
	}
	r := plan.Result(&total)
	if math.Abs(plainMean-r.Get(column.Mean)) > 5*r.Get(column.SD)/math.Sqrt(plainIntervals) {
		b.Fatalf("the plain loop's mean is %v, and ours %v", plainMean, r.Get(column.Mean))
	}
	each := float64(ours) / float64(total.Intervals)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(each, "ns/interval")
	b.ReportMetric(float64(theirs)/float64(b.N*plainIntervals)/each, "x-plain")
	if step := plan.cell.StepMS; step > 0 {
		b.ReportMetric(each*step/r.Get(column.Mean), "ns/step")
		// How near the limit: the time over that of drawing only the bits, or the normals, that are used.
		before, trains := rng.Work(), make([][]float64, fullBatches)
		for i := range trains {
			trains[i] = make([]float64, UsualChunk/fullBatches)
		}
		_ = plan.cell.Sample(b.Context(), rng, trains)
		drawn := float64(rng.Work()-before) / UsualChunk
		if work.Name == "oscillating" {
			drawn *= 2 // the phase has a stream of its own
		}
		b.ReportMetric(each/drawn/(float64(bits)/float64(b.N<<20)), "x-bits")
		b.ReportMetric(each/drawn/(float64(normals)/float64(b.N<<20)), "x-normals")
	}
}

// timeOfAMillion times enough calls, each good for a block of normals, to make 2^20.
func timeOfAMillion(block func()) time.Duration {
	start := time.Now()
	for range 1 << 20 / random.Block {
		block()
	}
	return time.Since(start)
}
