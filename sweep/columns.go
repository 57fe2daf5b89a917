package sweep

import (
	"fmt"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

// layOut works out the columns and the axes.
func layOut(s *point.Grid) {
	var params, targets []column.Column
	ways := s.Measures()
	for _, v := range s.Cases {
		for _, p := range declaredIn(v) {
			kind := column.Float
			if p.Choices != nil {
				kind = column.Text
			}
			addOnce(&params, column.Column{Name: p.Name, Kind: kind})
		}
		if v.Target != "" {
			all := column.Targets()
			addOnce(&targets, all[slices.Index(column.Names(all), v.Target)])
			addOnce(&s.Solved, v.Solved)
		}
		for _, f := range v.Formulas.All {
			addOnce(&s.Solved, f.Param.Name)
		}
		for _, a := range v.Axes {
			var names []string
			for _, series := range a {
				if series.Name == point.StepParam && slices.Contains(series.Values, any(point.Auto)) {
					ways = append(ways, v.Measure.With(stats.StepError.Key, true))
					addOnce(&s.Solved, point.StepParam)
				}
				if len(series.Values) > 1 {
					addOnce(&s.Axes, series.Name)
					names = append(names, series.Name)
				}
			}
			if len(names) > 1 {
				addOnce(&s.Zipped, strings.Join(names, "+"))
			}
		}
	}
	layOutLines(s, &ways)
	measured := stats.Columns(ways...)
	for i, c := range measured {
		if slices.Contains(column.Names(params), c.Name) {
			measured[i].Name = column.Yielded + c.Name
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s is the name of a parameter here, so the column of that name is written as %s", c.Name, measured[i].Name))
		}
	}
	s.Columns = slices.Concat(column.Identity(), params, targets, measured, stats.TheoryColumns())
	s.Columns = slices.Insert(s.Columns, len(column.Identity()), carriedColumns(s)...)
}

// layOutLines makes one axis of the columns that vary in a table of points, unless the names tell its lines apart, as those of cases do.
func layOutLines(s *point.Grid, ways *[]stats.Options) {
	var varied []string
	for _, v := range s.Cases {
		for _, series := range v.Listed {
			if series.Name == point.StepParam && slices.Contains(series.Values, any(point.Auto)) {
				*ways = append(*ways, v.Measure.With(stats.StepError.Key, true))
				addOnce(&s.Solved, point.StepParam)
			}
			if slices.ContainsFunc(series.Values, func(value any) bool { return value != series.Values[0] }) {
				addOnce(&varied, series.Name)
			}
		}
	}
	s.Sampled = s.Sampled || len(varied) > 1 && s.Axes == nil // so they lie on no curve
	if namesTellApart(s.Lines) {
		return
	}
	s.Axes = append(varied, slices.DeleteFunc(s.Axes, func(name string) bool { return slices.Contains(varied, name) })...)
	if len(varied) > 1 {
		addOnce(&s.Zipped, strings.Join(varied, "+"))
	}
}

func namesTellApart(lines []point.Line) bool {
	seen := map[string]bool{}
	for _, line := range lines {
		if seen[line.Name] && line.Repeat == 0 {
			return false
		}
		seen[line.Name] = true
	}
	return true
}

// carriedPrefix is put before the name of a carried column that the summary has already.
const carriedPrefix = "points_"

// carriedColumns declares those of the table of points, and renames any whose name is taken.
func carriedColumns(s *point.Grid) (all []column.Column) {
	taken := column.Names(s.Columns)
	for _, series := range s.Carried {
		taken = append(taken, series.Name)
	}
	for i, series := range s.Carried {
		c := column.Column{Name: series.Name}
		if slices.ContainsFunc(series.Values, func(value any) bool { _, isText := value.(string); return isText }) {
			c.Kind = column.Text
		}
		if isOurs(c.Name, s.Columns) {
			for slices.Contains(taken, c.Name) || c.Name == series.Name {
				c.Name = carriedPrefix + c.Name
			}
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s is a name of the summary's own, so the carried column is written as %s", series.Name, c.Name))
		}
		s.Carried[i].Name = c.Name
		all = append(all, c)
	}
	return all
}

// isOurs also holds of the error of a column that has none, which would be shown as its error bar.
func isOurs(name string, columns []column.Column) bool {
	return column.Reserved(name) || slices.ContainsFunc(columns, func(c column.Column) bool { return name == c.Name || c.Label != "" && name == column.SE(c.Name) })
}

// declaredIn returns the parameters of a case's model, and then its helpers.
func declaredIn(v *point.Case) []models.Param {
	all := slices.Clone(v.Model.Params)
	for _, name := range v.Formulas.Helpers {
		all = append(all, *v.Declared(name))
	}
	return all
}

func addOnce[T comparable](list *[]T, item T) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

// checkColumns refuses two models that would put words and numbers in one column.
func (r *reader) checkColumns() {
	seen := map[string]bool{}
	for _, c := range r.sweep.Columns {
		if seen[c.Name] {
			r.fail(r.root, "parameter %q is a word in one model and a number in another; rename it, or split the sweep", c.Name)
		}
		seen[c.Name] = true
	}
}
