// Package spikefile reads tables as laboratories keep them: of spike trains, of samples such as stimuli, and of points.
// All three have the same formats, encodings and dialects. They differ in what a header and a gap mean.
package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/output/table"
	"spikesweep/internal/stats"
)

// Options say how to read what a file does not say of itself.
type Options struct {
	// Unit is "", "s", "ms" or "us". SampleRate, in Hz, says instead that values count samples.
	Unit       string
	SampleRate float64
	// Intervals says that the values are intervals, not times.
	Intervals bool
	// TimeColumn, CellColumn and TrialColumn are "", or a column's name, or its number from 1.
	// The last two may list several, with commas between, and CellColumn may be Pooled.
	TimeColumn, CellColumn, TrialColumn string
	// Fields names the arrays, or the sheets, that hold the spike times.
	Fields []string
	// By names the columns of conditions, and Ignore those that are to be left out.
	By, Ignore []string
	// Layout is "", or one of Layouts. Trains is "", or the one of TrainKinds that the columns, lines or arrays are.
	Layout, Trains string
	// Bin is the width of a raster's bins.
	Bin          Time
	DecimalComma bool
	// DropRepeats drops a time that repeats. Where the time goes back, Restarts begins a new trial, and Sort sorts.
	DropRepeats, Restarts, Sort bool

	// Cells and Labels, if not nil, choose cells.
	Cells, Labels []string
	// From and To choose a stretch, and MaxISI is the longest interval that is kept.
	From, To, MaxISI Time

	// Window makes rows of trials, in place of trains of intervals.
	Window Window
	// Align gives each trial's t = 0. It is "", a file of events, a column or an array, or a time within each trial.
	// AlignColumn is the events' column of times, and AlignUnit their unit, if those are not clear.
	Align, AlignColumn, AlignUnit string
	// MissingTrials is "", or the one of MissingTrialChoices that a trial is for a cell that has no row in it.
	MissingTrials string
	// Edges is "", or the one of EdgeChoices at which a bin or window holds a spike.
	Edges string
}

// Pooled is the CellColumn that takes all spikes as one train.
const Pooled = "none"

// A Train is the spikes of one cell in one condition.
type Train struct {
	// Cell is "" in a file of one train.
	File, Cell string
	// Condition has the cell's value of each column in By. One that the file leaves blank is "".
	By, Condition []string
	Spikes        int
	// Intervals are in ms, and positive.
	Intervals []float64
	// Pieces are its trials, or what lies between its gaps. No interval spans two.
	Pieces []stats.Piece
	// Parts counts the trials, or other times between gaps, in which it fired. It is 0 for an unbroken recording.
	Parts int
	// Observed is nil unless the file says when the cell was.
	Observed stats.Spans
	// Trials stand in for all of those, if there is a window. That lies from WindowMS[0] to WindowMS[1].
	// Unlisted counts the trials that are taken to be empty because they have no row.
	Trials   []stats.Trial
	WindowMS [2]float64
	Unlisted int
	// MayLackTrials says that the file leaves out trials in which no cell fired, and so perhaps the last.
	MayLackTrials bool
	// Doubts are what the reading leaves uncertain, for the caveat. The account has warned of those that need it.
	Doubts []string
	// ResolutionMS is the grid that the values were rounded to, or 0 if none shows.
	// FromTimes says that it was the times that were rounded, not the intervals.
	ResolutionMS float64
	FromTimes    bool
}

// Read returns the trains in the content of a file, and an account of it. It may overwrite data.
func Read(name string, data []byte, o Options) ([]Train, Account, error) {
	c := newCollector(name, o)
	return c.finish(c.read(data))
}

// Check refuses flags that contradict one another.
func (o Options) Check() error {
	switch {
	case o.Layout != "" && o.Layout != inBlocks && o.namesColumns():
		return message.Input("--layout is for a file that has nothing but times, and so no column to name; give one or the other")
	case o.Sort && o.Restarts:
		return message.Input("--sort and --trials-restart are two answers to times that go back; give one or the other")
	case !o.Window.IsSet() && o.Align+o.MissingTrials+o.Edges != "":
		return message.Input("--align, --missing-trials and --edges are for trials; give the extent of one, as in --window=-100ms,500ms")
	case o.Align == "" && o.AlignColumn+o.AlignUnit != "":
		return message.Input("--align-column and --align-unit are for the events of --align; give that too")
	case o.Window.IsSet() && o.MaxISI.isSet():
		return message.Input("--max-isi is for intervals, and trials have none; leave it out, or --window")
	case o.Bin.isSet() && !o.isRaster():
		return message.Input("--bin is the width of the bins of --layout raster; give both, or for the bins of a PSTH give --set trials.bin_ms=10")
	}
	return nil
}

func (c *collector) finish(err error) ([]Train, Account, error) {
	if err != nil {
		return nil, Account{}, message.Input("%s: %w", c.account.file, err)
	}
	trains, err := c.trains()
	for _, name := range c.Ignore {
		if !c.ignored[name] {
			c.warn("--ignore %s: the file has nothing of that name", name)
		}
	}
	c.sumUp(trains)
	return trains, *c.account, err
}

// sumUp begins the account with what was found.
func (c *collector) sumUp(trains []Train) {
	spikes, cells := 0, map[string]bool{}
	for _, t := range trains {
		spikes += t.Spikes
		cells[t.Cell] = true
	}
	c.account.found = numberOf(spikes, "spike") + " of " + numberOf(len(cells), "cell")
	if c.Window.IsSet() && trains != nil {
		c.account.found += fmt.Sprintf(" from %v to %v ms of a trial", trains[0].WindowMS[0], trains[0].WindowMS[1])
	}
	switch {
	case c.SampleRate > 0:
		c.account.found += fmt.Sprintf(", in samples at %v Hz", c.SampleRate)
	case c.Unit != "":
		c.account.found += ", in " + c.Unit
	}
	if c.Intervals {
		c.account.found += ", as intervals"
	}
}

func (c *collector) read(data []byte) error {
	data, format, err := unpack(data, mostUnpacked, errTooLarge())
	what, export := foreignFormat(c.account.file, data)
	switch {
	case err != nil:
		return err
	case format == numPyArchiveFormat:
		return c.readArchive(data)
	case format == "" && what != "":
		return fmt.Errorf("this is %s, which this program does not read; %s", what, export)
	case c.Fields != nil:
		return errors.New("--field is for a file of named arrays or sheets; leave it out, or name a column with --time-column")
	case format == numPyFormat:
		return c.readNumPy(data)
	case format == table.Parquet, format == table.Arrow:
		return c.readTable(data, format)
	}
	return c.readText(data)
}

var extension = regexp.MustCompile(`(\.\d*[A-Za-z][A-Za-z0-9_]{0,9})?(\.gz)?$`)

// Stem returns the name of a file or folder without its extension. A part with spaces or without letters is none.
func Stem(path string) string {
	name := filepath.Base(path)
	return cmp.Or(extension.ReplaceAllString(strings.TrimSuffix(name, ".gz"), ""), name)
}
