package spikefile

import (
	"archive/zip"
	"bytes"
	"maps"
	"slices"
	"testing"

	"spikesweep/internal/testkit/plain"
)

var milliseconds = Options{Unit: "ms"}

// wantTrains checks each cell's name and intervals, as spell writes them.
func wantTrains(t *testing.T, content string, o Options, want string) {
	t.Helper()
	trains, err := read(content, o)
	if got := spell(trains); err != nil || got != want {
		t.Errorf("%q: got %s, %v; want %s", content, got, err, want)
	}
}

// archiveOf zips some members, in the order of their names.
func archiveOf(t *testing.T, members map[string]string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		file, err := archive.Create(name)
		plain.Must(t, err)
		_, err = file.Write([]byte(members[name]))
		plain.Must(t, err)
	}
	plain.Must(t, archive.Close())
	return data.String()
}
