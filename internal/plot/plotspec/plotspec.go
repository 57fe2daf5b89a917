// Package plotspec says what a plot shows, whether a sweep file or a command asks for it. It draws nothing.
//
// A Spec is one plot as the user describes it. A Kind is the rules that all the plots of one kind follow: which
// keys they take, their defaults, and what a sweep must measure for them. Spec.Complete holds a Spec to its Kind,
// and Kinds.Defaults chooses the plots of a sweep that lists none. The kinds themselves are declared in package
// figure, each beside the code that draws it.
//
// A key is a name in a sweep file, such as "x_range" or "measure.state". A column is one of the summary, which is
// the table with a row for each point of the sweep.
package plotspec

import (
	"slices"

	"spikesweep/internal/output/column"
)

// Formats lists the formats of a plot's file, the default first.
var Formats = []string{"png", "svg", "pdf"}

// A Spec describes one plot.
type Spec struct {
	Name, Kind, Format, Title string

	X, Y, Z string
	// By names the columns that tell curves apart. If it is empty, the sweep's axes do.
	By []string
	// Where keeps the rows that have one of the given values in each named column.
	Where map[string][]any
	// Panels has the variables of each panel of a trace. If it is empty, each variable has its own.
	Panels [][]string

	// Log has a letter for each logarithmic axis.
	Log string
	// XRange and YRange are empty, or the two ends of the axis.
	XRange, YRange []float64
	// XLabel and YLabel, if not "", take the place of the axes' own.
	XLabel, YLabel string
	Look
	// Unasked says that it comes with a measure, and gives way to any file of its name.
	Unasked bool
	// Cases are those of the sweep, for a plot's labels. They may be left out.
	Cases []Case
}

// Default is the plot of a sweep that asks for none.
func Default() Spec {
	return Spec{Name: "mean_vs_sd", Kind: XY, Format: Formats[0], X: column.Mean, Y: column.SD, Log: "xy"}
}

// File returns the name of the plot's file.
func (s Spec) File() string { return s.Name + "." + s.Format }

// IsLog reports whether an axis, 'x', 'y' or 'z', is logarithmic.
func (s Spec) IsLog(axis byte) bool { return slices.Contains([]byte(s.Log), axis) }
