package spikefile

import (
	"fmt"
	"strings"
	"testing"
)

// withColumn returns a table of 60 spikes of one unit in 6 trials, with one more column.
func withColumn(name string, value func(row int) any) string {
	text := "unit,trial,time_ms," + name + "\n"
	for row := range 60 {
		text += fmt.Sprintf("1,%d,%d,%v\n", row/10, 10+row, value(row))
	}
	return text
}

func TestAColumnThatCouldTellTrainsApartIsAskedAboutWhateverItsName(t *testing.T) {
	for _, name := range []string{"class", "code", "label", "id", "index", "depth", "amplitude", "x7", "größe"} {
		for kind, value := range map[string]func(int) any{
			"whole numbers":      func(row int) any { return row % 3 },
			"text":               func(row int) any { return []string{"left", "right"}[row/10%2] },
			"fractions":          func(row int) any { return 0.25 * float64(row/10%2) },
			"one for each trial": func(row int) any { return row / 10 * 50 },
			"a mark or a blank":  func(row int) any { return []string{"laser", ""}[row/10%2] },
		} {
			text := withColumn(name, value)
			if _, err := read(text, Options{}); err == nil || !strings.Contains(err.Error(), name+`" has `) {
				t.Errorf("%s of %s: got %v", name, kind, err)
			}
			if trains, err := read(text, Options{Ignore: []string{name}}); err != nil || len(trains) != 1 {
				t.Errorf("%s of %s, ignored: got %v", name, kind, err)
			}
		}
	}
}

func TestAColumnThatCannotIsLeftOutWithItsReason(t *testing.T) {
	for _, c := range []struct {
		name, reason string
		value        func(int) any
	}{
		{"x", "empty", func(int) any { return "" }},
		{"x", "the same throughout a cell", func(int) any { return "V1" }},
		{"x", "numbers the rows", func(row int) any { return row % 10 }},
		{"x", "mostly empty", func(row int) any { return map[int]string{3: "odd", 9: "odd"}[row] }},
		{"x", "no value recurs in a cell", func(row int) any { return row * row }},
		{"x", "measured at each spike", func(row int) any { return float64(row*7%50) + 0.5 }},
		{"peak_uv", "measured at each spike", func(row int) any { return row * 7 % 20 }},
		{"template", "a sorter's cell may have several templates", func(row int) any { return row % 2 }},
	} {
		_, account, err := Read("f", []byte(withColumn(c.name, c.value)), Options{})
		if want := fmt.Sprintf("left out: %q (%s)", c.name, c.reason); err != nil || !strings.HasSuffix(account.Text(true), want) {
			t.Errorf("got %s, %v; want %s", account.Text(true), err, want)
		}
	}
}

func TestAHintGivesAnAwkwardColumnByItsNumber(t *testing.T) {
	for name, want := range map[string]string{`"a, b"`: "--by 4 ", "it's": `--by 'it'\''s' `, "-x": "--by 4 ", "none": "--cell-column unit,4 "} {
		if _, err := read(withColumn(name, func(row int) any { return row % 2 }), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAColumnOfTrueAndFalseIsACondition(t *testing.T) {
	for _, name := range []string{"testdata/boolean.parquet", "testdata/boolean.arrow"} {
		if _, _, err := Open(name, Options{}); err == nil || !strings.Contains(err.Error(), "--by laser") {
			t.Errorf("%s: got %v", name, err)
		}
		if trains, _, err := Open(name, Options{By: []string{"laser"}}); spell(trains) != "[1 2][8 16]" || trains[0].Condition[0] != "1" {
			t.Errorf("%s: got %v, %v", name, trains, err)
		}
	}
}

func TestCellsAreChosenByALabelInAnyColumn(t *testing.T) {
	const text = "cell,area,verdict,time_ms\na,V1,good,1\nb,V2,noise,2\na,V1,good,4\nb,V2,noise,8\n"
	wantTrains(t, text, Options{Labels: []string{"good"}}, "a[3]")
	wantTrains(t, text, Options{Labels: []string{"V2"}}, "b[6]")
}
