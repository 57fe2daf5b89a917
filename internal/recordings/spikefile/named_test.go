package spikefile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func spellTable(t *Table) string {
	lines := []string{strings.Join(t.Names, "|")}
	for row := range t.Len() {
		var fields []string
		for j := range t.Names {
			fields = append(fields, t.Text(row, j))
			if x, isNumber := t.Number(row, j); isNumber {
				fields[j] = fmt.Sprint(x)
			}
		}
		lines = append(lines, strings.Join(fields, "|"))
	}
	return strings.Join(lines, " / ")
}

func asUTF16(text string) string {
	data := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func TestTablesInEveryDialect(t *testing.T) {
	const cells = "name|mu|tau / a|0.5|10 / b|1.25|20"
	for text, want := range map[string]string{
		"name,mu,tau\na,0.5,10\nb,1.25,20\n":                                     cells,
		"name, mu, tau\r\na, 0.5, 10\r\n\r\nb, 1.25, 20":                         cells,
		"sep=;\nname;mu;tau\na;0,5;10\nb;1,25;20\n;;\n":                          cells,
		asUTF16("name\tmu\ttau\r\na\t0.5\t10\r\nb\t1.25\t20\r\n"):                cells,
		"name   mu  tau\na  0.5 10\nb  1.25  20\n":                               cells,
		"My cells,,\n,,\nname,mu,tau\na,0.5,10\n# c,1,1\nb,1.25,20\n":            cells,
		"Cells, as fitted\nname,mu,tau\na,0.5,10\nb,1.25,20\n":                   cells,
		"Fitted cells of May\nname mu tau\na 0.5 10\nb 1.25 20\n":                cells,
		",name,mu,tau\n0,a,0.5,10\n1,b,1.25,20\n":                                cells,
		"name,mu,tau,\na,0.5,10,\nb,1.25,20,\n":                                  cells,
		"\"mu\" \"tau\"\n\"a\" 0.5 10\n\"b\" 1.25 20\n":                          cells,
		"\"\",\"mu\",\"tau\"\n\"a\",0.5,10\n\"b\",1.25,20\n":                     cells,
		"# mu tau\n5e-01 1e+01\n1.25 20\n":                                       "mu|tau / 0.5|10 / 1.25|20",
		"# mu,tau\n0.5,10\n":                                                     "mu|tau / 0.5|10",
		"mu\n0,5\n2\n":                                                           "mu / 0.5 / 2",
		"mu,tau\n":                                                               "mu|tau",
		"name,mu\n#3,NA\n'=b,\n":                                                 "name|mu / #3|NaN / =b|NaN",
		"mu,note\n1,slow; lost; found\n2,\"two,\n\nlines\"\n3,a 5\" electrode\n": "mu|note / 1|slow; lost; found / 2|two,\n\nlines / 3|a 5\" electrode",
	} {
		got, err := ReadTable("t.csv", []byte(text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if spellTable(got) != want {
			t.Errorf("%q is read as %q", text, spellTable(got))
		}
	}
}

func TestTablesThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "t.csv: the file has no header",
		"1,2\n3,4\n":               "t.csv: the file has no header",
		"mu,tau\n1,2\n3\n":         "t.csv:3: the number of fields is 1",
		"mu,tau\n1,2,5\n3,4\n":     "t.csv:2: the number of fields is 3",
		"mu,tau,mu\n1,2,3\n":       `two columns are called "mu"`,
		"mu,,tau\n1,2,3\n":         "column 2 has values and no name",
		"mu,tau\n1,2\n3,\"4\n5,6":  "t.csv:3: a double quote opens a field",
		"mu\ttau\n1,250\t2\n":      `t.csv:2: the comma of "1,250" could be`,
		"mu;tau\n0,5;1.200\n1;2\n": "use one decimal mark",
	} {
		got, err := ReadTable("t.csv", []byte(text))
		if err == nil {
			err = got.CheckMarks(0, 1)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestRandomTablesComeBackWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(25, 1))
	words := []string{"a", "cell 7", "x;y", "x,y", "x|y", `say "hi"`, "#4", "é", "two\nlines", "%b"}
	for range 500 {
		separator := []string{",", ";", "\t", "|", ", "}[rng.IntN(5)]
		rows := [][]string{strings.Fields("name mu tau_ms note")[:2+rng.IntN(3)]}
		for range 1 + rng.IntN(5) {
			row := []string{words[rng.IntN(len(words))], fmt.Sprint(rng.NormFloat64()), fmt.Sprint(rng.IntN(50)), words[rng.IntN(len(words))]}
			rows = append(rows, row[:len(rows[0])])
		}
		var text string
		var want []string
		for _, row := range rows {
			fields := slices.Clone(row)
			for j, field := range fields {
				if strings.ContainsAny(field, separator[:1]+"\"\n") || rng.IntN(4) == 0 {
					fields[j] = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
				}
			}
			text += strings.Join(fields, separator) + "\r\n"
			want = append(want, strings.Join(row, "|"))
		}
		if got, err := ReadTable("t.csv", []byte(text)); err != nil || spellTable(got) != strings.Join(want, " / ") {
			t.Fatalf("%q gives %v, %v", text, got, err)
		}
	}
}
