package figure

import (
	"strings"
	"testing"

	"spikesweep/internal/plot/plotspec"
)

func TestCellsInDoubtAreSetApart(t *testing.T) {
	cvs := matchedColumn{values: values{1, 2, 4}, errors: values{0.5, 0.25, 1}, model: values{1.5, 6, 4}}
	expectSeries(t, modelAgainstData(cvs, []bool{false, true, false}),
		drawn{look: guide, label: "equal", x: values{0.5, 6}, y: values{0.5, 6}},
		drawn{markers, "matched", values{1, 4}, values{1.5, 4}, values{0.5, 1}, nil},
		drawn{markers, "in doubt", values{2}, values{6}, values{0.25}, nil})
}

func TestTheMatchedLineRunsInOrderOfTheMean(t *testing.T) {
	means, meanErrors := values{30, 10, 20}, values{3, 1, 2}
	sds, sdErrors := values{9, 2, 5}, values{0.9, 0.2, 0.5}
	expectSeries(t, matchedCurve(matchedColumn{values: means, errors: meanErrors}, matchedColumn{values: sds, errors: sdErrors, model: values{8, 3, 6}}),
		drawn{look: line, label: "matched", x: values{10, 20, 30}, y: values{3, 6, 8}},
		drawn{markers, "points", values{30, 10, 20}, sds, meanErrors, sdErrors})
}

func TestAMatchIsDrawnFromItsTables(t *testing.T) {
	dir := recorded("point").with("match", "status, caveat, tau_ms, tau_ms_se, points\n ok, , 12.34, 0.25, 2").
		with("match_points", `mean_isi_ms, sd_isi_ms, model_sd_isi_ms, mean_isi_ms_se, sd_isi_ms_se, model_sd_isi_ms_se
		20, 5, 6, 2, 0.5, 0.1
		10, 2, 3, 1, 0.2, 0.1`).open(t)
	charts, _, err := chartsOf(dir, plotspec.Spec{Kind: Match}, nil)
	must(t, err)
	expectSeries(t, charts[0], drawn{look: line, label: "matched", x: values{10, 20}, y: values{3, 6}},
		drawn{markers, "points", values{20, 10}, values{5, 2}, values{2, 1}, values{0.5, 0.2}})
	expect(t, "the title", strings.Join(strings.Fields(charts[0].Title), " "), "tau_ms = 12.34 ± 0.25")
	expect(t, "whether both axes are logarithmic", charts[0].X.Log && charts[0].Y.Log, true)
}
