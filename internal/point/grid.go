// Package point says what one row is a result of, and holds the grid of a sweep's rows.
// It neither reads sweep files nor simulates.
package point

import (
	"maps"
	"slices"
	"sort"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stats"
	"spikesweep/internal/stimulus"
	"spikesweep/models"
)

// A Grid is a checked sweep file. Its points are worked out when asked for.
type Grid struct {
	// Text is the file as it is run: in UTF-8, with any overrides written in.
	Text string
	// Source is the absolute path of the file, or "".
	Source string
	// Files are the stimulus files and the table of points, whose copies Text names.
	Files      []stimulus.File
	Seed       int64
	Replicates int
	Plots      []plotspec.Spec
	// ListsPlots says that those are not the default ones.
	ListsPlots bool
	// Look is that of [figures], which the plots have already.
	Look plotspec.Look
	// Columns are those of the summary, and Axes those of them that the sweep varies.
	Columns []column.Column
	Axes    []string
	// Zipped has, for each set of axes that move together, their names joined by +.
	Zipped []string
	// Solved lists the parameters that are solved for, or otherwise found for each row.
	Solved []string
	// Sampled says that some points are drawn, so that they lie on no curve.
	Sampled  bool
	Warnings []string

	Cases []*Case
	// Lines, if not nil, are those of the table of points, and give the order of the rows.
	// Carried are the columns of that table which only go into the summary.
	Lines   []Line
	Carried []Series
	Rows    int
}

// Effort says how long a point is simulated.
type Effort struct {
	Intervals int64
	// Precision, if not 0, ends a point once the relative errors of mean and SD are this small.
	Precision float64
}

// A Case is a model, and values for its parameters.
type Case struct {
	Name  string
	Model *models.Model
	// Own says that the model is a Go program's.
	Own     bool
	Effort  Effort
	Measure stats.Options
	// StepMeant says that the sweep sets step_error = false, so that its step is not checked.
	StepMeant bool
	// SameNoise says that the random numbers do not depend on the parameters.
	SameNoise bool

	Fixed    models.Values
	Formulas Formulas
	// Axes are crossed, the last varying fastest. The keys of one axis move together.
	Axes []Axis
	// Listed are the columns of a table of points that the case's lines fill. They have a value for each line of the table.
	Listed []Series
	// Solved is the parameter to solve for, and Target the column of its targets, if any.
	Solved, Target string

	FirstRow int
}

// An Axis is the series that move together.
type Axis []Series

// A Series is the values of one parameter, or of a solver's target.
type Series struct {
	Name   string
	Values []any
	// Ends, if not nil, are the least and the greatest value of the range that it was given as.
	Ends []float64
}

// Len returns the number of rows of the summary.
func (s *Grid) Len() int { return s.Rows }

func (s *Grid) caseOf(row int) *Case {
	if s.Lines != nil {
		return s.Lines[s.lineOf(row)].Case
	}
	return s.Cases[sort.Search(len(s.Cases), func(i int) bool { return s.Cases[i].FirstRow > row })-1]
}

// Effort returns that of a row, more cheaply than Point.
func (s *Grid) Effort(row int) Effort { return s.caseOf(row).Effort }

// Point returns the point of a row.
func (s *Grid) Point(row int) Point {
	if s.Lines != nil {
		return s.pointOfLine(row)
	}
	v := s.caseOf(row)
	row -= v.FirstRow
	p := v.Point(row / s.Replicates)
	p.Seed, p.Replicate = s.Seed, row%s.Replicates
	return p
}

// Declared returns the declaration of a parameter or a helper, or nil.
func (v *Case) Declared(name string) *models.Param { return declared(v.Model, v.Formulas, name) }

// Points returns how many the case has, or each of its lines.
func (v *Case) Points() int {
	points := 1
	for _, a := range v.Axes {
		points *= len(a[0].Values)
	}
	return points
}

// Point returns a point of the case, without its seed and replicate. If the case has lines, it is one of the first.
func (v *Case) Point(index int) Point { return v.PointAt(index, -1) }

// PointAt is Point for a line of the table of points.
func (v *Case) PointAt(index, line int) Point {
	p := Point{
		Case: v.Name, Model: v.Model, Own: v.Own, StepMeant: v.StepMeant, SameNoise: v.SameNoise,
		Effort: v.Effort, Measure: v.Measure, Params: maps.Clone(v.Fixed), Formulas: v.Formulas,
	}
	p.lockedTo, _ = v.Measure[stats.LockHz.Name].(string)
	for _, a := range slices.Backward(v.Axes) {
		n := len(a[0].Values)
		for _, s := range a {
			v.set(&p, s.Name, s.Values[index%n])
		}
		index /= n
	}
	for i := 0; i < len(v.Listed) && line >= 0; i++ {
		v.set(&p, v.Listed[i].Name, v.Listed[i].Values[line])
	}
	p.follow()
	return p
}

func (v *Case) set(p *Point, name string, value any) {
	if name == v.Target {
		p.Solve = &Goal{Param: v.Solved, Column: v.Target, Value: value.(float64)}
	} else {
		p.Params[name] = value
	}
}

// Measures returns the ways in which the cases are measured.
func (s *Grid) Measures() (all []stats.Options) {
	for _, c := range s.Cases {
		all = append(all, c.Measure)
	}
	return all
}

// FirstRepeat returns the index of the first point that equals an earlier one, or -1.
func (a Axis) FirstRepeat() int {
	seen := make(map[string]bool, len(a[0].Values))
	var text []byte
	for j := range a[0].Values {
		text = text[:0]
		for _, s := range a {
			text = appendSetting(text, "", s.Values[j])
		}
		if seen[string(text)] {
			return j
		}
		seen[string(text)] = true
	}
	return -1
}
