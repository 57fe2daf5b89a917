package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"spikesweep/internal/compute/portmath"
	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

func fourDigits(x float64) float64 { return portmath.Round(x, 4) }

// number gives each row the number of its group: of those that agree in the named columns, in order of first appearance.
func (v *view) number(rows []int, names ...string) (numbers []int32, groups int) {
	numbers, groups = make([]int32, len(rows)), min(len(rows), 1)
	for _, name := range names {
		if groups == len(rows) {
			break
		}
		if s := v.summary.Get(name); s != nil && s.Kind == column.Text {
			groups = refine(numbers, rows, s.Text)
		} else {
			groups = refine(numbers, rows, func(row int) uint64 { return identity(s.Number(row)) })
		}
	}
	return numbers, groups
}

// identity is the same for all nulls, which differ from themselves as numbers.
func identity(x float64) uint64 {
	if math.IsNaN(x) {
		x = math.NaN()
	}
	return math.Float64bits(x)
}

// refine splits numbered groups further by a value, and returns how many there then are.
func refine[T comparable](numbers []int32, rows []int, value func(row int) T) int {
	type key struct {
		group int32
		value T
	}
	index := map[key]int32{}
	for i, row := range rows {
		k := key{numbers[i], value(row)}
		if _, seen := index[k]; !seen {
			index[k] = int32(len(index))
		}
		numbers[i] = index[k]
	}
	return len(index)
}

func (v *view) count(rows []int, names ...string) int {
	_, groups := v.number(rows, names...)
	return groups
}

// split sorts rows into those groups.
func (v *view) split(rows []int, names ...string) [][]int {
	numbers, n := v.number(rows, names...)
	groups := make([][]int, n)
	for i, row := range rows {
		groups[numbers[i]] = append(groups[numbers[i]], row)
	}
	return groups
}

// varying returns those of the names that tell some of the rows apart, beyond what
// the names before them do.
func (v *view) varying(rows []int, names ...string) (found []string) {
	groups := 1
	for _, name := range names {
		if n := v.count(rows, append(slices.Clip(found), name)...); n > groups {
			found, groups = append(found, name), n
		}
	}
	return found
}

// label says what the named columns are in a row: "τ = 15 ms".
func (v *view) label(row int, names []string) string {
	var parts []string
	for _, name := range names {
		stem, unit := column.Unit(name)
		stem = column.Words(strings.NewReplacer("target_mean_isi", "mean", "target_", "").Replace(stem))
		switch value := v.summary.Get(name).Value(row).(type) {
		case string:
			if _, err := strconv.Atoi(value); err == nil && v.dir.Sweep == "" {
				value = "cell " + value
			}
			parts = append(parts, value)
		case float64:
			unit = strings.Replace(" "+unit, " 1/", "/", 1)
			parts = append(parts, strings.TrimSpace(stem+" = "+chart.Number(value, 5)+unit))
		}
	}
	return strings.Join(parts, ", ")
}

// A group is rows that are drawn alike.
type group struct {
	rows  []int
	style chart.Series
}

// mostKeys is as many as fit beside the axes.
const mostKeys = 16

// groups splits the rows by some columns, and styles them. Where a legend would be too
// long, a colour bar shows the first numeric column instead.
func (v *view) groups(by []string) ([]group, error) {
	by = v.varying(v.rows, by...)
	split := v.split(v.rows, by...)
	groups := make([]group, len(split))
	if len(split) > mostKeys {
		i := slices.IndexFunc(by, func(name string) bool { return v.summary.Get(name).Kind != column.Text })
		if i < 0 {
			return nil, fmt.Errorf("%s makes %d curves, and a legend holds %d; choose some with \"where\", or colour by a number with \"by\"",
				strings.Join(by, " with "), len(split), mostKeys)
		}
		values := v.numbers(by[i], v.rows)
		low, high := slices.Min(values), slices.Max(values)
		v.chart.Scale = chart.NewColourScale(chart.Axis{Label: stats.Label(by[i]), Log: low > 0 && high > 30*low}, values)
		for j, rows := range split {
			groups[j] = group{rows, chart.Series{Colour: v.chart.Scale.At(v.summary.Get(by[i]).Number(rows[0]))}}
		}
		return groups, nil
	}
	// With two or more columns, the first gives the colour and the rest the shape.
	var firsts, rests []string
	place := func(list *[]string, label string) int {
		if !slices.Contains(*list, label) {
			*list = append(*list, label)
		}
		return slices.Index(*list, label)
	}
	for j, rows := range split {
		style := chart.Series{Label: v.label(rows[0], by), Colour: chart.Colour(j), Shape: j + j/chart.Colours, Dash: j / chart.Colours}
		if len(by) > 1 && len(split) > chart.Colours/2 && v.count(v.rows, by[0]) <= chart.Colours && v.count(v.rows, by[1:]...) <= 4 {
			style.Colour = chart.Colour(place(&firsts, v.label(rows[0], by[:1])))
			style.Shape = place(&rests, v.label(rows[0], by[1:]))
			style.Dash = style.Shape
		}
		if style.Shape%8 == crossShape { // which marks a row in doubt
			style.Shape++
		}
		groups[j] = group{rows, style}
	}
	return groups, nil
}

// identifying returns the columns that make each row what it is.
func (v *view) identifying() []string {
	return slices.Concat([]string{column.Case}, v.dir.Axes, []string{column.Replicate})
}

func (v *view) addKey(key chart.Series) {
	if !slices.ContainsFunc(v.chart.Keys, func(k chart.Series) bool { return k.Label == key.Label }) {
		v.chart.Keys = append(v.chart.Keys, key)
	}
}
