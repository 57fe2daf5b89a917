// Package analysis measures recorded trains with the statistics of simulated ones,
// adds what the papers do to data, and writes the tables and figures.
package analysis

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/compute/kernel"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/recordings/fit"
	"spikesweep/internal/recordings/spikefile"
	"spikesweep/internal/stats"
)

// A Cell is one train, and what was found in it.
type Cell struct {
	spikefile.Train
	results.Row
	// Name is unique among the cells, and stem is the same made safe for a file's name.
	Name, stem string
	Fits       []fit.Fit

	warnings []warning
	groups   []likeMeans
	rateBinS float64
	rates    []float64
}

// leastSpikes is the fewest with which a train counts as measured.
const leastSpikes = 4

func runColumn(size int) string { return "run_score_" + strconv.Itoa(size) }

// Columns that only a recording has.
const (
	CountsRate     = "counts_input_rate_hz"
	CountsDeadTime = "counts_dead_time_ms"
)

func identityColumns() []column.Column {
	return append(column.Identity(), column.Column{Name: column.File, Kind: column.Text}, column.Column{Name: column.Cell, Kind: column.Text})
}

func summaryColumns(m stats.Options) []column.Column {
	all := slices.Concat(identityColumns(), stats.Columns(m),
		[]column.Column{{Name: "spikes", Kind: column.Int}, {Name: "duration_ms"}, {Name: observedColumn}, {Name: "resolution_ms"}, {Name: CountsRate}, {Name: CountsDeadTime}})
	for _, size := range runSizes {
		all = append(all, column.Column{Name: runColumn(size)})
	}
	for lag := 1; lag <= segmentLags; lag++ {
		all = append(all, column.Column{Name: column.Segment(lag)}, column.Column{Name: column.SE(column.Segment(lag))})
	}
	return all
}

// id names a train by its name, and its intervals or trials.
func (c *Cell) id() string {
	h, block := sha256.New(), []byte(c.Name)
	for part := range slices.Chunk(c.Intervals, 4096) {
		for _, ms := range part {
			block = binary.LittleEndian.AppendUint64(block, math.Float64bits(ms))
		}
		h.Write(block)
		block = block[:0]
	}
	for _, trial := range c.Trials {
		for _, ms := range append(slices.Clip(trial.SpikesMS), math.Inf(1)) {
			block = binary.LittleEndian.AppendUint64(block, math.Float64bits(ms))
		}
		h.Write(block)
		block = block[:0]
	}
	h.Write(block)
	return "r" + hex.EncodeToString(h.Sum(nil)[:10])
}

func (c *Cell) measure(ctx context.Context, m stats.Options, withFits bool) error {
	set, x := stats.Settings{Options: m, Recorded: true}, c.Intervals
	set.MaxMS, set.StepMS = stats.MaxMS, c.ResolutionMS
	if len(x) > 0 {
		set.TypicalMS = slices.Sorted(slices.Values(x[:min(len(x), 101)]))[min(len(x), 101)/2]
		binMS := stats.ISIBinMS.Of(m)
		for slices.Max(x)/binMS > stats.MaxBins {
			binMS *= 10
		}
		if binMS != stats.ISIBinMS.Of(m) {
			set.Options = m.With(stats.ISIBinMS.Key, binMS)
		}
	}
	var (
		tasks    errgroup.Group
		sorted   []float64
		shuffled stats.Spectrum
	)
	tasks.Go(func() (err error) {
		sorted = slices.Clone(x)
		if stats.WithSpectrum.Of(m) {
			rand.New(rand.NewPCG(0, 0)).Shuffle(len(x), func(i, j int) { sorted[i], sorted[j] = sorted[j], sorted[i] })
			var t *stats.Tally
			if t, err = tally(ctx, set, spikefile.Train{Intervals: sorted}); err == nil {
				shuffled = t.Spectrum(set)
			}
		}
		slices.Sort(sorted)
		return err
	})
	tasks.Go(func() error {
		t, err := tally(ctx, set, c.Train)
		if err == nil {
			c.Row = results.Row{Measure: set.Options, Result: t.Result(set), Labels: c.labels()}
			c.Labels[column.CountWindow] = stats.CountWindowMS.Of(m)
			c.Labels[column.CountStart] = stats.CountStart.Of(m)
			c.addPapers(m)
			c.allowForGaps()
		}
		return err
	})
	if err := tasks.Wait(); err != nil {
		return err
	}
	c.SetShuffled(shuffled)
	if len(x) > 0 {
		c.Quartiles(int64(len(x)), func(rank int64) float64 { return sorted[rank] })
	}
	if set.String() != m.String() {
		c.warn("its longest interval is %.3g ms, so its histogram has bins of %g ms; is the unit right?", slices.Max(x), c.binMS())
	}
	c.Caveats = append(c.Caveats, c.Doubts...)
	c.checkTrain(sorted)
	if !withFits {
		return nil
	}
	return c.fit(ctx, sorted)
}

func (c *Cell) binMS() float64 { return stats.ISIBinMS.Of(c.Measure) }

func tally(ctx context.Context, set stats.Settings, t spikefile.Train) (*stats.Tally, error) {
	x := t.Intervals
	// Batches of 30 intervals or more, unless that would leave fewer than 8.
	batches := max(min(len(x)/30, 64), min(len(x), 8), 1)
	meter := stats.Meter{Kernels: kernel.Choose(false)}
	return meter.Measure(ctx, set, stats.Sample{Intervals: x, Trains: 1, Batches: batches, Pieces: t.Pieces, Observed: t.Observed})
}

func (c *Cell) labels() map[string]any {
	return map[string]any{
		column.Point: c.id(), column.Case: c.Name, column.Model: "recording", column.Replicate: 0.0,
		column.File: c.File, column.Cell: c.Cell,
	}
}

func (c *Cell) addPapers(m stats.Options) {
	x := c.Intervals
	c.Set("spikes", float64(c.Spikes))
	if len(x) > 0 {
		c.Set("duration_ms", floats.Sum(x))
	}
	if c.ResolutionMS > 0 {
		c.Set("resolution_ms", c.ResolutionMS)
	}
	rate, dead := fromCounts(c.Get(column.CountMean), c.Get(column.CountVar), stats.CountWindowMS.Of(m))
	c.Set(CountsRate, rate)
	c.Set(CountsDeadTime, dead)
	for i, r := range segmentCorrelations(x) {
		c.Set(column.Segment(i+1), r.mean())
		c.Set(column.SE(column.Segment(i+1)), r.se())
	}
	// Drift gives too few runs. Too many come of intervals that make up for each other, as in a steady
	// adapting cell. A score below -2.5 at any of the four sizes comes by chance in under 3% of steady trains.
	const failing = -2.5
	worst, worstSize := failing, 0
	for _, size := range runSizes {
		score := runScore(x, size)
		c.Set(runColumn(size), score)
		if score < worst {
			worst, worstSize = score, size
		}
	}
	if worstSize > 0 {
		c.warn("it fails the run test for stationarity (score %.2f in groups of %d); look at its rate over time before you trust the rest", worst, worstSize)
	}
	c.groups = groupsByMean(x)
	c.rateBinS, c.rates = rateOverTime(x)
}

func (c *Cell) fit(ctx context.Context, sorted []float64) (err error) {
	if c.Fits, err = fit.All(ctx, fit.Data{Sorted: sorted, ResolutionMS: c.ResolutionMS, FromTimes: c.FromTimes}); err != nil {
		return err
	}
	switch best := c.Fits[0]; {
	case best.Params == nil:
		c.warn("it has too few distinct intervals for any fit")
	case fit.Rejected(best.Distance, len(sorted)):
		c.warn("%s is only the best of a bad lot: its Kolmogorov-Smirnov distance of %.3f rejects it too", best.Family, best.Distance)
	}
	for _, f := range c.Fits {
		if f.Status == fit.NotConverged {
			c.warn("the fit of %s did not converge, and has no standard errors", f.Family)
		}
	}
	differs := func(name string, fitted, part float64) bool {
		return math.Abs(fitted-c.Get(name)) > max(3*c.Get(column.SE(name)), part*c.Get(name))
	}
	if best := c.Fits[0]; differs(column.Mean, best.MeanMS, 0.05) || differs(column.CV, best.CV, 0.1) {
		c.warn("the best fit, %s, has a mean of %.4g ms and a CV of %.3g, for the cell's %.4g and %.3g; its sweep is another cell",
			best.Family, best.MeanMS, best.CV, c.Get(column.Mean), c.Get(column.CV))
	}
	if best := c.Fits[0]; best.Status == fit.Outlier {
		c.warn("the best fit, %s, hangs on one interval; if that is a pause, leave it out with --max-isi", best.Family)
	}
	if best := c.Fits[0]; best.Status == fit.OnBound {
		c.warn("the best fit, %s, sits on a bound of %s; read it as a limit of that family", best.Family, best.Bound[0])
	}
	return nil
}
