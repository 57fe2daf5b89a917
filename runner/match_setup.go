package runner

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/models"
	"spikesweep/runner/internal/match"
)

// The limits of a match. The work of a curve is a few dozen rows for each point.
const (
	mostMatchedParams = 6
	mostCurvePoints   = 1000
	mostMatchedCells  = 100_000
)

// groupsShortfall is about how far the SD of 20 intervals falls short: 1.3% if they are normal, and 4% if exponential.
const groupsShortfall = 0.03

var (
	eachFlag = message.Remedy{Go: "set MatchOptions.Each", Command: "add --each"}
	toFlag   = message.Remedy{Go: "MatchOptions.To", Command: "--to"}
)

// A matching is one call of Match, once that is checked.
type matching struct {
	MatchOptions
	grid *point.Grid
	// solved is the parameter of [solve], or "". columns are those that are matched, after its goal if it has one.
	solved  string
	columns []string
	// given are the parameters that the sweep varies, and that each point therefore gives.
	given    []string
	searches []*search
	// sharedError is as in match.Problem, and caveats are those of the points of a curve.
	sharedError float64
	caveats     []string
}

func newMatching(grid *point.Grid, points string, o MatchOptions) (*matching, error) {
	m := &matching{MatchOptions: o, grid: grid, solved: grid.Cases[0].Solved}
	if len(m.To) == 0 {
		m.To = []string{column.SD}
	}
	if err := cmp.Or(m.checkSweep(), m.checkColumns()); err != nil {
		return nil, err
	}
	data, err := match.Open(points, m.solved != "" && !m.Each && slices.Equal(m.To, []string{column.SD}), m.Warn)
	if err == nil {
		err = m.chooseColumns(data)
	}
	if err != nil {
		return nil, err
	}
	if data.AreGroups {
		m.sharedError = groupsShortfall
		m.caveats = append(m.caveats, fmt.Sprintf("the points are one cell's groups of 20 intervals, whose SDs are some percent too low; the errors allow for %g%%. For a steady cell, match each by itself", 100*groupsShortfall))
	}
	all, err := data.Points(m.columns, grid.Cases[0].Measure.SizeColumn())
	if err == nil {
		err = cmp.Or(m.checkWindows(data), m.setModels(data, all))
	}
	if err != nil {
		return nil, err
	}
	m.warnOfUnused(data, all)
	return m, m.setSearches(data.File, all)
}

func (m *matching) checkSweep() error {
	switch {
	case len(m.Params) < 1 || len(m.Params) > mostMatchedParams || hasRepeat(m.Params):
		return message.Input("name one to six different parameters to find")
	case m.grid.Lines == nil && (len(m.grid.Cases) > 1 || m.grid.Cases[0].Name != ""):
		return message.Input("the sweep must have no [[case]]; to give cells values of their own, list them in a table of points")
	case slices.ContainsFunc(m.grid.Cases, func(c *point.Case) bool { return c.Solved != m.solved }):
		return message.Input("[solve] finds the parameter of some lines of the sweep's table, and not of others; make them alike")
	}
	for _, c := range m.grid.Cases {
		first := c.Point(0)
		for _, name := range m.Params {
			switch x, isNumber := first.Params[name].(float64); {
			case name == m.solved:
				return message.Input("%s is what [solve] finds, for each point; leave it out of the parameters to find, or remove [solve] and match the rate too", name)
			case c.Formulas.Gives(name):
				return message.Input("%s has a formula, so it cannot be found; find a parameter that its formula uses", name)
			case first.Params[name] != nil && (!isNumber || math.IsInf(x, 0)):
				return message.Input("%s cannot be found from %v; give it a finite number as its first guess", name, first.Params[name])
			case !isNumber:
				return message.Input("the sweep has no parameter %.60q to find; %s", name, message.Hint(name, slices.Sorted(maps.Keys(first.Params))))
			}
		}
	}
	return nil
}

func hasRepeat(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names)
}

// setModels gives each point the sweep's cell, with the values that the point itself has.
func (m *matching) setModels(data match.Data, all []*match.Point) error {
	for _, name := range m.grid.Axes {
		if !slices.Contains(m.Params, name) && !slices.Contains(column.Names(column.Targets()), name) {
			m.given = append(m.given, name)
		}
	}
	values, err := m.givenValues(data)
	if err != nil {
		return err
	}
	rows := m.rowsByName()
	for i, p := range all {
		row, isListed := rows[p.Name]
		if !isListed && rows != nil && p.Unfit == "" {
			if !m.Each {
				return message.Input("%s: the sweep's table has no line with the name %q; add one", data.Place(i), p.Name)
			}
			p.Unfit = "the sweep's table has no line of its name"
		}
		own := m.firstGuesses()
		for name, column := range values {
			own[name] = column[i]
			if math.IsNaN(column[i]) {
				p.Unfit = cmp.Or(p.Unfit, "it has no "+name)
			} else if domain := m.grid.Point(row).Param(name).Domain; !domain.Allows(column[i]) {
				return message.Input("%s, column %q: %v is out of range; it must be %s", data.Place(i), name, column[i], domain)
			}
		}
		p.Model = m.grid.Point(row).WithValues(own)
		p.Model.Replicate = 0
		if m.solved != "" {
			p.Model.Solve = &point.Goal{Param: m.solved, Column: "target_" + m.columns[0], Value: p.Values[0]}
		}
	}
	return nil
}

func (m *matching) givenValues(data match.Data) (values map[string][]float64, err error) {
	values = map[string][]float64{}
	for _, name := range m.given {
		if _, isNumber := m.grid.Point(0).Params[name].(float64); !isNumber || !data.Has(name) {
			return nil, message.Input("the sweep varies %s; give it one value, or find it too, or give each point its number in a column of that name", name)
		}
		if values[name], err = data.Numbers(name); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// rowsByName returns the first row of each line of the sweep's own table, if those have names.
func (m *matching) rowsByName() (rows map[string]int) {
	for _, line := range slices.Backward(m.grid.Lines) {
		if line.Name == "" {
			return nil
		}
		if rows == nil {
			rows = map[string]int{}
		}
		rows[line.Name] = line.FirstRow
	}
	return rows
}

// axisOf returns the values that [params] gives a parameter, unless the sweep's table does.
func (m *matching) axisOf(name string) (found point.Series) {
	c := m.grid.Cases[0]
	if slices.ContainsFunc(c.Listed, func(s point.Series) bool { return s.Name == name }) {
		return found
	}
	for _, a := range c.Axes {
		if i := slices.IndexFunc(a, func(s point.Series) bool { return s.Name == name }); i >= 0 {
			found = a[i]
		}
	}
	return found
}

// firstGuesses has the middle value of each parameter to find that the sweep varies.
func (m *matching) firstGuesses() models.Values {
	values := models.Values{}
	for _, name := range m.Params {
		if all := m.axisOf(name).Values; len(all) > 1 {
			values[name] = all[len(all)/2]
		}
	}
	return values
}

func (m *matching) setSearches(file string, all []*match.Point) error {
	fit := slices.DeleteFunc(slices.Clone(all), func(p *match.Point) bool { return p.Unfit != "" })
	switch {
	case len(all) == 0:
		return message.Input("%s has no points; give it a line for each", file)
	case m.Each && len(all) > mostMatchedCells:
		return message.Input("%s has %d points, over the limit of %d; split it", file, len(all), mostMatchedCells)
	case !m.Each && len(fit) > mostCurvePoints:
		return message.Input("%s has %d points, over the limit of %d; average those of like mean, or %s to match each by itself", file, len(fit), mostCurvePoints, eachFlag)
	case len(fit) == 0:
		return message.Input("no point of %s can be matched; of the first, %s", file, all[0].Unfit)
	case !m.Each:
		if left := len(all) - len(fit); left > 0 {
			first := all[slices.IndexFunc(all, func(p *match.Point) bool { return p.Unfit != "" })]
			m.caveats = append(m.caveats, fmt.Sprintf("%d of %d points are left out; of the first, %s", left, len(all), first.Unfit))
		}
		return m.addSearch("", fit...)
	}
	for row, p := range all {
		if err := m.addSearch(p.Label(row), p); err != nil {
			return err
		}
	}
	return nil
}

func (m *matching) addSearch(label string, points ...*match.Point) error {
	s, first := &search{label: label, Problem: match.Problem{Columns: m.columns, Points: points, SharedError: m.sharedError}}, points[0].Model
	for _, name := range m.Params {
		start, ends := first.Params.Float(name), m.axisOf(name).Ends
		if math.IsInf(start, 0) || math.IsNaN(start) || ends != nil && ends[0] == ends[1] {
			return message.Input("%s cannot be found from %v; give it a finite first guess, or a range with two different ends", name, first.Params[name])
		}
		s.Unknowns = append(s.Unknowns, match.NewUnknown(first.Param(name), start, ends))
	}
	m.searches = append(m.searches, s)
	return nil
}
