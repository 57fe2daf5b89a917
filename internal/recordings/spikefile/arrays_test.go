package spikefile

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
)

func floats(values ...float64) string {
	return numPy("<f8", fmt.Sprintf("(%d,)", len(values)), binary.LittleEndian, values)
}

func TestEveryArrayIsUsedOrNamed(t *testing.T) {
	data := archiveOf(t, map[string]string{
		"spike_times.npy": floats(1, 2, 4, 8),
		"clu.npy":         floats(1, 2, 1, 2),
		"is_good.npy":     numPy("|b1", "(2,)", binary.LittleEndian, []byte{1, 0}),
		"notes.npy":       numPy("|O", "()", binary.LittleEndian, []byte{0}),
		"onsets.npy":      floats(0.5, 3, 6),
		"fs.npy":          numPy("<f8", "()", binary.LittleEndian, []float64{3e4}),
	})
	trains, account, err := Read("f", []byte(data), milliseconds)
	if err != nil || spell(trains) != "1[3]2[6]" || !strings.Contains(strings.Join(account.Warnings, ""), `"onsets"`) {
		t.Fatalf("got %s, %q, %v", spell(trains), account.Warnings, err)
	}
	for _, name := range []string{"spike_times", "clu", "is_good", "notes", "onsets", "fs"} {
		if !strings.Contains(account.Text(true), quoted(name)) {
			t.Errorf("%s is not in %s", name, account.Text(true))
		}
	}
}

func TestWhichArraysAreTheTimes(t *testing.T) {
	a, b := floats(1, 2, 4), floats(3, 8)
	var clock []float64
	for i := range 200 {
		clock = append(clock, 0.1*float64(i))
	}
	for _, c := range []struct {
		members    map[string]string
		asks, want string
	}{
		{map[string]string{"left.npy": a, "right.npy": b}, "", "left[1 2]right[5]"},
		{map[string]string{"n1.npy": a, "n2.npy": b, "title.npy": numPy("|S1", "()", binary.LittleEndian, []byte("x"))}, "", "n1[1 2]n2[5]"},
		{map[string]string{"spk.npy": a, "contrasts.npy": b}, "spk", "[1 2]"},
		{map[string]string{"t.npy": floats(clock...), "fired.npy": a}, "fired", "[1 2]"},
		{map[string]string{"times.npy": b, "spikes.npy": a}, "spikes", "[1 2]"},
		{map[string]string{"x.times.npy": a, "x.clu.npy": floats(1, 1, 2), "y.times.npy": b}, "x.times,y.times", "x.times/1[1]x.times/2[]y.times[5]"},
	} {
		data, o := archiveOf(t, c.members), milliseconds
		if c.asks != "" {
			if _, err := read(data, o); err == nil || !strings.Contains(err.Error(), "--field "+c.asks+" ") {
				t.Errorf("%s: got %v", c.asks, err)
			}
			o.Fields = strings.Split(c.asks, ",")
		}
		if trains, err := read(data, o); spell(trains) != c.want {
			t.Errorf("got %s, %v; want %s", spell(trains), err, c.want)
		}
	}
}

// observedUnits is what the Python package makes of an NWB file. The second unit is silent.
func observedUnits(t *testing.T, more string, members map[string]string) string {
	members[manifestName] = `{"source": "a.nwb", "times": "units.spike_times", "unit": "ms", "arrays": [
		{"name": "units.spike_times", "values": "times", "ends": "ends", "keys": [{"name": "id", "values": "id"}]},
		{"name": "units.obs_intervals", "values": "observed", "ends": "spans"}` + more + `]}`
	members["a.npy"] = ""
	members["times"] = floats(1, 2, 4, 7, 11, 14, 19)
	members["ends"] = numPy("<i8", "(2,)", binary.LittleEndian, []int64{7, 7})
	members["id"] = floats(5, 9)
	members["observed"] = numPy("<f8", "(4, 2)", binary.LittleEndian, []float64{10, 20, 0, 3, 3, 5, 0, 20})
	members["spans"] = numPy("<i8", "(2,)", binary.LittleEndian, []int64{3, 4})
	return archiveOf(t, members)
}

func TestSpikesThatWereKeptOnlyWithinTrials(t *testing.T) {
	data := archiveOf(t, map[string]string{
		manifestName: `{"times": "t", "unit": "ms", "arrays": [{"name": "t", "values": "t"},
			{"name": "trials.start_time", "values": "from"}, {"name": "trials.stop_time", "values": "to"}]}`,
		"a.npy": "", "t": floats(1, 3, 6, 201, 205), "from": floats(0, 200), "to": floats(10, 210),
	})
	wantTrains(t, data, Options{}, "[2 3 4]")
	wantTrains(t, data, Options{Ignore: []string{"trials"}}, "[2 3 195 4]")
}

func TestOnlyTheTimeObservedCounts(t *testing.T) {
	const invalid = `, {"name": "invalid_times.start_time", "values": "from"}, {"name": "invalid_times.stop_time", "values": "to"}`
	for _, c := range []struct {
		more string
		Options
		want string
	}{
		{"", Options{}, "5[1 2 3 5]9[] 6 15 0 20"},
		{"", Options{From: timeOf("2"), To: timeOf("14")}, "5[2]9[] 3 7 0 12"},
		{invalid, Options{}, "5[1 2 3]9[] 6 13 0 18"},
		{"", Options{Ignore: []string{"obs_intervals"}}, "5[1 2 3 4 3 5]9[] 0 0 0 0"},
	} {
		trains, err := read(observedUnits(t, c.more, map[string]string{"from": floats(15), "to": floats(17)}), c.Options)
		got := spell(trains)
		for _, train := range trains {
			spikes, ms := train.Observed.Totals()
			got += fmt.Sprint(" ", spikes, " ", ms)
		}
		if got != c.want {
			t.Errorf("got %s, %v; want %s", got, err, c.want)
		}
	}
}
