package table

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"spikesweep/internal/output/column"
)

// A Source is what a table is read from.
type Source interface {
	Read([]byte) (int, error)
	ReadAt([]byte, int64) (int, error)
	Seek(int64, int) (int64, error)
}

// A Visitor is given a table's columns, then its rows in batches. Columns of types
// other than number and text are left out. True and false are 1 and 0.
type Visitor struct {
	// Wants, if not nil, chooses the columns to read.
	Wants func(column.Column) bool
	// Skips, if not nil, is told of each column that is left out for its type.
	Skips func(name string)
	// Rows is called at least once. The frame is reused after it returns.
	Rows func(Frame) error
}

func (v Visitor) wants(c column.Column) bool { return v.Wants == nil || v.Wants(c) }

func (v Visitor) skip(name string) {
	if v.Skips != nil {
		v.Skips(name)
	}
}

// Scan reads a table in bounded memory, and returns its metadata.
func Scan(in Source, format string, v Visitor) (metadata map[string]string, err error) {
	defer func() {
		if damage := recover(); damage != nil { // as Arrow meets many a damaged file
			err = fmt.Errorf("the file is damaged (%v)", damage)
		}
	}()
	switch format {
	case Parquet:
		return scanParquet(in, v)
	case Arrow:
		return scanArrow(in, v)
	}
	return nil, scanCSV(in, v)
}

// ReadFile returns the whole table of a file, whose extension gives the format.
func ReadFile(path string) (all Frame, err error) {
	_, err = ScanFile(path, Visitor{Rows: func(batch Frame) error { all.Append(batch); return nil }})
	return all, err
}

// ScanFile is Scan for a file, whose extension gives the format.
func ScanFile(path string, v Visitor) (map[string]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	metadata, err := Scan(file, strings.TrimPrefix(filepath.Ext(path), "."), v)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return metadata, nil
}
