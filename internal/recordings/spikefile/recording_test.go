package spikefile

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
	"spikesweep/internal/testkit/plain"
)

func init() { _ = flag.Set("rapid.seed", "1") }

func read(text string, o Options) ([]Train, error) {
	trains, _, err := Read("f", []byte(text), o)
	return trains, err
}

func spell(trains []Train) (text string) {
	for _, t := range trains {
		text += fmt.Sprint(t.Cell, t.Intervals)
	}
	return text
}

func numPy(dtype, shape string, order binary.ByteOrder, values any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }\n", dtype, shape)
	data, _ := binary.Append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), order, []byte(header))
	data, _ = binary.Append(data, order, values)
	return string(data)
}

func tableOf(format string, columns []column.Column, values ...any) string {
	var out bytes.Buffer
	w, _ := table.NewWriter(&out, format, columns, nil)
	for _, v := range values {
		w.Value(v)
	}
	_ = w.Close()
	return out.String()
}

type sample struct {
	text string
	Options
}

var seconds = Options{Unit: "s"}

// oneCell are all the same train.
func oneCell() []sample {
	const clean = "0.0125\n0.05\n1.0625\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("time_s\r\n" + clean)
	return []sample{
		{clean, seconds},
		{"\ufeff0.0125\r\n\r\n0.05\r\n1.0625", seconds},
		{wide, Options{}},
		{"# 3 spikes, at 37 \xb0C\n# duration (msec): 1000\n% and\n0.0125 # the first\n# mid\n0.05\n1.0625\n", seconds},
		{"Cell 12, 2020\n\nSpike times (s)\n" + clean, Options{}},
		{"Recorded on the rig\n" + clean, seconds},
		{"# time_ms\n1.25e+01\n5.0E1\n1062.5\n", Options{}},
		{"t [µs]\n12500\n50000\n1062500\n", Options{}},
		{"time_s\n0,0125\n0,05\n1,0625\n", Options{}},
		{"0,0125\n0,05\n1,0625\n", seconds},
		{"12,5\n50,0\n1062,5\n", Options{Unit: "ms", DecimalComma: true}},
		{"\"time_s\"\n\"0,0125\"\n\"0,05\"\n\"1,0625\"\n", Options{}},
		{"sep=;\nMy title;;\n;;\nspikeTimeMs;peak_uv;\n12,5;-3,1;\n50;-4;\n1,0625E+03;-2;\n;;\n", Options{}},
		{",0\n0,0.0125\n1,0.05\n2,1.0625\n", Options{Unit: "s", TimeColumn: "2"}},
		{"a,b\n1,12.5\n2,50\n3,1062.5\n4,\n", Options{Unit: "ms", TimeColumn: "b"}},
		{",time_s\n0,0.0125\n1,0.05\n2,1.0625\n", Options{}},
		{"\"time_s\"\n\"1\" 0.0125\n\"2\" 0.05\n\"3\" 1.0625\n", Options{}},
		{"  0.0125\t\n  0.05\t\n  1.0625\t\n", seconds},
		{"375\n1500\n31875\n", Options{SampleRate: 30000}},
		{"37.5\n1012.5\n", Options{Unit: "ms", Intervals: true}},
		{"isi_ms\n37.5\n1012.5\n", Options{}},
		{numPy("<f8", "(3,)", binary.LittleEndian, []float64{0.0125, 0.05, 1.0625}), seconds},
		{numPy(">f4", "(1, 3)", binary.BigEndian, []float32{0.0125, 0.05, 1.0625}), seconds},
		{numPy("<u8", "(3, 1)", binary.LittleEndian, []uint64{375, 1500, 31875}), Options{SampleRate: 30000}},
		{tableOf(table.Parquet, []column.Column{{Name: "time_us", Kind: column.Int}}, 12500.0, 50000.0, 1062500.0), Options{}},
	}
}

func TestFormsOfOneTrain(t *testing.T) {
	for _, s := range oneCell() {
		if trains, err := read(s.text, s.Options); err != nil || spell(trains) != "[37.5 1012.5]" || trains[0].Spikes != 3 {
			t.Errorf("%q: got %s, %v", s.text, spell(trains), err)
		}
	}
}

func TestFormsOfSeveralCells(t *testing.T) {
	const want = "7[2 1]b,c[4.5]"
	for _, s := range []sample{
		{"cell,time_ms\n7,1\n\"b,c\",1.5\n7,3\n7,4\n\"b,c\",6\n", Options{}},
		{"Time (ms)\tcell type\tUnit ID\n1\tx\t7\n1,5\tx\tb,c\n3\tx\t7\n4\tx\t7\n6\tx\tb,c\n", Options{}},
		{"neuron time (ms)\n7   1\nb,c 1.5\n7   3\n7   4\nb,c 6\n", Options{}},
		{"1;7\n1,5;b,c\n3;7\n4;7\n6;b,c\n", Options{Unit: "ms", TimeColumn: "1", CellColumn: "2"}},
		{"a;b\n1;7\n1,5;b,c\n3;7\n4;7\n6;b,c\n", Options{Unit: "ms", TimeColumn: "A", CellColumn: "b"}},
		{"point,train,index,isi_ms\n7,0,0,2\n7,0,1,\n7,0,2,1\n\"b,c\",0,0,4.5\n", Options{}},
		{tableOf(table.Arrow, []column.Column{{Name: "cell", Kind: column.Text}, {Name: "isi_ms"}}, "7", 2.0, "b,c", 4.5, "7", 1.0), Options{}},
	} {
		if trains, err := read(s.text, s.Options); err != nil || spell(trains) != want {
			t.Errorf("%q: got %s, %v", s.text, spell(trains), err)
		}
	}
}

func TestASecondColumnOfNamesIsNotPassedOverInSilence(t *testing.T) {
	const text = "Channel,Unit,Timestamp\n1,1,1\n2,1,2\n1,1,4\n2,1,7\n"
	if _, account, _ := Read("f", []byte(text), Options{Unit: "s", CellColumn: "unit"}); len(account.Warnings) != 1 || !strings.Contains(account.Warnings[0], `"Channel" varies`) {
		t.Errorf("got %q", account.Warnings)
	}
	for cells, want := range map[string]string{"channel,unit": "1/1[3]2/1[5]", "": "1/1[3]2/1[5]", Pooled: "[1 2 3]"} {
		if trains, err := read(text, Options{Unit: "ms", CellColumn: cells}); spell(trains) != want {
			t.Errorf("%q: got %s, %v", cells, spell(trains), err)
		}
	}
}

func TestPandasNameForAColumnIsNotTakenForASpikeInSilence(t *testing.T) {
	for text, warned := range map[string]bool{"0\n0.5\n1.25\n": true, "0\r\n375\r\n1500\r\n": true, "0.0\n0.5\n1.25\n": false, "time\n0\n0.5\n1.25\n": false} {
		trains, account, err := Read("f", []byte(text), seconds)
		if err != nil || trains[0].Spikes != 3 || warned != strings.Contains(strings.Join(account.Warnings, ""), "header=False") {
			t.Errorf("%q: got %v, %q, %v", text, trains, account.Warnings, err)
		}
	}
}

func TestCoarseGrids(t *testing.T) {
	for format, step := range map[string]float64{"%.6f\n": 1.0 / 30, "%.3f\n": 1.0 / 30, "%g\n": 0.001} {
		text, frames := "", 0
		for i := range 300 {
			frames += map[bool]int{true: 9 + i%3, false: 1 + i*i%23}[step == 0.001]
			text += fmt.Sprintf(format, float64(frames)*step)
		}
		if trains, err := read(text, seconds); err != nil || math.Abs(trains[0].ResolutionMS/step/1000-1) > 0.002 {
			t.Errorf("%q: got %v, %v", format, trains[0].ResolutionMS, err)
		}
	}
}

func TestShortTrainsAreKept(t *testing.T) {
	for text, want := range map[string][]int{"": {0}, "# none\n": {0}, "time_s\n": {0}, "5": {1}, "cell,time_s\na,\nb,1\nc,1\nc,2\n": {0, 1, 2}} {
		trains, err := read(text, seconds)
		if err != nil || !slices.EqualFunc(trains, want, func(t Train, n int) bool { return t.Spikes == n }) {
			t.Errorf("%q: got %+v, %v", text, trains, err)
		}
	}
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	for _, c := range []struct {
		text string
		Options
		want string
	}{
		{"0\n0.1\n0.2\n", Options{}, "10 spikes/s for s, 10000 for ms and 10000000 for us"},
		{"time_ms\n1\n2\n", seconds, "says that it is in ms"},
		{"1\n\n3\n2\n", seconds, "f:4: the time 2 is out of order, after 3 at line 3"},
		{"1\n2\n2\n", seconds, "f:3: the time 2 repeats that at line 2"},
		{"1\n2\nx\nnan\n3\n", seconds, "f:3: \"x\" is not a number; correct it, or start the line with # to pass over it\nf:4: the time is missing"},
		{"who,time\n1,1.5\n2,2.5\n1,3.5\n", Options{Unit: "s", TimeColumn: "time"}, `"who" has 2 values, and may tell cells or conditions apart`},
		{"cluster,channel,time\n1,1,1\n1,2,2\n1,1,3\n", seconds, "--cell-column cluster,channel"},
		{"1\n2\n", Options{Unit: "s", Labels: []string{"good"}}, "--label needs"},
		{"cell,time_s\na,1\n", Options{Cells: []string{"b"}}, `no cell "b"`},
		{"time_s\noops\n1\n2\n", Options{}, `f:2: "oops" is not a number`},
		{"0.1 s\n1\n2\n", seconds, `f:1: "0.1 s" is not a number`},
		{"0.1o\n1\n2\n", seconds, `f:1: "0.1o" is not a number`},
		{"0.5\n1.5\n2,5\n3.5\n", seconds, `f:3: "2,5" is not a number`},
		{"1\n0\n", Options{Unit: "s", Intervals: true}, "f:2: an interval must be above 0"},
		{"cell,time_s\na,1\na,\na,2\n", Options{}, "f:3: the time is missing"},
		{"cell,time_s\na,1\na,2,5\na,3\n", Options{}, "f:3: there are 3 fields"},
		{"time_ms\n\"1,200\"\n\"1,350\"\n", Options{}, "could be a decimal mark or separate thousands"},
		{"1,10\n1,20\n2,15\n", seconds, "2 columns and no header"},
		{"a,b\n1,2\n3,4\n", seconds, "--time-column b"},
		{"time_s,time_ms\n1,2\n3,4\n", Options{}, "--time-column time_ms"},
		{"1\n1e300\n", seconds, "check the unit"},
		{"MATLAB 5.0 MAT-file", seconds, "writematrix"},
		{"\x89HDF\r\n", seconds, "pynwb"},
		{"PK\x03\x04", seconds, "save the sheet as CSV"},
		{"\x01\x02\x00\x00", seconds, "not text"},
		{tableOf(table.Parquet, []column.Column{{Name: "unit", Kind: column.Int}}, 1.0, 2.0), seconds, "--time-column unit"},
		{"PAR1 and no more", seconds, "parquet"},
		{numPy("<f8", "(2, 2)", binary.LittleEndian, []float64{1, 2, 3, 4}), seconds, "--layout"},
		{numPy("<f8", "(2, 2, 2)", binary.LittleEndian, make([]float64, 8)), seconds, "shape [2 2 2]"},
		{numPy("<f8", "(999999999999,)", binary.LittleEndian, make([]float64, 4)), seconds, "cut short"},
		{numPy("|O", "(1,)", binary.LittleEndian, make([]float64, 4)), seconds, "of type"},
		{numPy("<f8", "(2,)", binary.LittleEndian, []float64{2, 1}), seconds, "f: element 2: the time 1 is out of order"},
	} {
		if _, err := read(c.text, c.Options); !message.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v", c.text, err)
		}
	}
}

func TestRoundedTimesGiveTheirGrid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.SampledFrom([]float64{1000, 10_000, 30_000, 24414.0625}).Draw(t, "rate")
		ticks, text := rapid.Int64Range(0, 1e8).Draw(t, "start"), ""
		for _, gap := range append(rapid.SliceOfN(rapid.Int64Range(1, 3000), 30, 100).Draw(t, "gaps"), 40, 41, 43, 47) {
			ticks += gap
			text += fmt.Sprintln(float64(ticks) / rate)
		}
		trains, err := read(text, seconds)
		if err != nil || math.Abs(trains[0].ResolutionMS*rate/1000-1) > 1e-6 {
			t.Fatalf("got %+v, %v", trains, err)
		}
	})
}

func FuzzRead(f *testing.F) {
	for _, s := range oneCell() {
		if !strings.HasPrefix(s.text, "PAR1") {
			f.Add([]byte(s.text), uint16(0))
		}
	}
	f.Add([]byte("cell,time_ms\n\"a\"\"b\",1\n#3,2\n"), uint16(1))
	for _, name := range []string{"brian.npz", "wide_NA.csv", "train_per_line.txt", "version3.npy", "axion_footer_spike_list.csv", "units_row.csv", "trials.csv"} {
		f.Add([]byte(plain.Read(f, lab+name)), uint16(0))
	}
	f.Add(gzipped("1\n2\n"), uint16(0))
	f.Fuzz(func(t *testing.T, data []byte, flags uint16) {
		o := Options{Unit: []string{"s", ""}[flags&1], Intervals: flags&2 != 0, DecimalComma: flags&4 != 0,
			TimeColumn: []string{"", "2"}[flags>>3&1], CellColumn: []string{"", "1"}[flags>>4&1],
			Layout: append([]string{"", ""}, Layouts...)[flags>>5&7], Restarts: flags>>8&3 == 1, Sort: flags>>8&3 == 2,
			Trains: append([]string{"", ""}, TrainKinds...)[flags>>10&3], By: [][]string{nil, {"3"}}[flags>>12&1]}
		if o.isRaster() {
			plain.Must(t, o.Bin.Set("1ms"))
		}
		if flags>>13&1 == 1 {
			plain.Must(t, o.Window.Set("-1,5"))
			o.Align = []string{"", "", "2", "a"}[flags>>14]
		}
		if o.Check() != nil {
			return
		}
		trains, _, err := Read("f", data, o)
		if (err == nil) == (len(trains) == 0) || err != nil && !message.IsInput(err) {
			t.Fatalf("got %v, %v", trains, err)
		}
		for _, train := range trains {
			if !o.Window.IsSet() && len(train.Intervals) != train.Spikes-len(train.Pieces) || slices.ContainsFunc(train.Intervals, func(x float64) bool { return !(x > 0 && x <= 1e12) }) {
				t.Fatalf("got %+v", train)
			}
		}
	})
}
