// Package sweep reads and checks sweep files. It simulates nothing; package runner does.
package sweep

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"spikesweep/internal/point"
	"spikesweep/models"
)

// A Sweep is a checked sweep file.
type Sweep struct{ grid *point.Grid }

// Grid returns the checked sweep in the form that package runner runs. Its type is internal to this
// module and may change; other programs use Len, Point and Axes.
func (s *Sweep) Grid() *point.Grid { return s.grid }

// Models returns the models that any sweep may name, each with all its parameters.
func Models() (all []models.Model) {
	known, _ := catalogue(nil) // only a caller's own models can be wrong
	for _, m := range known {
		all = append(all, *m)
	}
	return all
}

// Options change how a sweep file is read. The zero value reads it as it stands.
type Options struct {
	// Set overrides keys of the file, each as KEY=VALUE: "intervals=1000", "params.tau_ms=[1,2]".
	Set []string
	// Models are your own, which the file may then name.
	Models []models.Model
	// Dir is the folder from which the paths of stimulus files and of the table of points start. If it is "", Load takes the sweep file's, and Parse the working directory.
	Dir string
	// Matched names the parameters that runner.Match is to find. A range of one then needs neither step nor count, and [solve] no targets.
	Matched []string
}

// Load reads and checks a sweep file. The error lists every mistake, a line each.
func Load(path string, options Options) (*Sweep, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	isFile := err == nil && info.Mode().IsRegular() && !strings.HasPrefix(path, "/dev/")
	if isFile && options.Dir == "" {
		options.Dir = filepath.Dir(path)
	}
	s, err := Parse(path, data, options)
	if err == nil && isFile {
		s.grid.Source, _ = filepath.Abs(path)
	}
	return s, err
}

// Parse is Load for a file that is already in memory. name is used in messages.
func Parse(name string, data []byte, options Options) (*Sweep, error) {
	grid, err := parseGrid(name, bytes.Clone(data), options)
	if err != nil {
		return nil, err
	}
	return &Sweep{grid}, nil
}

// A Point says what one row of the summary is a result of.
type Point struct {
	// ID, Case, Model and Replicate are the columns point, case, model and replicate.
	ID, Case, Model string
	Replicate       int
	// Params has every parameter of the model and of its formulas, except one that [solve] is yet to find, and those that follow it.
	Params models.Values
	// Target has the column target_mean_isi_ms or target_rate_hz, if the point is solved.
	Target models.Values
}

// Len returns the number of rows of the summary.
func (s *Sweep) Len() int { return s.grid.Len() }

// Point returns the point of a row, from 0 to Len() - 1. For any other number it returns
// the zero Point, whose ID is empty.
func (s *Sweep) Point(row int) Point {
	if row < 0 || row >= s.Len() {
		return Point{}
	}
	p := s.grid.Point(row)
	public := Point{ID: p.ID(), Case: p.Case, Model: p.Model.Name, Replicate: p.Replicate, Params: p.Params}
	if p.Solve != nil {
		public.Target = models.Values{p.Solve.Column: p.Solve.Value}
	}
	return public
}

// Axes returns the names of the parameters and targets that the sweep varies.
func (s *Sweep) Axes() []string { return slices.Clone(s.grid.Axes) }

// Warnings returns what is allowed in the sweep, but doubtful. A run repeats them.
func (s *Sweep) Warnings() []string { return slices.Clone(s.grid.Warnings) }
