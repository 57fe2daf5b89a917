package analysis

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"spikesweep/internal/recordings/spikefile"
)

// nameCells names each train for its cell, or its file, or both where there are several files; and then for its condition.
func nameCells(trains []spikefile.Train) []*Cell {
	cells, names, stems := make([]*Cell, len(trains)), taken{}, taken{}
	fileNames := nameFiles(trains)
	for i, t := range trains {
		name := fileNames[t.File]
		switch {
		case t.Cell != "" && len(fileNames) > 1:
			name += "/" + t.Cell
		case t.Cell != "":
			name = t.Cell
		}
		for i, value := range t.Condition {
			t.Condition[i] = strings.ToValidUTF8(value, "?")
			name += "/" + cmp.Or(value, "blank")
		}
		name = strings.ToValidUTF8(name, "?")
		t.File, t.Cell = strings.ToValidUTF8(t.File, "?"), strings.ToValidUTF8(t.Cell, "?")
		cells[i] = &Cell{Train: t, Name: names.unique(name, name)}
		stem := safe(name)
		cells[i].stem = stems.unique(stem, strings.ToLower(stem)) // some file systems ignore case
	}
	files := map[string]int{} // which keep the order in which they were given
	for _, c := range slices.Backward(cells) {
		files[c.File] = cmp.Or(files[c.File], -len(files)-1)
	}
	slices.SortStableFunc(cells, func(a, b *Cell) int {
		return cmp.Or(files[a.File]-files[b.File], strings.Compare(natural(a.Cell), natural(b.Cell)), slices.CompareFunc(a.Condition, b.Condition, compareValues))
	})
	return cells
}

// nameFiles names each file by its stem. Files that share one get the folders in which they differ before it.
func nameFiles(trains []spikefile.Train) map[string]string {
	names, sharing := map[string]string{}, map[string][]string{}
	for _, t := range trains {
		if _, seen := names[t.File]; !seen {
			stem := spikefile.Stem(t.File)
			names[t.File] = stem
			sharing[stem] = append(sharing[stem], t.File)
		}
	}
	for _, files := range sharing {
		for i, folders := range tellingFolders(files) {
			names[files[i]] = path.Join(folders, names[files[i]])
		}
	}
	return names
}

// tellingFolders returns the folders of each file, without the first ones that all have in common.
func tellingFolders(files []string) (folders []string) {
	var all [][]string
	for _, file := range files {
		if whole, err := filepath.Abs(file); err == nil {
			file = whole
		}
		all = append(all, strings.Split(filepath.ToSlash(filepath.Dir(file)), "/"))
	}
	shared := 0
	for !slices.ContainsFunc(all, func(parts []string) bool { return shared == len(parts) || parts[shared] != all[0][shared] }) {
		shared++
	}
	for _, parts := range all {
		folders = append(folders, strings.Join(parts[shared:], "/"))
	}
	return folders
}

var digits = regexp.MustCompile(`\d+`)

// natural pads the numbers in a name, so that cell 7 sorts before cell 12.
func natural(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%024s", number) })
}

// compareValues puts numbers in their order, after any text.
func compareValues(a, b string) int {
	return cmp.Or(cmp.Compare(numberIn(a), numberIn(b)), strings.Compare(natural(a), natural(b)))
}

type taken map[string]int

// unique returns name, with a number after it if its key has been seen.
func (t taken) unique(name, key string) string {
	for suffix := ""; ; suffix = "_" + strconv.Itoa(t[key]) {
		if t[key+suffix]++; t[key+suffix] == 1 {
			return name + suffix
		}
		if suffix != "" {
			t[key]++
		}
	}
}

// safe keeps the letters and digits of a name. It always follows a prefix, so it cannot
// make a hidden or reserved file.
func safe(name string) string {
	const longest = 50
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, name))
	return string(runes[:min(len(runes), longest)])
}
