package figure

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/chart"
	"spikesweep/internal/stats"
)

// biasedByCensoring reports whether a column is of the uncensored intervals alone.
func biasedByCensoring(name string) bool {
	moments := []string{column.Mean, column.SD, column.CV, "skewness", "kurtosis", "cv2", "lv"}
	return slices.Contains(moments, name) || strings.HasPrefix(name, "serial_corr_")
}

// doubt returns the status of a row whose plotted numbers are not to be taken as they stand, or "".
func (v *view) doubt(row int) string {
	status := v.status(row)
	biased := v.declared.biasedByCensoring || slices.ContainsFunc([]string{v.spec.X, v.spec.Y, v.spec.Z}, biasedByCensoring)
	if status == stats.Unsettled || status == stats.Censored && biased {
		return status
	}
	return ""
}

// splitByDoubt parts the sound rows from the doubtful.
func (v *view) splitByDoubt(rows []int) (sound, doubtful []int) {
	for _, row := range rows {
		if v.doubt(row) == "" {
			sound = append(sound, row)
		} else {
			doubtful = append(doubtful, row)
		}
	}
	return sound, doubtful
}

// crossEnlargement makes a cross, which has little ink, stand out as much as a filled marker.
const crossEnlargement = 1.5

// addCrosses draws doubtful rows, and explains them in the legend.
func (v *view) addCrosses(rows []int, colour color.NRGBA, size float64) {
	if len(rows) == 0 {
		return
	}
	style := chart.Series{Colour: colour, Marker: crossEnlargement * size, Shape: crossShape}
	v.chart.Series = append(v.chart.Series, v.points(rows, style))
	v.addKey(chart.Series{Label: "in doubt", Colour: chart.Black, Marker: crossEnlargement * markerRadius, Shape: crossShape})
}

// noteDoubts says below the axes how many rows are in doubt, and why.
func (v *view) noteDoubts() {
	counts := map[string]int{}
	for _, row := range v.rows {
		counts[v.doubt(row)]++
	}
	if n := counts[stats.Unsettled]; n > 0 {
		v.chart.Note += fmt.Sprintf(" In doubt: %d unsettled row(s); see the column caveat.", n)
	}
	if n := counts[stats.Censored]; n > 0 {
		v.chart.Note += fmt.Sprintf(" In doubt: %d censored row(s), which leave out the intervals over max_isi_ms.", n)
	}
}
