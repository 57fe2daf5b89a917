package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
)

// poissonTrials returns a table of trials of 1 s, in each of which a cell fires for some time.
func poissonTrials(trials int, hz, lengthS float64) string {
	var text strings.Builder
	text.WriteString("trial,time_s\n")
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range trials {
		start := (1 - lengthS) * random.Float64()
		for at := random.ExpFloat64() / hz; at < lengthS; at += random.ExpFloat64() / hz {
			fmt.Fprintf(&text, "%d,%v\n", trial+1, start+at)
		}
	}
	return text.String()
}

func TestShortTrialsOfUnknownLengthGiveNoRate(t *testing.T) {
	for name, text := range map[string]string{
		"sparse": poissonTrials(2000, 0.07, 1),
		"many":   poissonTrials(2000, 10, 1),
		"bursts": poissonTrials(8, 500, 0.05),
	} {
		inNewFolder(t, name+".csv", text)
		call(t, 0, "its trials are short and of unknown length", "analyze", name+".csv", "--out", "out", "--no-plots")
		r := testkit.Rows(t, "out")[0]
		r.Is("rate_hz", nil)
		r.Is("fano", nil)
	}
	inNewFolder(t, "long.csv", poissonTrials(10, 300, 1))
	call(t, 0, "", "analyze", "long.csv", "--out", "out", "--no-plots")
	testkit.Rows(t, "out")[0].Agrees("rate_hz", 300)
}
