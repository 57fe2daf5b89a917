package figure

import "testing"

func TestTheMatchedLineRunsInOrderOfTheMean(t *testing.T) {
	means, meanErrors := values{30, 10, 20}, values{3, 1, 2}
	sds, sdErrors := values{9, 2, 5}, values{0.9, 0.2, 0.5}
	expectSeries(t, matchChart([4][]float64{means, meanErrors, sds, sdErrors}, values{8, 3, 6}, ""),
		drawn{look: line, label: "matched", x: values{10, 20, 30}, y: values{3, 6, 8}},
		drawn{markers, "points", values{30, 10, 20}, sds, meanErrors, sdErrors})
}
