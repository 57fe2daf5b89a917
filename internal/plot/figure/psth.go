package figure

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
)

// psth is the peristimulus time histogram: the rate against the time in a trial.
type psth struct{}

func (psth) declare() declaration {
	return declaration{
		rules:       plotspec.Kind{Name: "psth", NeedsKey: "trials.count"},
		table:       stats.PSTH.Name,
		moreColumns: func(*results.Dir) []string { return []string{column.Trials} },
	}
}

func (psth) draw(v *view) error {
	v.chart.X.MarksZero = true
	if err := v.keepMeasured(); err != nil {
		return err
	}
	if len(v.rows) > mostKeys && v.spec.By == nil && v.spec.YRange == nil && !v.chart.Y.Log && !v.chart.X.Log && !v.isOverlaid {
		return v.psthMap()
	}
	if len(v.rows) > mostByColourAlone {
		return v.crowdedPSTHs()
	}
	return v.rates("ms", column.Rate, "Time (ms)", stats.Label(column.Rate))
}

func (psth) overlay(v, other *view, n int) error {
	profiles, err := other.overlaidProfiles(n)
	v.nameLoneCurve()
	joined := 1
	for _, p := range profiles {
		joined = max(joined, other.binsToJoin(p))
	}
	for _, p := range profiles {
		steps, note := rateInSteps(p, joined)
		v.chart.Series = append(v.chart.Series, steps)
		v.note(note)
	}
	return err
}

const (
	// spikesInBin gives a rate an error of about a fifth, at which the shape of a response shows.
	spikesInBin = 25
	// fewestBins must be left when bins are joined, lest the response be smoothed away.
	fewestBins = 20
)

// binsToJoin returns how many neighbours make a bin of a recorded PSTH that holds enough spikes to be read.
func (v *view) binsToJoin(p profile) int {
	rates, binMS := p.column(column.Rate), p.column("high_ms")[0]-p.column("low_ms")[0]
	spikes := floats.Sum(rates) * binMS / 1000 * v.summary.Get(column.Trials).Number(p.row)
	return int(max(min(spikesInBin*float64(len(rates))/spikes, float64(len(rates)/fewestBins)), 1))
}

// joinedRates returns a PSTH with up to so many of its bins joined, and the edges of those.
func (p profile) joinedRates(joined int) (edges, rates []float64) {
	low, high := p.column("low_ms"), p.column("high_ms")
	for int(math.Round(low[0]/(high[0]-low[0])))%joined != 0 { // so that t = 0 stays an edge
		joined--
	}
	for i := 0; i < len(low); i += joined {
		edges = append(edges, low[i])
	}
	return append(edges, high[len(high)-1]), average(p.column(column.Rate), joined)
}

// rateInSteps draws a PSTH with up to so many of its bins joined. The note says what was done.
func rateInSteps(p profile, joined int) (s chart.Series, note string) {
	edges, rates := p.joinedRates(joined)
	s = p.style
	s.Line = bandWidth
	for i, rate := range rates {
		s.Add(edges[i], rate)
		s.Add(edges[i+1], rate)
	}
	if len(rates) < p.data.Len() {
		return s, "Recorded bins are joined to " + chart.Number(edges[1]-edges[0], 4) + " ms; set trials.bin_ms for error bars."
	}
	for _, se := range p.column(column.SE(column.Rate)) {
		s.YErr = append(s.YErr, se, se)
	}
	s.Band = true
	return s, bandNote
}
