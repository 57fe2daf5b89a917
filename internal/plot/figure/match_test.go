package figure

import "testing"

func TestCellsInDoubtAreSetApart(t *testing.T) {
	cvs := MatchedColumn{Values: values{1, 2, 4}, Errors: values{0.5, 0.25, 1}, Model: values{1.5, 6, 4}}
	expectSeries(t, modelAgainstData(cvs, []bool{false, true, false}),
		drawn{look: guide, label: "equal", x: values{0.5, 6}, y: values{0.5, 6}},
		drawn{markers, "matched", values{1, 4}, values{1.5, 4}, values{0.5, 1}, nil},
		drawn{markers, "in doubt", values{2}, values{6}, values{0.25}, nil})
}

func TestTheMatchedLineRunsInOrderOfTheMean(t *testing.T) {
	means, meanErrors := values{30, 10, 20}, values{3, 1, 2}
	sds, sdErrors := values{9, 2, 5}, values{0.9, 0.2, 0.5}
	expectSeries(t, matchedCurve(MatchedColumn{Values: means, Errors: meanErrors}, MatchedColumn{Values: sds, Errors: sdErrors, Model: values{8, 3, 6}}),
		drawn{look: line, label: "matched", x: values{10, 20, 30}, y: values{3, 6, 8}},
		drawn{markers, "points", values{30, 10, 20}, sds, meanErrors, sdErrors})
}
