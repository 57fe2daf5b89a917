package spikefile

import (
	"cmp"
	"math"
)

// A survey says whether a column could tell trains apart.
type survey struct {
	// categories is false once it has held a fraction. splits says that it varies within a train.
	categories, splits bool
	values             map[string]bool
	first              map[string]string // of each train
}

// mostCategories is more than a recording has cells.
const mostCategories = 100_000

// surveyOf looks at some columns, within the trains that others make.
func surveyOf(s source, columns, trains []int) (found map[int]*survey) {
	found = map[int]*survey{}
	for _, j := range columns {
		found[j] = &survey{categories: true, values: map[string]bool{}, first: map[string]string{}}
	}
	rows, open := 0, len(columns)
	for r := range s.rows {
		if open == 0 {
			break
		}
		rows++
		train, _ := r.name(trains)
		for _, j := range columns {
			v := found[j]
			if !v.categories {
				continue
			}
			if x, isNumber := r.number(j); isNumber && x != math.Trunc(x) && x == x || len(v.values) > mostCategories {
				v.categories, open = false, open-1
			} else if id := r.id(j); id != "" {
				v.values[id], v.first[train] = true, cmp.Or(v.first[train], id)
				v.splits = v.splits || v.first[train] != id
			}
		}
	}
	for _, v := range found {
		v.categories = v.categories && len(v.values) < rows // or it numbers the rows
		v.splits = v.splits && v.categories
	}
	return found
}
