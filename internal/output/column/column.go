// Package column describes the columns of tables, and names those that several packages use.
package column

import (
	"slices"
	"strconv"
	"strings"
)

// A Kind is the type of a column.
type Kind int

// The kinds of column.
const (
	Float Kind = iota
	Int
	Text
)

// A Column describes one column of a table.
type Column struct {
	Name string
	Kind Kind
	// Label is for an axis, and includes the unit.
	Label string
}

// Names that several packages use.
const (
	Point     = "point"
	Case      = "case"
	Model     = "model"
	Replicate = "replicate"
	Status    = "status"
	Caveat    = "caveat"
	File      = "file"
	Cell      = "cell"
	Variable  = "variable"

	TargetMean = "target_mean_isi_ms"
	TargetRate = "target_rate_hz"

	Intervals = "intervals"
	Trials    = "trials"
	Censored  = "censored"
	Mean      = "mean_isi_ms"
	SD        = "sd_isi_ms"
	CV        = "cv"
	Rate      = "rate_hz"

	CountWindow = "count_window_ms"
	CountStart  = "count_start"
	CountMean   = "count_mean"
	CountVar    = "count_var"
	Fano        = "fano"
)

// SE names the standard error of a column.
func SE(name string) string { return name + "_se" }

// Theory names the theory of a column.
func Theory(name string) string { return "theory_" + name }

// SerialPrefix starts the name of each serial correlation.
const SerialPrefix = "serial_corr_"

// Serial names the serial correlation at a lag.
func Serial(lag int) string { return SerialPrefix + strconv.Itoa(lag) }

// Segment names the serial correlation at a lag within segments of a recording.
func Segment(lag int) string { return "segment_corr_" + strconv.Itoa(lag) }

// InWindow names a column of a trial's named window.
func InWindow(name, window string) string { return name + "_" + window }

// Identity returns the columns that come before the parameters.
func Identity() []Column {
	return []Column{{Point, Text, "Point"}, {Case, Text, "Case"}, {Model, Text, "Model"}, {Replicate, Int, "Replicate"}}
}

// Targets returns the columns of a solver's targets.
func Targets() []Column {
	return []Column{{TargetMean, Float, "Target mean interval (ms)"}, {TargetRate, Float, "Target rate (spikes/s)"}}
}

// A Table is the name and the columns of one file.
type Table struct {
	Name    string
	Columns []Column
}

// Joined declares a table that joins the summary on point. Its other columns are
// floats, except those listed in whole.
func Joined(name string, columns []string, whole ...string) Table {
	t := Table{name, []Column{{Name: Point, Kind: Text}}}
	for _, c := range columns {
		t.Columns = append(t.Columns, Column{Name: c})
		if slices.Contains(whole, c) {
			t.Columns[len(t.Columns)-1].Kind = Int
		}
	}
	return t
}

// Names returns the names of columns.
func Names(columns []Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return names
}

// reserved are the columns whose names no parameter may take. The list is closed, since a
// longer one would refuse sweeps that once ran: any other column gives way to a parameter.
var reserved = strings.Fields(`point case model replicate target_mean_isi_ms target_rate_hz status intervals censored
	mean_isi_ms mean_isi_ms_se sd_isi_ms sd_isi_ms_se cv cv_se rate_hz rate_hz_se count_window_ms count_start count_windows
	count_mean count_mean_se count_var count_var_se fano fano_se skewness kurtosis cv2 lv median_isi_ms q25_isi_ms q75_isi_ms
	modes first_mode_ms tallest_mode_ms peak_hz peak_height peak_width_hz`)

// Reserved reports whether no parameter may have a name.
func Reserved(name string) bool {
	return slices.Contains(reserved, name) || strings.HasPrefix(name, SerialPrefix) || strings.HasPrefix(name, "theory_")
}

// Yielded is put before the name of a column that has given way to a parameter.
const Yielded = "spikesweep_"

// Unit returns the unit that ends a parameter's name, or "".
func Unit(name string) (stem, unit string) {
	for _, u := range [][2]string{{"_per_sqrt_ms", "1/√ms"}, {"_per_ms", "1/ms"}, {"_ms", "ms"}, {"_mv", "mV"},
		{"_hz", "Hz"}, {"_rad", "rad"}} {
		if stem, ok := strings.CutSuffix(name, u[0]); ok {
			return stem, u[1]
		}
	}
	return name, ""
}

// Label makes an axis label of a parameter's name.
func Label(name string) string {
	stem, unit := Unit(name)
	if unit != "" {
		unit = " (" + unit + ")"
	}
	words := Words(stem)
	if first, _, _ := strings.Cut(words, " "); len(first) > 2 && first[0] < 0x80 { // a word, not a symbol
		words = strings.ToUpper(words[:1]) + words[1:]
	}
	return words + unit
}

// Words spells the stem of a name for a figure.
func Words(stem string) string {
	words := strings.Split(stem, "_")
	symbols := map[string]string{"tau": "τ", "phi": "φ", "alpha": "α", "beta": "β", "mu": "μ", "sigma": "σ",
		"gaussian": "Gaussian", "sd": "SD", "cv": "CV", "isi": "interval"}
	for i, word := range words {
		if symbol, ok := symbols[word]; ok {
			words[i] = symbol
		}
	}
	return strings.Join(words, " ")
}

// AlwaysText lists the columns that are text even where they look like numbers.
var AlwaysText = []string{Point, Case, Model, Status, Yielded + Caveat, CountStart, File, Cell, Variable}

// The columns of locking and of trials that a step is judged by, and how those of the state begin.
const (
	VectorStrength = "vector_strength"
	ResponsePhase  = "response_phase_rad"
	Responded      = "responded"
	Latency        = "latency_ms"
	CountCorr      = "count_corr"
	LatencySD      = "latency_sd_ms"
	StateMean      = "state_mean_"
	StateSD        = "state_sd_"
	AtSpikeMean    = "at_spike_mean_"
	AtSpikeSD      = "at_spike_sd_"
)

var positiveColumns = append(strings.Fields("cv2 lv median_isi_ms q25_isi_ms q75_isi_ms"), Mean, SD, CV, Rate, CountMean, CountVar, Fano)

// IsPositive reports whether a column is above 0 by nature, and so is matched in its logarithm.
func IsPositive(name string) bool { return slices.Contains(positiveColumns, name) }

// OfModel names the model's value of a column that was matched.
func OfModel(name string) string { return "model_" + name }
