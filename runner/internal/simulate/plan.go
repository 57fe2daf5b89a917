package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// A Worker holds the memory for simulating one chunk at a time.
type Worker struct {
	// Idle, if not nil, holds the workers that have nothing to do. Solving borrows them.
	Idle chan *Worker
	// Doing, if not nil, is told in a few words of each stage that comes before a row's chunks, or after them.
	Doing func(what string)

	meter                   stats.Meter
	intervals, whole, waits []float64
	trains                  []native.Train
	trials                  []stats.Trial
	lastChoice              memo[stepChoice]
	lastCheck               memo[*stepCheck]
	// notes is nil unless the worker is Noting.
	notes *Search
	noted func() error
	// within is the words of the stage that the present one is a part of.
	within string
}

// NewWorker returns a worker that uses the given kernels.
func NewWorker(kernels kernel.Set) *Worker { return &Worker{meter: stats.Meter{Kernels: kernels}} }

func (w *Worker) tell(format string, args ...any) {
	if w.Doing != nil {
		w.Doing(w.within + fmt.Sprintf(format, args...))
	}
}

func (w *Worker) stream(identity []byte, purpose string, n int64) *random.Stream {
	return random.New(fmt.Appendf(slices.Clip(identity), "%s=%d", purpose, n), w.meter.Kernels)
}

// A Plan is a point that is ready to run.
type Plan struct {
	// Chunks is how many chunks the point has at most.
	Chunks int64
	// Early is the whole result of a point that needs no chunks, or nil.
	Early *stats.Result

	point    point.Point
	cell     models.Cell
	native   native.Cell
	identity []byte
	settings stats.Settings
	goal     *point.Goal // that the point was solved for, if any

	// step is nil unless the step was chosen, and check unless the user's was checked.
	step  *stepChoice
	check *stepCheck
	// asked is the point before any step was chosen for it.
	asked point.Point

	// From the pilot: a typical mean interval, and the work of one.
	meanMS, work float64
	sampler      sampler
	// trains is the most that a chunk has, and how many the pilot has.
	trains int
	// isReview says that its chunks are the fresh ones of a review.
	isReview bool
	// Each of these is nil unless it is asked for.
	state  *stateSampler
	trace  *native.Trace
	pieces *pieces
}

// The sizes of a chunk. It is kept to about a second's work, so that little is lost when a
// run is killed, unless the counting windows and segments need a longer one.
const (
	// UsualChunk is its intervals, unless the cell or the measures call for another size.
	UsualChunk            = 1 << 17
	leastChunk, mostChunk = 64, 1 << 19
	usualWork, mostWork   = 1e9, 8e9
)

// Prepare takes the pilot sample of a point, and cuts it into chunks. solved is the
// answer of Solve, if the point has a goal.
func (w *Worker) Prepare(ctx context.Context, p point.Point, solved float64) (*Plan, error) {
	goal := p.Solve
	if goal != nil {
		if math.IsNaN(solved) {
			return &Plan{Early: unsolved(p)}, nil
		}
		p = p.With(solved)
	}
	if theoryOnly(p) {
		return theoryPlan(ctx, p, goal)
	}
	return w.prepare(ctx, p, goal, nil, nil)
}

// prepare is Prepare for a point that is to be simulated, and has been solved for any goal.
func (w *Worker) prepare(ctx context.Context, p point.Point, goal *point.Goal, salt []byte, pieces *pieces) (*Plan, error) {
	plan, err := w.newPlan(ctx, p, salt)
	if err != nil {
		return nil, err
	}
	plan.goal = goal
	plan.pieces = pieces
	plan.asked = p
	w.tell("finding the rate")
	err = plan.sampler.pilot(ctx, w, plan)
	if errors.Is(err, models.ErrDiverged) {
		plan.Early, err = plan.Diverged(err), nil
	}
	if err == nil {
		err = w.checkStep(ctx, plan)
	}
	if err == nil {
		err = w.takeTrace(ctx, plan)
	}
	if err == nil {
		err = w.prepareState(ctx, plan)
	}
	if err == nil {
		err = w.checkRest(ctx, plan)
	}
	return plan, err
}

// newPlan chooses the point's step, if need be. Its streams are keyed on the noise of the point at that step, and on salt.
func (w *Worker) newPlan(ctx context.Context, p point.Point, salt []byte) (*Plan, error) {
	var step *stepChoice
	if p.AutoStep() {
		chosen, err := w.rememberedStep(ctx, p)
		if err != nil {
			return nil, err
		}
		step = &chosen
		p = p.WithStep(chosen.ms)
	}
	cell, err := stoppableCell(ctx, p)
	if err != nil {
		return nil, err
	}
	plan := &Plan{point: p, cell: cell, native: p.Native(cell), identity: append(p.Noise(), salt...), step: step}
	plan.chooseSampler()
	plan.settings = stats.Settings{Options: p.Measure, MaxMS: p.MaxMS(), StepMS: cell.StepMS, Longer: plan.native.Longer}
	if p.Params["crossing"] == equation.Continuous {
		plan.settings.BlurMS = plan.StepMS()
	}
	if step != nil {
		plan.settings.FinestError = finestError
	}
	return plan, nil
}

// SampledSince returns the first version of the methods whose chunks are this one's, bit for bit.
func (p *Plan) SampledSince() int {
	at := p.point
	switch continuous := at.Params["crossing"] == equation.Continuous; {
	case p.step != nil, p.native.StepsRevised != nil && p.native.StepsRevised(), continuous && at.Measure.Trials(), p.hasCourse():
		return sinceAudit
	case at.Model.Name == equation.ModelName, continuous, at.Measure.Has(stats.State.Key):
		return sinceBoxMuller
	}
	return p.sampler.since()
}

// cut sets the number of chunks, from the intervals that the measures need in each and those that it is best to have.
func (p *Plan) cut(needed, best float64) {
	if m := p.point.Measure; stats.WithSpectrum.Of(m) {
		const workOfABin = 10 // in its Fourier transform
		p.work += float64(workOfABin * min(p.meanMS, stats.SpectrumSegmentMS.Of(m)) / stats.SpectrumBinMS.Of(m))
	}
	if precision := p.point.Precision; precision > 0 {
		// A precision is tested so many times before it is met, on chunks that are worth starting.
		const tests, leastTested = 8, 4096
		best = min(best, max(leastTested, 1/(tests*precision*precision)))
	}
	best = max(min(best, usualWork/p.work), needed)
	size := int64(max(min(best, mostChunk, mostWork/p.work), leastChunk))
	p.Chunks = (p.point.Intervals + size - 1) / size
	if p.Chunks > 1 {
		p.Chunks += p.Chunks % 2 // so that two cores finish together
	}
}

// Start returns how many intervals come before a chunk, or for a cell with memory are aimed at. Trials come in whole batches.
func (p *Plan) Start(chunk int64) int64 {
	batch := int64(p.point.Measure.TrialsInBatch())
	n := p.point.Intervals / batch
	return batch * (chunk*(n/p.Chunks) + min(chunk, n%p.Chunks))
}

func (p *Plan) size(chunk int64) int { return int(p.Start(chunk+1) - p.Start(chunk)) }

// Chunk simulates and measures one chunk. Its error may be models.ErrDiverged.
func (w *Worker) Chunk(ctx context.Context, p *Plan, chunk int64) (*stats.Tally, error) {
	tally, err := p.sampler.chunk(ctx, w, p, chunk)
	if err != nil || p.state == nil {
		return tally, err
	}
	withState := new(stats.Tally)
	withState.Merge(tally)
	return withState, p.state.addTo(ctx, w, p, chunk, withState)
}

// StepMS returns the time step, which may have been chosen.
func (p *Plan) StepMS() float64 { return p.point.Params.Float(point.StepParam) }

// Precise reports whether the point has asked for a precision, and the tally meets it.
func (p *Plan) Precise(t *stats.Tally) bool {
	return p.point.Precision > 0 && t.Precise(p.settings, p.point.Precision)
}
