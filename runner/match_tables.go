package runner

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/folder"
	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
	"spikesweep/internal/stimulus"
)

// The outputs of a match.
const (
	matchTable   = results.Match
	pointsTable  = results.MatchPoints
	matchedTable = "matched"
	matchFigure  = "match.png"
	matchedSweep = "matched.toml"
	// matchStatus is the column that the matched cells carry into their summary.
	matchStatus = "match_status"
)

func (m *matching) tables() []column.Table {
	return []column.Table{{Name: matchTable, Columns: m.matchColumns()}, {Name: pointsTable, Columns: m.pointsColumns()}, {Name: matchedTable, Columns: m.matchedColumns()}}
}

func (m *matching) fileNames() []string {
	names := results.FileNames(m.tables(), m.Format)
	if !m.NoPlots {
		names = append(names, matchFigure)
	}
	return append(names, matchedSweep)
}

// otherFormats are the tables that an earlier match may have left.
func (m *matching) otherFormats() (names []string) {
	for _, t := range m.tables() {
		for _, format := range table.Formats {
			if format != m.Format {
				names = append(names, t.Name+"."+format)
			}
		}
	}
	return names
}

// write returns the names of the files, that of the table match first.
func (m *matching) write(f *folder.Folder) ([]string, error) {
	set, err := results.Create(f, m.Format, folder.Kept, m.tables(), results.Metadata{})
	if err != nil {
		return nil, err
	}
	defer set.Abandon()
	matched := matchedWriter{set.Writer(matchedTable), m.matchedColumns()}
	for _, s := range m.searches {
		m.writeMatch(set.Writer(matchTable), s)
		for i := range s.Points {
			m.writePoint(set.Writer(pointsTable), s, i)
			matched.add(s, i)
		}
	}
	m.warnOfStatuses()
	text, err := m.sweepText()
	if err != nil {
		return nil, err
	}
	if _, err := set.Commit(); err != nil {
		return nil, err
	}
	named := slices.DeleteFunc(slices.Clone(m.grid.Files), func(file stimulus.File) bool { return !strings.Contains(text, file.Copy) })
	return m.fileNames(), cmp.Or(f.Discard(m.otherFormats()...), stimulus.Keep(f.Dir, named), f.WriteEditable(folder.Kept, matchedSweep, text), m.draw(f))
}

func (m *matching) draw(f *folder.Folder) error {
	if m.NoPlots {
		return f.Discard(matchFigure) // which an earlier match may have left
	}
	picture, err := figure.Draw(&results.Dir{Path: f.Dir, Format: m.Format}, plotspec.Spec{Kind: figure.Match, Format: "png"})
	if err != nil {
		return err
	}
	return f.Write(folder.Kept, matchFigure, picture)
}

func textColumn(name string) column.Column { return column.Column{Name: name, Kind: column.Text} }

// nameColumn is that of the cells, if each is matched by itself.
func (m *matching) nameColumn() []column.Column {
	if !m.Each {
		return nil
	}
	return []column.Column{textColumn(column.Case)}
}

// reported returns the parameters that have a value for each search.
func (m *matching) reported() []string {
	if m.Each && m.solved != "" {
		return append(slices.Clip(m.Params), m.solved)
	}
	return m.Params
}

func (m *matching) matchColumns() []column.Column {
	var found []column.Column
	for _, name := range m.reported() {
		found = append(found, column.Column{Name: name}, column.Column{Name: column.SE(name)})
	}
	before := append(m.nameColumn(), textColumn(column.Status), textColumn(column.Caveat))
	after := []column.Column{{Name: "points", Kind: column.Int}, {Name: "chi_square"}, {Name: "p_value"}, {Name: "rms_log_miss"}}
	return slices.Concat(givingWay(before, found), found, givingWay(after, found))
}

// givingWay renames those of our columns that a parameter has the name of.
func givingWay(ours, params []column.Column) []column.Column {
	for i, c := range ours {
		if slices.Contains(column.Names(params), c.Name) {
			ours[i].Name = column.Yielded + c.Name
		}
	}
	return ours
}

func (m *matching) writeMatch(w *table.Writer, s *search) {
	r, unknown := s.found, math.NaN()
	if m.Each {
		w.Text(s.label)
	}
	w.Text(r.Status)
	w.Text(strings.Join(r.Caveats, ". "))
	for i := range m.reported() {
		switch {
		case r.Values == nil:
			w.Numbers(unknown, unknown)
		case i < len(r.Values):
			w.Numbers(r.Values[i], r.Errors[i])
		default:
			w.Numbers(r.Fitted[0].Drive, r.Fitted[0].DriveError)
		}
	}
	w.Numbers(float64(len(s.Points)), r.ChiSquare, r.PValue, r.RMS)
}

func (m *matching) pointsColumns() []column.Column {
	var models, errors, ofModels []string
	for _, name := range m.columns {
		errors = append(errors, column.SE(name))
	}
	for _, name := range m.To {
		models, ofModels = append(models, column.OfModel(name)), append(ofModels, column.SE(column.OfModel(name)))
	}
	all := m.nameColumn()
	for _, name := range slices.Concat(m.given, m.columns, models, errors, ofModels) {
		all = append(all, column.Column{Name: name})
	}
	return all
}

// fitted returns the model's values of the columns that are matched, and their errors. They are NaN if it has none.
func (m *matching) fitted(s *search, point int) (values, errors []float64) {
	if s.found.Values == nil {
		unknown := slices.Repeat([]float64{math.NaN()}, len(m.To))
		return unknown, unknown
	}
	first := len(m.columns) - len(m.To)
	return s.found.Fitted[point].Values[first:], s.found.Fitted[point].Errors[first:]
}

// pointErrors returns those that a point was taken to have.
func (s *search) pointErrors(point int) []float64 {
	if s.found.Values == nil {
		return s.Points[point].Errors
	}
	return s.found.Fitted[point].PointErrors
}

func (m *matching) writePoint(w *table.Writer, s *search, i int) {
	p := s.Points[i]
	if m.Each {
		w.Text(s.label)
	}
	for _, name := range m.given {
		w.Numbers(p.Model.Params.Float(name))
	}
	values, errors := m.fitted(s, i)
	w.Numbers(slices.Concat(p.Values, values, s.pointErrors(i), errors)...)
}

// warnOfStatuses gives the caveats of a curve, or counts the cells of each status.
func (m *matching) warnOfStatuses() {
	if !m.Each {
		for _, caveat := range m.searches[0].found.Caveats {
			m.Warn(caveat)
		}
		return
	}
	var firsts []*search
	counts := map[string]int{}
	for _, s := range m.searches {
		if s.found.Caveats == nil {
			continue
		}
		if counts[s.found.Status]++; counts[s.found.Status] == 1 {
			firsts = append(firsts, s)
		}
	}
	for _, s := range firsts {
		what := "are " + s.found.Status
		if s.found.Status == stats.OK {
			what = "have a caveat"
		}
		m.Warn(fmt.Sprintf("%d of %d cells %s\n  the first, %.60q: %s", counts[s.found.Status], len(m.searches), what, s.label, s.found.Caveats[0]))
	}
}
