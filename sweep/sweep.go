// Package sweep reads and checks sweep files. It simulates nothing; package runner does.
package sweep

import (
	"bytes"

	"spikesweep/internal/spec"
	"spikesweep/models"
)

// A Sweep is a checked sweep file.
type Sweep spec.Handle

// Options change how a sweep file is read. The zero value reads it as it stands.
type Options struct {
	// Set overrides keys of the file, each as KEY=VALUE: "intervals=1000", "params.tau_ms=[1,2]".
	Set []string
	// Models are your own, which the file may then name.
	Models []models.Model
}

// Load reads and checks a sweep file. The error lists every mistake, a line each.
func Load(path string, options Options) (*Sweep, error) {
	return wrap(spec.Load(path, options.Set, options.Models))
}

// Parse is Load for a file that is already in memory. name is used in messages.
func Parse(name string, data []byte, options Options) (*Sweep, error) {
	return wrap(spec.Parse(name, bytes.Clone(data), options.Set, options.Models))
}

func wrap(s *spec.Sweep, err error) (*Sweep, error) {
	if err != nil {
		return nil, err
	}
	return (*Sweep)(s.Handle()), nil
}

// A Point says what one row of the summary is a result of.
type Point struct {
	// ID, Case, Model and Replicate are the columns point, case, model and replicate.
	ID, Case, Model string
	Replicate       int
	// Params has every parameter of the model, except one that [solve] is yet to find.
	Params models.Values
}

// Len returns the number of rows of the summary.
func (s *Sweep) Len() int { return (*spec.Handle)(s).Sweep().Len() }

// Point returns the point of a row, from 0 to Len() - 1.
func (s *Sweep) Point(row int) Point {
	p := (*spec.Handle)(s).Sweep().Point(row)
	return Point{ID: p.ID(), Case: p.Case, Model: p.Model.Name, Replicate: p.Replicate, Params: p.Params}
}
