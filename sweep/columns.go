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
	measured := stats.Columns(ways...)
	for i, c := range measured {
		if slices.Contains(column.Names(params), c.Name) {
			measured[i].Name = column.Yielded + c.Name
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s is the name of a parameter here, so the column of that name is written as %s", c.Name, measured[i].Name))
		}
	}
	s.Columns = slices.Concat(column.Identity(), params, targets, measured, stats.TheoryColumns())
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
