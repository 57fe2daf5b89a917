package runner

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
	"spikesweep/models"
	"spikesweep/sweep"
)

// listed returns the parameters of the table of matched cells: all that may differ between its lines.
func (m *matching) listed() []string {
	names := slices.Concat(m.given, m.Params, []string{m.solved})
	for _, c := range m.grid.Cases {
		for _, s := range c.Listed {
			if s.Name != c.Target && !slices.Contains(names, s.Name) {
				names = append(names, s.Name)
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// isNamed reports whether every line of that table has a name.
func (m *matching) isNamed() bool {
	for _, p := range m.searches[0].Points {
		if p.Name == "" {
			return m.Each
		}
	}
	return true
}

func (m *matching) matchedColumns() (all []column.Column) {
	if m.isNamed() {
		all = append(all, textColumn(column.Case))
	}
	for _, name := range m.listed() {
		all = append(all, column.Column{Name: name})
		if m.isWord(name) {
			all[len(all)-1].Kind = column.Text
		}
	}
	for _, name := range m.carried() {
		all = append(all, m.grid.Columns[slices.Index(column.Names(m.grid.Columns), name)])
	}
	return append(all, textColumn(matchStatus))
}

// carried returns the columns that the sweep's own table carries, but for the status of an earlier match.
func (m *matching) carried() (names []string) {
	for _, s := range m.grid.Carried {
		if s.Name != matchStatus {
			names = append(names, s.Name)
		}
	}
	return names
}

// isWord reports whether a parameter is one at any point, as an automatic step is.
func (m *matching) isWord(name string) bool {
	for _, s := range m.searches {
		for _, p := range s.Points {
			if _, is := p.Model.Params[name].(string); is {
				return true
			}
		}
	}
	return false
}

// A matchedWriter writes the table of matched cells.
type matchedWriter struct {
	*table.Writer
	columns []column.Column
}

// add writes one point of a search, unless nothing was found for it.
func (w matchedWriter) add(s *search, i int) {
	if s.found.Values == nil {
		return
	}
	p, found := s.Points[i], models.Values{}
	for j, k := range s.Unknowns {
		found[k.Name] = s.found.Values[j]
	}
	cell := p.Model.WithValues(found)
	if cell.Solve != nil {
		cell = cell.With(s.found.Fitted[i].Drive)
	}
	values := cell.Labels()
	maps.Copy(values, cell.Params) // which has an automatic step too
	for _, c := range w.columns {
		switch {
		case c.Name == column.Case:
			w.Text(cmp.Or(s.label, p.Name))
		case c.Name == matchStatus:
			w.Text(s.found.Status)
		case c.Kind == column.Text:
			w.Text(fmt.Sprint(values[c.Name]))
		default:
			w.Value(values[c.Name])
		}
	}
}

// sweepText returns a sweep of the matched cells. That of a plain curve stands alone, and any other runs their table.
func (m *matching) sweepText() (string, error) {
	dropped := []string{"zip", "sample", "plot"}
	x, y := m.columns[0], m.To[len(m.To)-1]
	if m.given != nil {
		x = m.given[0]
	} else if x == y {
		x = m.Params[0]
	}
	overrides := []string{fmt.Sprintf("plot=[{x=%s, y=%s}]", message.TOML(x), message.TOML(y))}
	if !m.Each && m.solved != "" && m.given == nil && m.grid.Lines == nil {
		return sweep.Override(sweep.Without(m.grid.Text, dropped...), append(overrides, m.curveOverrides()...))
	}
	for _, name := range m.listed() {
		dropped = append(dropped, "params."+name)
	}
	var carry []string
	for _, name := range append(m.carried(), matchStatus) {
		carry = append(carry, message.TOML(name))
	}
	overrides = append(overrides, "points="+message.TOML(matchedTable+"."+m.Format), "carry=["+strings.Join(carry, ", ")+"]")
	return sweep.Override(sweep.Without(m.grid.Text, append(dropped, "solve")...), overrides)
}

func (m *matching) curveOverrides() (overrides []string) {
	s := m.searches[0]
	for i, name := range m.Params {
		overrides = append(overrides, "params."+name+"="+message.TOML(s.found.Values[i]))
	}
	var goals []float64
	for _, p := range s.Points {
		goals = append(goals, p.Values[0])
	}
	slices.Sort(goals)
	var spelt []string
	for _, goal := range slices.Compact(goals) {
		spelt = append(spelt, message.TOML(goal))
	}
	return append(overrides, fmt.Sprintf("solve={param=%s, %s=[%s]}", message.TOML(m.solved), m.columns[0], strings.Join(spelt, ", ")))
}
