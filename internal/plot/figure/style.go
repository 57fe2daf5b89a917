package figure

import (
	"slices"

	"spikesweep/internal/plot/chart"
)

// The notes that explain how errors are drawn.
const (
	errorBarNote = "Error bars: ±1 standard error, where larger than the marker."
	bandNote     = "Shaded: ±1 standard error."
)

// The radii of markers and the widths of lines that several figures share, in points.
const (
	markerRadius = 2.4
	// theoryWidth is the boldest, and guideWidth is for a dotted line that only guides the eye.
	theoryWidth = 1.0
	curveWidth  = 0.8
	guideWidth  = 0.7
	// fineWidth is for outlines, and for lines so dense that bolder ones would merge.
	fineWidth = 0.6
	// faintWidth is the least that still shows in print.
	faintWidth = 0.5
)

// crossShape marks the rows that are not to be taken as they stand.
const crossShape = chart.Cross

// addKey adds an entry to the legend, unless it is there.
func (v *view) addKey(key chart.Series) {
	if !slices.ContainsFunc(v.chart.Keys, func(k chart.Series) bool { return k.Label == key.Label }) {
		v.chart.Keys = append(v.chart.Keys, key)
	}
}

// guidedMarkers returns a style as markers, with a dotted line through them.
func guidedMarkers(s chart.Series) chart.Series {
	s.Marker = markerRadius
	s.Line = guideWidth
	s.Dash = chart.Dotted
	return s
}
