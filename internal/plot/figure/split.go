package figure

import (
	"math"
	"slices"

	"spikesweep/internal/output/column"
)

// groupNumbers gives each row the number of its group: of those that agree in the named columns, in order of first appearance.
func (v *view) groupNumbers(rows []int, names ...string) (numbers []int32, groups int) {
	numbers = make([]int32, len(rows))
	groups = min(len(rows), 1)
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

// count returns how many of those groups there are.
func (v *view) count(rows []int, names ...string) int {
	_, groups := v.groupNumbers(rows, names...)
	return groups
}

// split sorts rows into those groups.
func (v *view) split(rows []int, names ...string) [][]int {
	numbers, n := v.groupNumbers(rows, names...)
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
			found = append(found, name)
			groups = n
		}
	}
	return found
}

// identifying returns the columns that make each row what it is.
func (v *view) identifying() []string {
	return slices.Concat([]string{column.Case}, v.dir.Axes, []string{column.Replicate})
}

func without(names []string, name string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(n string) bool { return n == name })
}
