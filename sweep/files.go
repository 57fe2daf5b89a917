package sweep

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"spikesweep/internal/recordings/spikefile"
	"spikesweep/internal/stimulus"
)

// stimulusFiles reads the files that a sweep names, each column once.
type stimulusFiles struct {
	// dir is where their paths start from.
	dir     string
	columns map[[2]string]fileColumn
	// named has the file of each key that names one.
	named    map[*node]stimulus.File
	warnings *[]string
}

type fileColumn struct {
	file   stimulus.File
	values []float64
	err    error
}

// read returns the numbers that a table names by its keys file and column. They must not be changed.
func (f *stimulusFiles) read(c *checker, table *node) []float64 {
	before, at := c.faults, table.Get("file")
	path, column := c.text(at, ""), ""
	switch n := table.Get("column"); {
	case n == nil:
	case isText(n):
		column = c.text(n, "")
	default:
		column = fmt.Sprint(c.whole(n, 1, 1, maxRows))
	}
	if c.faults > before {
		return nil
	}
	found, known := f.columns[[2]string{path, column}]
	if !known {
		found = f.readColumn(path, column)
		f.columns[[2]string{path, column}] = found
	}
	if found.err != nil {
		c.fail(at, "%v", found.err)
		return nil
	}
	f.named[at] = found.file
	return found.values
}

func (f *stimulusFiles) readColumn(path, column string) (found fileColumn) {
	var data []byte
	if found.file, data, found.err = f.open(path, spikefile.MostSeriesBytes); found.err != nil {
		return found
	}
	var warnings []string
	found.values, warnings, found.err = spikefile.ReadSeries(path, data, column)
	for _, warning := range warnings {
		addOnce(f.warnings, warning)
	}
	return found
}

// readTable returns the table that a key names, or nil.
func (f *stimulusFiles) readTable(c *checker, at *node) *spikefile.Table {
	before := c.faults
	path := c.text(at, "")
	if c.faults > before {
		return nil
	}
	file, data, err := f.open(path, spikefile.MostTableBytes)
	var t *spikefile.Table
	if err == nil {
		t, err = spikefile.ReadTable(path, data)
	}
	if err != nil {
		c.fail(at, "%v", err)
		return nil
	}
	f.named[at] = file
	*f.warnings = append(*f.warnings, t.Warnings...)
	return t
}

func (f *stimulusFiles) open(path string, mostBytes int64) (stimulus.File, []byte, error) {
	file, data, err := stimulus.Read(f.dir, path, mostBytes)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no file %s; a path that is not absolute starts from the sweep file's folder", file.Path)
	}
	return file, data, err
}

// nameCopies points each key at the copy that a folder of results keeps. It returns the files, and whether any key has changed.
func (f *stimulusFiles) nameCopies() (files []stimulus.File, changed bool) {
	for n, file := range f.named {
		changed = changed || n.Value != file.Copy
		n.Value = file.Copy
		if !slices.ContainsFunc(files, func(other stimulus.File) bool { return other.Copy == file.Copy }) {
			files = append(files, file)
		}
	}
	return files, changed
}
