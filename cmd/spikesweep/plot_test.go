package main

import (
	"path/filepath"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/sweep"
)

func TestTheTraceIsDrawnOfWhicheverRowHasOne(t *testing.T) {
	inNewFolder(t, "s.toml", `
model = "threshold"
intervals = 100
params.tau_ms = 15
case = [
	{ name = "first", params.drive_mv = -60 },
	{ name = "traced", params.drive_mv = -59, measure.trace_ms = 20 },
	{ name = "rest", params.drive_mv = [-58, -57, -56] },
]`)
	call(t, 0, "", "run", "s.toml")
	if !strings.HasPrefix(testkit.Read(t, "results/s/trace.png"), "\x89PNG") {
		t.Error("trace.png is no picture")
	}
}

// membrane is a system that cannot fire. Keys of [equations] may follow it.
const membrane = `
model = "equations"
params.warmup_ms = 20
[equations]
state = { v = 0, w = 0 }
define = { threshold = "1 + w" }
drift = { v = "(2 - v) / 5", w = "(threshold - 2 * w) / 50" }
noise = { v = 0.1 }
`

const (
	firing    = "spike = 'v >= threshold'\nreset = { v = 0 }\n"
	fewTrials = "[trials]\ncount = 32\nduration_ms = 20\n"
	stateOfV  = "[measure]\nstate = ['v']\n"
)

func TestTheDefaultPlotsAreOfWhatACellHas(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{membrane + stateOfV, "state_histogram"},
		{membrane + fewTrials, ""},
		{membrane + fewTrials + stateOfV + "trace_ms = 5", "trace state_course"},
		{membrane + firing + stateOfV, "mean_vs_sd state_histogram"},
		{membrane + firing + fewTrials + stateOfV, "psth raster state_course"},
		{membrane + firing + stateOfV + "[[case]]\nname = 'a'\n[[case]]\nname = 'b'\ntrials = { count = 32, duration_ms = 20 }",
			"mean_vs_sd state_histogram psth raster"},
	} {
		s, err := sweep.Parse("s.toml", []byte(c.text), sweep.Options{})
		testkit.Must(t, err)
		var names []string
		for _, p := range s.Grid().Plots {
			names = append(names, p.Name)
		}
		if got := strings.Join(names, " "); got != c.want {
			t.Errorf("the plots are %q, want %q, of%s", got, c.want, c.text)
		}
	}
}

func TestThePlotsOfAStimulusNameIt(t *testing.T) {
	inNewFolder(t, "s.toml", "intervals = 2000\n"+membrane+firing+"[measure]\nagainst = 'w'\nspectrum_bin_ms = 1\nspectrum_segment_ms = 32\nstep_error = false")
	call(t, 0, "", "run", "s.toml")
	call(t, 0, "", "plot", "results/s", "--format", "svg")
	call(t, 0, "", "plot", "results/s", "--format", "svg", "--kind", "sta", "--name", "mine")
	for name, label := range map[string]string{"sta": "Mean of w", "mine": "Mean of w", "transfer": "Frequency of w"} {
		if !strings.Contains(testkit.Read(t, "results/s/"+name+".svg"), label) {
			t.Errorf("%s.svg lacks %q", name, label)
		}
	}
}

func TestTraceDrawsWhatItsPanelsName(t *testing.T) {
	inNewFolder(t, "s.toml", membrane+firing+fewTrials+stateOfV)
	call(t, 0, "", "trace", "s.toml", "--panel", "v,threshold", "--panel", "w", "--format", "svg")
	picture := testkit.Read(t, "results/s/quick_trace.svg")
	for _, text := range []string{">v, threshold<", ">threshold<", ">w<"} {
		if !strings.Contains(picture, text) {
			t.Errorf("the trace lacks the text %s", text)
		}
	}
	call(t, 2, `did you mean "threshold"?`, "trace", "s.toml", "--panel", "v,treshold")
}

func TestThePanelsOfAPlotMustNameWhatIsTraced(t *testing.T) {
	inNewFolder(t, "s.toml", membrane+firing+fewTrials+"[measure]\ntrace_ms = 5\n[[plot]]\nkind = 'trace'\nformat = 'svg'\npanels = [['v', 'threshold'], 'w']")
	call(t, 2, `plot.panels: "threshold" is not traced; add it to measure.state`, "run", "s.toml")
	call(t, 0, "", "run", "s.toml", "--set", `measure.state=["v", "w", "threshold"]`)
	call(t, 0, "", "plot", "results/s", "--kind", "trace", "--panel", "w,v", "--format", "svg")
	for name, label := range map[string]string{"trace": ">v, threshold<", "trace_custom": ">w, v<"} {
		if !strings.Contains(testkit.Read(t, "results/s/"+name+".svg"), label) {
			t.Errorf("%s.svg lacks the text %s", name, label)
		}
	}
	call(t, 2, `--panel: a plot of kind "psth" takes no panels`, "plot", "results/s", "--kind", "psth", "--panel", "v")
}

func TestFiguresForAPaper(t *testing.T) {
	const look = `
[figures]
labels = { order = "Shape (events)" }
size_mm = [101.6, 76.2]
[[plot]]
name = "first"
[[plot]]
name = "cv"
x = "order"
y = "cv"
font_pt = 8
`
	inNewFolder(t, "s.toml", "model = 'gamma'\nintervals = 500\nparams = { order = [1, 2], input_rate_hz = 50 }"+look)
	call(t, 0, "", "run", "s.toml")
	call(t, 0, "", "plot", "results/s", "--name", "cv", "--format", "svg", "--note=false", "--label", "cv=Irregularity", "--events")
	picture := testkit.Read(t, "results/s/cv.svg")
	for words, want := range map[string]bool{`width="288pt"`: true, "Shape (events)": true, "Irregularity": true, "Error bars": false} {
		if strings.Contains(picture, words) != want {
			t.Errorf("that the figure has %s should be %v", words, want)
		}
	}
	call(t, 2, `"ordr" is no column or variable`, "plot", "results/s", "--label", "ordr=Shape")
	call(t, 2, "figures.labels", "plan", "s.toml", "--set", `figures.labels.ordr="Shape"`)
	call(t, 2, "--size-mm: give the width and the height in millimetres", "plot", "results/s", "--size-mm", "4,3")
	call(t, 2, "a figure of the results of fit", "plot", "results/s", "--kind", "fits")
}

func TestNoDefaultPlots(t *testing.T) {
	inNewFolder(t, "s.toml", small)
	call(t, 0, "", "run", "s.toml", "--no-default-plots")
	if drawn, _ := filepath.Glob("results/s/*.png"); drawn != nil {
		t.Errorf("it drew %v", drawn)
	}
}
