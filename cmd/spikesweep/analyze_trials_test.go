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

const stepTrials = `model = "equations"
[equations]
state = { v = "uniform()" }
drift = { v = "(0.8 + 0.6 * (t > 0) - v) / 10" }
noise = { v = 0.1 }
spike = "v >= 1"
reset = { v = 0 }
[params]
dt_ms = 0.1
warmup_ms = 20
[measure]
step_error = false
[trials]
count = 200
keep = 200
from_ms = -20
duration_ms = 60
bin_ms = 2
windows_ms = { onset = [0, 10] }`

func TestSimulatedTrialsAreMeasuredAsTheyWereSimulated(t *testing.T) {
	inNewFolder(t, "s.toml", stepTrials)
	call(t, 0, "", "run", "s.toml")
	call(t, 0, "response_", "analyze", "results/s/spikes.parquet", "--window=-20,60", "--set", "trials.bin_ms=2", "--set", "trials.windows_ms.onset=[0,10]")
	simulated, recorded := testkit.Rows(t, "results/s")[0], testkit.Rows(t, "results/spikes")[0]
	for _, name := range []string{"responded", "latency_ms", "latency_sd_ms", "count_mean", "count_var", "fano", "rate_hz_onset", "fano_onset"} {
		recorded.Near(name, simulated.Get(name), 1e-9)
		recorded.Near(name+"_se", simulated.SE(name), 1e-9)
	}
	for _, name := range []string{"psth", "spikes"} {
		if got, want := fmt.Sprint(recorded.Table(name)), fmt.Sprint(simulated.Table(name)); got != want {
			t.Errorf("%s is %.300s, and not %.300s", name, got, want)
		}
	}
	call(t, 0, "raster.png", "plot", "results/spikes")
}

func TestTheNumberOfTrialsMayBeGiven(t *testing.T) {
	inNewFolder(t, "a.csv", "trial,time_s\n1,0.5\n3,0.25\n3,0.75\n")
	call(t, 0, "--set trials.count=N", "analyze", "a.csv", "--window=0,1", "--no-plots")
	call(t, 2, "has 3 trials", "analyze", "a.csv", "--window=0,1", "--set", "trials.count=2")
	call(t, 0, "", "analyze", "a.csv", "--window=0,1", "--set", "trials.count=10", "--no-plots")
	r := testkit.Rows(t, "results/a")[0]
	r.Near("rate_hz", 0.3, 1e-12)
	r.Near("responded", 0.2, 1e-12)
	call(t, 2, "give the extent of one", "analyze", "a.csv", "--set", "trials.count=10")
	call(t, 2, "measured on a steady train", "analyze", "a.csv", "--window=0,1", "--set", "measure.lock_hz=3")
}

func TestAConditionHasAColumn(t *testing.T) {
	inNewFolder(t, "a.csv", "trial,contrast,status,time_s\n1,0.5,hit,0.5\n2,0.25,miss,0.25\n3,-1,hit,\n")
	call(t, 0, "tuning.png", "analyze", "a.csv", "--window=0,1", "--by", "contrast", "--ignore", "status")
	for i, contrast := range []float64{-1, 0.25, 0.5} {
		testkit.Rows(t, "results/a")[i].Is("contrast", contrast)
	}
	call(t, 0, "", "analyze", "a.csv", "--window=0,1", "--by", "status", "--ignore", "contrast", "--no-plots")
	hit := testkit.Rows(t, "results/a")[0]
	hit.Is("case", "a/hit")
	hit.Is("by_status", "hit")
	hit.Is("trials", 2.0)
}
