package runner

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/stats"
	"spikesweep/runner/internal/match"
	"spikesweep/runner/internal/simulate"
)

// neverMatched are columns that say how a row was measured, and not what its cell does.
var neverMatched = []string{column.Intervals, column.Censored, column.CountWindow, "count_windows", column.Trials, "modes"}

func (m *matching) checkColumns() error {
	var known []string
	for _, c := range stats.Columns(m.grid.Measures()...) {
		if c.Kind == column.Float && !strings.HasSuffix(c.Name, column.SE("")) && !slices.Contains(neverMatched, c.Name) && !slices.Contains(stats.StepErrors[:], c.Name) {
			known = append(known, c.Name)
		}
	}
	for _, name := range m.To {
		switch {
		case slices.Contains(known, name):
		case name == column.VectorStrength || name == stats.Response || name == column.ResponsePhase:
			return message.Input("%s: %s needs the frequency of the input; set lock_hz under the sweep's [measure]", toFlag, name)
		case strings.HasPrefix(name, column.SerialPrefix) && !strings.HasSuffix(name, column.SE("")) && !m.grid.Cases[0].Measure.Trials():
			return message.Input("%s: the sweep does not measure %.60q; raise serial_lags under its [measure]", toFlag, name)
		default:
			return message.Input("%s: the sweep measures no %.60q that can be matched; %s", toFlag, name, message.Hint(name, known))
		}
	}
	if hasRepeat(m.To) {
		return message.Input("%s names a column twice; name each once", toFlag)
	}
	if m.grid.Cases[0].Effort.Intervals == 0 && !simulate.AreMoments(m.To) {
		return message.Input("with intervals = 0 only %s can be matched, by theory; raise intervals", strings.Join(simulate.Moments, ", "))
	}
	return nil
}

// chooseColumns takes the mean as the goal of [solve], or else the rate. Neither is then matched again.
func (m *matching) chooseColumns(data match.Data) error {
	if m.solved == "" {
		m.To = m.independent(m.To)
		m.columns = m.To
		return nil
	}
	goal := column.Mean
	if !data.Has(column.Mean) && data.Has(column.Rate) {
		goal = column.Rate
	}
	others := slices.DeleteFunc(slices.Clone(m.To), func(name string) bool { return name == column.Mean || name == column.Rate })
	m.columns = m.independent(append([]string{goal}, others...))
	m.To = m.columns[1:]
	if len(m.To) == 0 {
		return message.Input("[solve] gives the cell each point's mean already; name another column with %s, or remove [solve]", toFlag)
	}
	return nil
}

// checkWindows refuses to hold counts against those of another window.
func (m *matching) checkWindows(data match.Data) error {
	counts := []string{column.CountMean, column.CountVar, column.Fano}
	if !slices.ContainsFunc(m.To, func(name string) bool { return slices.Contains(counts, name) }) {
		return nil
	}
	windows, err := data.Numbers(column.CountWindow)
	ours := m.grid.Point(0).Labels()[column.CountWindow]
	for row, ms := range windows {
		if ms > 0 && ms != ours {
			return message.Input("%s was counted in windows of %g ms, and the sweep's are of %g ms; set count_window_ms = %[2]g under its [measure]", data.Place(row), ms, ours)
		}
	}
	return err
}

// identities are sets of columns of which any one follows from the others.
var identities = [][]string{
	{column.Mean, column.Rate},
	{column.Mean, column.SD, column.CV},
	{column.Rate, column.SD, column.CV},
	{column.CountMean, column.CountVar, column.Fano},
}

// independent leaves out each column that follows from earlier ones. It would count the same data twice.
func (m *matching) independent(names []string) (kept []string) {
	for _, name := range names {
		isNew := func(other string) bool { return other != name && !slices.Contains(kept, other) }
		i := slices.IndexFunc(identities, func(set []string) bool { return slices.Contains(set, name) && !slices.ContainsFunc(set, isNew) })
		if i < 0 {
			kept = append(kept, name)
			continue
		}
		others := slices.DeleteFunc(slices.Clone(identities[i]), func(other string) bool { return other == name })
		m.Warn(fmt.Sprintf("%s follows from %s, and is left out", name, strings.Join(others, " and ")))
	}
	return kept
}

// warnOfUnused tells of each column that gives a parameter other values than the sweep's, which are the ones that count.
func (m *matching) warnOfUnused(data match.Data, all []*match.Point) {
	for _, name := range data.Names {
		values, err := data.Numbers(name)
		if err != nil || slices.Contains(m.Params, name) || m.grid.Cases[0].Formulas.Gives(name) {
			continue
		}
		for i, p := range all {
			if ours, isNumber := p.Model.Params[name].(float64); isNumber && ours != values[i] && !math.IsNaN(values[i]) && p.Unfit == "" {
				m.Warn(fmt.Sprintf("%s has %s = %v, but the sweep's %v is used; to take each point's own, give the sweep a list, as in %[2]s = [%[4]v, %[3]v]", data.Place(i), name, values[i], ours))
				break
			}
		}
	}
}
