package spikefile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"spikesweep/internal/output/table"
)

// unpack returns the content of a file, which may be gzipped, and its format. It returns tooLarge for more than most bytes.
func unpack(data []byte, most int64, tooLarge error) (content []byte, format string, err error) {
	if formatOf(data) == gzipFormat {
		data, err = gunzip(data, most, tooLarge)
	}
	return data, formatOf(data), err
}

// The formats that a file's first bytes show, beside those of package table.
const (
	gzipFormat         = "gz"
	numPyFormat        = "npy"
	numPyArchiveFormat = "npz"
)

var numPyMember = regexp.MustCompile(`\.npy|` + manifestName)

// formatOf returns "" for what may be text.
func formatOf(data []byte) string {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case starts("\x1f\x8b"):
		return gzipFormat
	case starts("\x93NUMPY"):
		return numPyFormat
	case starts("PK\x03\x04") && numPyMember.Match(data[:min(len(data), 512)]):
		return numPyArchiveFormat
	case starts("PAR1"):
		return table.Parquet
	case starts("ARROW1"):
		return table.Arrow
	}
	return ""
}

// mostUnpacked is the size past which an archive is refused.
var mostUnpacked int64 = 1 << 30

func errTooLarge() error {
	return fmt.Errorf("it unpacks to over %d MiB; unpack it yourself, or split it", mostUnpacked>>20)
}

// gunzip measures before it takes any memory, and returns tooLarge for more than most bytes.
func gunzip(data []byte, most int64, tooLarge error) ([]byte, error) {
	in, err := gzip.NewReader(bytes.NewReader(data))
	var size int64
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(in, most+1))
	}
	if size > most {
		return nil, tooLarge
	}
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short (%w); pack it again", err)
	}
	unpacked := make([]byte, size)
	if err = in.Reset(bytes.NewReader(data)); err == nil {
		_, err = io.ReadFull(in, unpacked)
	}
	return unpacked, err
}

var foreign = []struct {
	what, export       string
	extensions, magics []string
}{
	{"a MATLAB file", withPython + `, or in MATLAB run writematrix(times(:), "spikes.csv")`, []string{".mat"}, []string{"MATLAB 5.0", "MATLAB 7.3"}},
	{"an NWB or HDF5 file", withPython + `, or with pynwb run nwb.units.to_dataframe()["spike_times"].explode().rename("time_s").rename_axis("cell").to_csv("spikes.csv")`,
		[]string{".nwb", ".h5", ".hdf5"}, []string{"\x89HDF"}},
	{"a spreadsheet or a zip archive", "open it, and save the sheet as CSV", []string{".xlsx", ".xls", ".ods"}, []string{"PK\x03\x04", "\xd0\xcf\x11\xe0"}},
}

const withPython = `use the command that comes with pip install "spikesweep[files]"`

// foreignFormat names a format that is known but not read, and says how to export spikes from it. It returns "" for any other.
func foreignFormat(name string, data []byte) (what, export string) {
	for _, f := range foreign {
		known := false
		for _, extension := range f.extensions {
			known = known || strings.EqualFold(filepath.Ext(name), extension)
		}
		for _, magic := range f.magics {
			known = known || bytes.HasPrefix(data, []byte(magic))
		}
		if known {
			return f.what, f.export
		}
	}
	return "", ""
}
