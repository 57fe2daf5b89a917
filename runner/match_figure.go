package runner

import (
	"fmt"
	"math"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/stats"
	"spikesweep/runner/internal/match"
)

// draw returns the figure of model against data: as curves if the points lie along something, and otherwise one against the other.
func (m *matching) draw() ([]byte, error) {
	shown := figure.Matched{Title: m.title()}
	switch {
	case m.Each:
	case m.solved != "":
		shown.Along = &figure.MatchedColumn{Name: m.columns[0], Log: true}
	case m.given != nil:
		shown.Along = &figure.MatchedColumn{Name: m.given[0]}
	}
	for _, name := range m.To {
		shown.Columns = append(shown.Columns, figure.MatchedColumn{Name: name, Log: shown.Along != nil && shown.Along.Log && match.IsPositive(name)})
	}
	for _, s := range m.searches {
		for i := range s.Points {
			m.addToFigure(&shown, s, i)
		}
	}
	return figure.Match(shown)
}

func (m *matching) addToFigure(shown *figure.Matched, s *search, i int) {
	p, first := s.Points[i], len(m.columns)-len(m.To)
	if s.found.Values == nil {
		shown.Unmatched++
		return
	}
	shown.InDoubt = append(shown.InDoubt, m.Each && s.found.Status != stats.OK)
	values, _ := m.fitted(s, i)
	for j := range shown.Columns {
		shown.Columns[j].Add(p.Values[first+j], s.pointErrors(i)[first+j], values[j])
	}
	switch {
	case shown.Along == nil:
	case m.solved != "":
		shown.Along.Add(p.Values[0], s.pointErrors(i)[0], p.Values[0])
	default:
		x := p.Model.Params.Float(m.given[0])
		shown.Along.Add(x, math.NaN(), x)
	}
}

// title gives the values that all points share.
func (m *matching) title() string {
	if m.Each {
		return ""
	}
	const unbroken = "\u00a0" // a space at which no line ends
	var parts []string
	found := m.searches[0].found
	for i, name := range m.Params {
		spelt, hasError := message.WithError(found.Values[i], found.Errors[i])
		if !hasError {
			spelt = fmt.Sprintf("%.4g", found.Values[i])
		}
		parts = append(parts, strings.ReplaceAll(name+" = "+spelt, " ", unbroken))
	}
	if found.Status != stats.OK {
		return strings.Join(parts, ", ") + " (" + found.Status + ")"
	}
	return strings.Join(parts, ", ")
}
