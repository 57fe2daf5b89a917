package spikefile

import "testing"

var milliseconds = Options{Unit: "ms"}

// wantTrains checks each cell's name and intervals, as spell writes them.
func wantTrains(t *testing.T, content string, o Options, want string) {
	t.Helper()
	trains, err := read(content, o)
	if got := spell(trains); err != nil || got != want {
		t.Errorf("%q: got %s, %v; want %s", content, got, err, want)
	}
}
