package point

import "sort"

// A Line is one of a sweep's table of points.
type Line struct {
	Name string
	// Case is shared by the lines that fill the same columns.
	Case *Case
	// Repeat counts the earlier lines that are the same as this one.
	Repeat   int
	FirstRow int
}

func (s *Grid) lineOf(row int) int {
	return sort.Search(len(s.Lines), func(i int) bool { return s.Lines[i].FirstRow > row }) - 1
}

func (s *Grid) pointOfLine(row int) Point {
	index := s.lineOf(row)
	line := s.Lines[index]
	row -= line.FirstRow
	p := line.Case.PointAt(row/s.Replicates, index)
	p.Seed, p.Case = s.Seed, line.Name
	p.Replicate = line.Repeat*s.Replicates + row%s.Replicates
	p.carried, p.line = s.Carried, index
	return p
}
