package spikefile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"spikesweep/internal/message"
)

// The numbers in these files are made up.
const lab = "testdata/lab/"

func means(trains []Train) string {
	var all []string
	for _, t := range trains {
		all = append(all, fmt.Sprintf("%.4f", stat.Mean(t.Intervals, nil)))
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

func timeOf(text string) (t Time) {
	_ = t.Set(text)
	return t
}

func TestFilesAsLabsKeepThem(t *testing.T) {
	const first, second, third, three = "49.2207", "61.0184", "109.0227", "109.0227 49.2207 61.0184"
	samples := Options{SampleRate: 20_000}
	for _, c := range []struct {
		names string
		Options
		want string
	}{
		{"phy,phy/spike_times.npy,alf,nest3.dat,units_row.csv,axion_footer_spike_list.csv,float32_categories.arrow,int32_channel.arrow,polars_text.arrow,huge_ids.parquet", Options{}, three},
		{"brian.npz,brian_it.csv,alf_names.csv,ch_unit.csv,channel_unit.csv,savetxt_ids.txt,wide_NA.csv,wide_NaN.csv,wide_plexon.csv,wide_ragged.txt,train_per_line.txt", seconds, three},
		{"tetrode.res.1,kilosort_names.csv,phy", samples, three},
		{"kilosort_names.csv", Options{SampleRate: 20_000, TimeColumn: "spike_times"}, three},
		{"savetxt_ids.txt", Options{Unit: "s", TimeColumn: "2", Cells: []string{"12"}}, third},
		{"duplicate_in_unit.csv", Options{SampleRate: 20_000, DropRepeats: true}, three},
		{"phy_coincident", Options{}, "109.0227 323.0125 49.2207 61.0184"},
		{"phy", Options{Labels: []string{"good"}}, first},
		{"alf,wide_plexon.csv", Options{CellColumn: Pooled, Unit: "s"}, "23.7139"},
		{"no_trailing_comma.npy,version3.npy,2020.01.02 cell a", seconds, first},
		{"r_write_five_per_line.txt", Options{Unit: "s", Layout: "flat"}, first},
		{"r_write_table_subset.txt", seconds, second},
		{"nan_padded.npy", seconds, third},
		{"version3.npy", Options{Unit: "s", From: timeOf("100ms"), To: timeOf("0.26")}, "70.9500"},
		{"trials.csv", Options{}, "53.5429"},
		{"trials_restart.txt", Options{Unit: "s", Restarts: true}, "53.5429"},
		{"gap.txt", Options{Unit: "ms", MaxISI: timeOf("1s")}, "130.3489"},
	} {
		for name := range strings.SplitSeq(c.names, ",") {
			if trains, _, err := Open(lab+name, c.Options); err != nil || means(trains) != c.want {
				t.Errorf("%s: got %s, %v", name, means(trains), err)
			}
		}
	}
	for name, want := range map[string]string{
		"lz4.parquet": "save it again", "byte_stream_split.parquet": "save it again", "r_write_five_per_line.txt": "--layout flat", "phy": "params.py says",
		"duplicate_in_unit.csv": `21006169 of cell "3" repeats that at line 12; give --drop-repeats`, "trials_restart.txt": "--trials-restart", "tetrode.clu.1": ".res",
	} {
		if _, _, err := Open(lab+name, seconds); !message.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestNamesStayExact(t *testing.T) {
	if trains, _, err := Open(lab+"huge_ids.parquet", Options{}); err != nil || trains[0].Cell != "864691135000000007" {
		t.Errorf("got %v, %v", trains, err)
	}
	for name, want := range map[string]string{"2020.01.02 cell a": "2020.01.02 cell a", "a/b.csv.gz": "b", "day.1": "day.1", "x.npy": "x"} {
		if got := Stem(name); got != want {
			t.Errorf("the stem of %s is %s", name, got)
		}
	}
}

func gzipped(text string) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.Bytes()
}

func TestAnArchiveIsReadUpToItsLimit(t *testing.T) {
	if trains, err := read(string(gzipped("1\n3\n")), seconds); spell(trains) != "[2000]" {
		t.Errorf("got %v, %v", trains, err)
	}
	defer func(old int64) { mostUnpacked = old }(mostUnpacked)
	mostUnpacked = 100
	for _, data := range []string{string(gzipped(strings.Repeat("1\n", 51))), archiveOf(t, map[string]string{"t.npy": numPy("<f8", "(500,)", binary.LittleEndian, make([]float64, 500))})} {
		if _, err := read(data, seconds); err == nil || !strings.Contains(err.Error(), "unpacks to over") {
			t.Errorf("got %v", err)
		}
	}
}
