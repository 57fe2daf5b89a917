package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

// commonJoin returns how many bins are joined in each of many PSTHs: as many as the middling one needs.
func (v *view) commonJoin(profiles []profile) int {
	var needs []int
	for _, p := range profiles {
		needs = append(needs, v.binsToJoin(p))
	}
	slices.Sort(needs)
	return needs[len(needs)/2]
}

// crowdedPSTHs draws several. If they are noisy their bins are joined, and they have no bands, which would hide one another.
func (v *view) crowdedPSTHs() error {
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	c, joined := v.chart, v.commonJoin(profiles)
	c.LinesOnTop = true
	if joined == 1 {
		return v.rates("ms", column.Rate, "Time (ms)", stats.Label(column.Rate))
	}
	c.X.Label, c.Y.Label = "Time (ms)", stats.Label(column.Rate)
	c.X.Zero, c.Y.Zero = true, true
	const calmer = 2 // than one curve alone has to be
	for _, p := range profiles {
		s := p.style
		s.Line = curveWidth
		edges, rates := p.joinedRates(calmer * joined)
		for i, rate := range rates {
			s.Add((edges[i]+edges[i+1])/2, rate)
		}
		c.Series = append(c.Series, s)
		v.note(joinedNote(edges))
	}
	return nil
}

// psthMap draws each row as a strip, whose colour is its rate.
func (v *view) psthMap() error {
	names := v.varying(v.rows, v.identifying()...)
	v.spec.By = []string{}
	profiles, err := v.profiles()
	if err != nil {
		return err
	}
	const mostColumns = 250 // which are about two pixels each
	c, joined := v.chart, v.commonJoin(profiles)
	strips := v.strips(profiles, names)
	var all []float64
	for i, p := range profiles {
		edges, rates := p.joinedRates(max(joined, (p.data.Len()+mostColumns-1)/mostColumns))
		for j := range rates {
			c.Tiles = append(c.Tiles, chart.Tile{X: [2]float64{edges[j], edges[j+1]}, Y: strips[i]})
		}
		all = append(all, rates...)
		if len(rates) < p.data.Len() {
			v.note(joinedNote(edges))
		}
	}
	c.X.Label = "Time (ms)"
	c.Scale = chart.NewColourScale(chart.Axis{Label: stats.Label(column.Rate), Zero: true}, all)
	for i, rate := range all {
		c.Tiles[i].Colour = c.Scale.At(rate)
	}
	v.note(`For curves, choose fewer rows with "where", or give "by".`)
	return nil
}

// strips sets the y axis, and returns where each row lies on it: at its value if one number tells the rows apart, and else in their order.
func (v *view) strips(profiles []profile, names []string) (all [][2]float64) {
	y, first := &v.chart.Y, names[:min(len(names), 1)]
	if values := distinct(v.numbers(strings.Join(first, ""), v.rows)); len(names) == 1 && !math.IsNaN(values[0]) {
		highest := values[len(values)-1]
		y.Label = stats.Label(names[0])
		y.Log = values[0] > 0 && values[len(values)/2] < highest/4 // as those of a geometric series are
		for _, p := range profiles {
			all = append(all, tileEdges(values, v.summary.Get(names[0]).Number(p.row), y.Log))
		}
		return all
	}
	if len(names) > 1 {
		inner, _ := v.wordsAndUnit(names[1])
		y.Label = "Within each, in order of " + inner
	}
	const mostTicks = 12
	groups, places := v.split(v.rows, first...), map[int]float64{}
	every := (len(groups) + mostTicks - 1) / mostTicks
	for i, rows := range groups {
		if i%every == 0 {
			y.TicksAt = append(y.TicksAt, float64(len(places))+float64(len(rows))/2)
			y.TickLabels = append(y.TickLabels, v.label(rows[0], first))
		}
		for _, row := range rows {
			next := float64(len(places))
			places[row] = next
		}
	}
	for _, p := range profiles {
		all = append(all, [2]float64{places[p.row], places[p.row] + 1})
	}
	return all
}

func joinedNote(edges []float64) string {
	return fmt.Sprintf("Bins are joined to %s ms.", chart.Number(edges[1]-edges[0], 4))
}
