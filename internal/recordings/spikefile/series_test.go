package spikefile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
	"spikesweep/internal/testkit/plain"
)

// A seriesCase is a file and a column. want is the values, or a part of the error. warning is a part of the only one.
type seriesCase struct{ content, column, want, warning string }

var readableSeries = []seriesCase{
	{"1.5\n-2\n3e2", "", "[1.5 -2 300]", ""},
	{"7", "1", "[7]", ""},
	{"# made today\n\n% by hand\n1\n2\n\n \n# end\n", "", "[1 2]", ""},
	{"1 # onset\n2\n", "", "[1 2]", ""},
	{"nA\n1\n2\n", "", "[1 2]", ""},
	{"current (pA)\n1\n2\n", "", "[1 2]", ""},
	{"t,current\nms,nA\n0,1\n1,2\n,\n", "Current", "[1 2]", ""},
	{"t,v,V\n0,1,2\n1,3,4\n", "V", "[2 4]", ""},
	{"t,i,note\n0,1,\nNaN,2,late\n", "i", "[1 2]", ""},
	{"phase,i\nrest,1\nstep,2\n", "2", "[1 2]", ""},
	{"rest,1\nstep,2\n", "2", "[1 2]", ""},
	{"time (ms) current (pA)\n0 1\n1 2\n", "current (pA)", "[1 2]", ""},
	{"# t i\n0 1.5\n1 2\n", "i", "[1.5 2]", ""},
	{"sep=;\nt;i\n0;1,234\n1;2,345\n", "i", "[1.234 2.345]", ""},
	{"1.5,\n2,\n", "", "[1.5 2]", ""},
	{"10Hz,20Hz\n1,2\n3,4\n", "20Hz", "[2 4]", ""},
	{"\xb5A\n1\n2\n", "µA", "[1 2]", ""},

	// The row names of pandas and R.
	{",0\n0,1.5\n1,2.5\n", "", "[1.5 2.5]", ""},
	{",0\n0,1\n1,2\n", "", "[1 2]", ""},
	{"\"\",\"x\"\n\"1\",5\n\"2\",6\n", "", "[5 6]", ""},
	{"\"x\"\n\"1\" 5\n\"2\" 6\n", "", "[5 6]", ""},
	{"\"x\"\n\"1\" 0,5\n\"2\" 1,5\n", "", "[0.5 1.5]", ""},
	{"x\n1 5\n2 6\n", "", "[5 6]", ""},
	{"0\n1.5\n2.5\n", "", "[0 1.5 2.5]", "pandas' name"},
	{"0\n1.5\n2.5\n", "0", "[1.5 2.5]", ""},
	{"0\n1.5\n2\n", "", "[0 1.5 2]", ""},
	{",0,1\n0,5,6\n1,7,8\n", "1", "[6 8]", "the name of column 3"},

	// A single row.
	{"1,2,3\n", "", "[1 2 3]", ""},
	{"0.5,1.5,", "", "[0.5 1.5]", ""},
	{"0,5;1,5", "", "[0.5 1.5]", ""},
	{"  10  30\n", "", "[10 30]", ""},
	{"0,5 1,5 2\n", "", "[0.5 1.5 2]", ""},

	// Decimal commas.
	{"0,5\n1,05\n", "", "[0.5 1.05]", ""},
	{"i\n0,5\n2\n", "", "[0.5 2]", ""},
	{"i\n0,5\n1,5\n", "", "[0.5 1.5]", "read as a decimal mark"},
	{"0,5 1,5\n2,5 3,5\n", "1", "[0.5 2.5]", ""},
	{"0,0\n1,1e-05\n", "2", "[0 1e-05]", ""},

	// What is passed over, or may have been meant otherwise.
	{"Cell 3\nt,i\n0,1\n1,2\n", "2", "[1 2]", "above line 2"},
	{"Cell 3,\nrate,20000\nt,i\n0,1\n1,2\n", "i", "[1 2]", "above line 3"},
	{"Cell three\n\ni\n1\n2\n", "", "[1 2]", "above line 3"},
	{"rate,20000\n0,1.5\n1,2\n", "2", "[1.5 2]", "line 1 is read as the header"},
	{"0,oops\n1,1.5\n2,2\n", "2", "[1.5 2]", "line 1 is read as the header"},
	{"\n1\n2\n", "", "[1 2]", "line 1 is blank"},
	{"1,2,3\n4,5,6\n", "1", "[1 4]", "transpose"},
}

var refusedSeries = []seriesCase{
	{content: "", want: "i.csv: the file holds no numbers"},
	{content: "# nothing\ncurrent\n", want: "holds no numbers"},
	{content: "t,i\n0,1\n1,2\n", want: "2 columns, \"t\", \"i\"; add `column = \"...\"`"},
	{content: "0,5\n1,5\n", want: "if the commas are decimal marks"},
	{content: "0.5 5\n1.5 5\n", column: "3", want: `a number from "1" to "2"`},
	{content: "t,current\n0,1\n", column: "kurrent", want: `did you mean "current"?`},
	{content: "t,i\n0,1\n", column: "voltage", want: `one of "t", "i"`},
	{content: "1\n2\n", column: "i", want: "remove the key"},
	{content: "i,i\n0,1\n", column: "i", want: "both called"},
	{content: "1\n\n2\n", want: "i.csv:2: the line is blank"},
	{content: "i\r\n\r\n2\r\n", want: "i.csv:2: the line is blank"},
	{content: "t,i\n0,1\n,\n2,3\n", column: "i", want: "i.csv:3: the line is blank"},
	{content: "1\n#2\n3\n", want: "i.csv:2: a comment"},
	{content: "t,i\n0,\n1,2\n", column: "i", want: "i.csv:2: the cell in column 2 is empty"},
	{content: "i\n1\n\"\"\n", want: "i.csv:3: the cell in column 1 is empty"},
	{content: "t;i\n0;1\n1\n", column: "t", want: "i.csv:3: the number of fields is 1"},
	{content: "t,i\n0,1\n1,2,5\n", column: "i", want: "i.csv:3: the number of fields is 3"},
	{content: "t,i\n0,1,5\n1,2,5\n", column: "i", want: "i.csv:2: the number of fields is 3"},
	{content: "i\noops\n1\n2\n", want: `i.csv:2: "oops"`},
	{content: "t,i\n0,oops\n1,2\n", column: "2", want: `i.csv:2: "oops" in column 2`},
	{content: "1\n2\nend\n", want: `i.csv:3: "end"`},
	{content: "1,2,,4", want: "i.csv:1: the cell in column 3 is empty"},
	{content: "1,2,x,4", want: `i.csv:1: "x" in column 3`},
	{content: "1,2,3", column: "1", want: "single row"},
	{content: "1,5", want: "could be two numbers"},
	{content: "i\n999\n1,000\n", want: "i.csv:3: the comma of \"1,000\""},
	{content: "t;i\n0;1.234\n1;0,5\n", column: "i", want: "i.csv:3: \"1.234\" at line 2 has a point"},
	{content: strings.Repeat(strings.Repeat("1,", longestRow)+"1\n", 2), column: "1", want: "too long"},
	{content: "MATLAB 5.0 MAT-file", want: "a MATLAB file"},
	{content: "\x01\x02\x00\x00\x00\x00", want: "not text"},
	{content: "\x1f\x8b", want: "damaged"},
	{content: "PAR1", want: "save it again"},
}

func (c seriesCase) wantRead(t *testing.T) {
	t.Helper()
	values, warnings, err := ReadSeries("i.csv", []byte(c.content), c.column)
	warned := len(warnings) == min(len(c.warning), 1) && strings.Contains(strings.Join(warnings, ""), c.warning)
	if err != nil || fmt.Sprint(values) != c.want || !warned {
		t.Errorf("%.80q, column %q: got %v, %q, %v; want %s, %q", c.content, c.column, values, warnings, err, c.want, c.warning)
	}
}

func (c seriesCase) wantRefused(t *testing.T) {
	t.Helper()
	values, _, err := ReadSeries("i.csv", []byte(c.content), c.column)
	if !message.IsInput(err) || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), " --") {
		t.Errorf("%.80q, column %q: got %v, %v; want an error with %q", c.content, c.column, values, err, c.want)
	}
}

func TestASeriesIsReadAsItWasMeant(t *testing.T) {
	for _, c := range readableSeries {
		c.wantRead(t)
	}
}

func TestASeriesIsRefusedWithPlaceAndRemedy(t *testing.T) {
	for _, c := range refusedSeries {
		c.wantRefused(t)
	}
}

func TestAMissingSampleIsNeverAHeaderOrAComment(t *testing.T) {
	for _, bad := range strings.Fields(`NaN nan -nan NA <NA> #N/A #DIV/0! #VALUE! inf -Inf null None "" - ? 1.2.3 5pA 1e999 0x10`) {
		for at := range 3 {
			lines := slices.Insert([]string{"1.5", "2.5"}, at, bad)
			seriesCase{content: strings.Join(lines, "\n"), want: fmt.Sprintf("i.csv:%d: ", at+1)}.wantRefused(t)
		}
	}
}

func TestASeriesInNumPy(t *testing.T) {
	matrix := numPy("<f8", "(3, 2)", binary.LittleEndian, []float64{1, 2, 3, 4, math.NaN(), 6})
	row := numPy(">i2", "(1, 3)", binary.BigEndian, []int16{-1, 2, 3})
	for _, c := range []seriesCase{
		{content: numPy("<f4", "(2,)", binary.LittleEndian, []float32{0.1, -2}), want: "[0.1 -2]"},
		{content: row, want: "[-1 2 3]"},
		{content: matrix, column: "2", want: "[2 4 6]"},
		{content: strings.Replace(matrix, "False", "True ", 1), column: "1", want: "[1 2 3]"},
	} {
		c.wantRead(t)
	}
	for _, c := range []seriesCase{
		{content: matrix, want: "2 columns and no header"},
		{content: matrix, column: "1", want: "row 3 (index 2): the value is NaN"},
		{content: matrix[:len(matrix)-1], want: "cut short"},
		{content: row, column: "1", want: "single row"},
		{content: numPy("<f8", "(0, 2000000000)", binary.LittleEndian, []float64{}), want: "no numbers"},
		{content: numPy("<c8", "(1,)", binary.LittleEndian, []float32{1, 0}), want: "save floats"},
		{content: numPy("|u1", fmt.Sprintf("(%d,)", MostSamples+1), binary.LittleEndian, make([]byte, MostSamples+1)), want: "50 million"},
	} {
		c.wantRefused(t)
	}
	archive, err := os.ReadFile("testdata/lab/brian.npz")
	plain.Must(t, err)
	seriesCase{content: string(archive), want: "add `column"}.wantRefused(t)
	_, _, err = ReadSeries("brian.npz", archive, "t")
	plain.Must(t, err)
}

func TestASeriesInParquetAndArrow(t *testing.T) {
	floats := func(name string) column.Column { return column.Column{Name: name, Kind: column.Float} }
	for _, format := range []string{table.Parquet, table.Arrow} {
		three := tableOf(format, []column.Column{floats("t"), floats("i"), {Name: "note", Kind: column.Text}}, 0.0, 5.0, "a", nil, 6.0, "b")
		indexed := tableOf(format, []column.Column{floats("i"), floats("__index_level_0__")}, 5.0, 0.0, 6.0, 1.0)
		seriesCase{content: three, column: "i", want: "[5 6]"}.wantRead(t)
		seriesCase{content: three, column: "2", want: "[5 6]"}.wantRead(t)
		seriesCase{content: indexed, want: "[5 6]"}.wantRead(t)
		seriesCase{content: three, want: `"t", "i", "note"`}.wantRefused(t)
		seriesCase{content: three, column: "t", want: `row 2: the value of column "t" is null or NaN`}.wantRefused(t)
		seriesCase{content: three, column: "note", want: "plain numbers"}.wantRefused(t)
	}
}

func TestAPackedSeries(t *testing.T) {
	seriesCase{content: string(gzipped("i\n1\n2\n")), want: "[1 2]"}.wantRead(t)
}

func FuzzReadSeries(f *testing.F) {
	for _, c := range slices.Concat(readableSeries, refusedSeries) {
		f.Add([]byte(c.content[:min(len(c.content), 100)]), c.column)
	}
	f.Add([]byte(numPy("<f8", "(2, 2)", binary.LittleEndian, []float64{1, 2, 3, 4})), "2")
	f.Fuzz(func(t *testing.T, data []byte, column string) {
		before := bytes.Clone(data)
		values, _, err := ReadSeries("i.csv", data, column)
		switch {
		case !bytes.Equal(data, before):
			t.Error("the data were changed")
		case err != nil && !message.IsInput(err):
			t.Errorf("not an error of input: %v", err)
		case err == nil && (len(values) == 0 || slices.ContainsFunc(values, func(x float64) bool { return !isFinite(x) })):
			t.Errorf("got %v", values)
		}
	})
}
