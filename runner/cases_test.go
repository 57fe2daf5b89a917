package runner_test

import (
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

// A file in testdata/cases is a sweep of one row, whose comments give its right answers:
//
//	# expect COLUMN VALUE [se S] [slack F]
//
// holds within 4.5 joint standard errors, plus F of the value. With "# or flagged" the row may
// instead be unsettled, or leave the column null with a caveat. A case with the line "# long" is among the long tests.
var expectation = regexp.MustCompile(`# expect (\w+) (\S+)(?: se (\S+))?(?: slack (\S+))?`)

func TestCasesWithKnownAnswers(t *testing.T) { checkCases(t, false) }

func TestCasesWithKnownAnswers_Long(t *testing.T) {
	long.Test(t)
	checkCases(t, true)
}

// checkCases runs either the long cases or the others.
func checkCases(t *testing.T, longOnes bool) {
	paths, _ := filepath.Glob("testdata/cases/*.toml")
	if len(paths) == 0 {
		t.Fatal("there are no cases")
	}
	for _, path := range paths {
		text := testkit.Read(t, path)
		if strings.Contains(text, "\n# long\n") != longOnes {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			r, mayFlag := testkit.Run(t, text)[0], strings.Contains(text, "# or flagged")
			if r.Value("status") == "unsettled" {
				if !mayFlag {
					t.Errorf("it is unsettled: %v", r.Value("caveat"))
				}
				return
			}
			for _, match := range expectation.FindAllStringSubmatch(text, -1) {
				if !mayFlag || r.Value(match[1]) != nil || r.Value("caveat") == nil {
					holdTo(t, r, match, mayFlag)
				}
			}
		})
	}
}

func holdTo(t *testing.T, r testkit.Row, match []string, mayBeRough bool) {
	number := func(text string) float64 {
		x, _ := strconv.ParseFloat(text, 64)
		return x
	}
	name, want, se := match[1], number(match[2]), 0.0
	if r.Has(name + "_se") {
		se = r.SE(name)
	}
	r.Near(name, want, testkit.Errors*math.Hypot(se, number(match[3]))+number(match[4])*math.Abs(want))
	if se > math.Abs(want)/10 && !mayBeRough {
		t.Errorf("the error of %s is %v", name, se)
	}
}
