package spikefile

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"spikesweep/internal/testkit/plain"
)

func inWindow(text string, o Options) Options {
	_ = o.Window.Set(text)
	return o
}

// spellTrials gives each row's cell, condition and trials.
func spellTrials(rows []Train) string {
	var all []string
	for _, t := range rows {
		text := strings.Join(append([]string{t.Cell}, t.Condition...), "/")
		for _, trial := range t.Trials {
			text += fmt.Sprint(trial.SpikesMS)
		}
		all = append(all, text)
	}
	return strings.Join(all, " ")
}

func wantTrials(t *testing.T, content string, o Options, want string) {
	t.Helper()
	rows, err := read(content, o)
	if got := spellTrials(rows); err != nil || got != want {
		t.Errorf("%q: got %s, %v; want %s", content, got, err, want)
	}
}

func wantError(t *testing.T, content string, o Options, want string) {
	t.Helper()
	if _, err := read(content, o); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: got %v; want %s", content, err, want)
	}
}

func TestTrialsWithoutARowCountAsEmpty(t *testing.T) {
	own := inWindow("0,10", Options{})
	wantTrials(t, "cell,trial,time_ms\na,4,2\na,1,1\nb,2,5\nb,5,\n", own, "a[1][][][2][] b[][5][][][]")
	wantTrials(t, "cell,trial,time_ms\na,x,2\nb,y,5\n", own, "a[2][] b[][5]")
	wantTrials(t, "trial,condition,time_ms\n1,on,2\n2,off,5\n3,on,\n", own, "/on[2][] /off[5]")

	own.By = []string{"light"}
	wantTrials(t, "cell,trial,light,time_ms\na,1,on,2\nb,2,off,5\n", own, "a/on[2] a/off[] b/on[] b/off[5]")
	wantTrials(t, "trial,light,time_ms\n1,on,2\n1,off,3\n3,on,5\n", own, "/on[2][][5] /off[3][][]")

	const unknown = "trial,light,time_ms\n1,on,2\n3,off,5\n"
	wantError(t, unknown, own, "no row in the trials 2, so their condition is not known")
	own.MissingTrials = "skip"
	wantTrials(t, unknown, own, "/on[2] /off[5]")
}

func TestGapsAreSeenInAnyNumbering(t *testing.T) {
	own := inWindow("0,10", Options{})
	wantTrials(t, "trial,time_ms\nrun_01,1\nrun_04,2\n", own, "[1][][][2]")
	wantTrials(t, "cue_ms,time_ms\n100,101\n203,205\n", inWindow("0,10", Options{Align: "cue_ms"}), "[1][2]")
	own.TrialColumn = "block,trial"
	wantTrials(t, "block,trial,time_ms\n1,1,1\n1,3,2\n2,1,3\n2,4,4\n", own, "[1][][2][3][][][4]")
	wantTrials(t, "block,trial,time_ms\n1,1,1\n1,3,2\n2,5,3\n2,6,4\n", own, "[1][][2][][3][4]")
	text := "trial,time_ms\n"
	for n := range 12 {
		text += fmt.Sprintf("%d,1\n", 10*n)
	}
	wantTrials(t, text, inWindow("0,10", Options{}), strings.Repeat("[1]", 12))
}

func TestARareConditionIsNotPaddedToTheCommonOne(t *testing.T) {
	text := "stim,trial,time_ms\n"
	for n := 1; n <= 30; n++ {
		text += fmt.Sprintf("common,%d,1\n", n)
		if n <= 6 && n != 3 {
			text += fmt.Sprintf("rare,%d,2\n", n)
		}
	}
	wantTrials(t, text, inWindow("0,10", Options{By: []string{"stim"}}), "/common"+strings.Repeat("[1]", 30)+" /rare[2][2][][2][2][2]")
}

func TestTrainsThatNameTheTrialOfEachSpikeAreCells(t *testing.T) {
	data := archiveOf(t, map[string]string{
		manifestName: `{"arrays": [{"name": "s.time", "values": "t", "ends": "e", "keys": [{"name": "element", "values": "k"}]},
			{"name": "s.trial", "values": "n", "ends": "e"}]}`,
		"a.npy": "", "t": floats(1, 2, 3), "n": floats(1, 4, 2), "k": floats(1, 2), "e": numPy("<i8", "(2,)", binary.LittleEndian, []int64{2, 3}),
	})
	wantTrials(t, data, inWindow("0,10", Options{Unit: "ms"}), "1[1][][][2] 2[][3][][]")
}

func TestAMatrixOfEvents(t *testing.T) {
	data := archiveOf(t, map[string]string{
		"spike_times.npy": floats(98, 103, 204, 500), "events.npy": numPy("<f8", "(3, 2)", binary.LittleEndian, []float64{100, 150, 200, 250, 300, 350}),
	})
	wantError(t, data, inWindow("-5,5", Options{Unit: "ms", Align: "events"}), "--align events:1")
	wantTrials(t, data, inWindow("-5,5", Options{Unit: "ms", Align: "events:1"}), "[-2 3][4][]")
}

func TestAStrayNameDoesNotHideEmptyTrials(t *testing.T) {
	rows, account, err := Read("f", []byte("trial,time_ms\n1,2\n4,5\nend,\n"), inWindow("0,10", Options{}))
	if err != nil || len(rows[0].Trials) != 5 || len(account.Warnings) != 1 || !strings.Contains(account.Warnings[0], `"end" counts as one too`) {
		t.Errorf("got %v, %q, %v", rows, account.Warnings, err)
	}
}

func TestACellThatWasNotThereIsAskedAbout(t *testing.T) {
	text := "cell,trial,time_ms\n"
	for trial := range 60 {
		text += fmt.Sprintf("all,%d,1\n", trial)
		if trial < 30 {
			text += fmt.Sprintf("lost,%d,1\n", trial)
		}
	}
	wantError(t, text, inWindow("0,10", Options{}), `cell "lost" has no row in 30 of 60 trials`)
	for choice, want := range map[string]int{"empty": 60, "skip": 30} {
		if rows, err := read(text, inWindow("0,10", Options{MissingTrials: choice})); err != nil || len(rows[1].Trials) != want {
			t.Errorf("%s: got %v", choice, err)
		}
	}
}

func TestWhatATrialIsAlignedTo(t *testing.T) {
	wantTrials(t, "cue_s,time_ms\n0.1,98\n0.1,103\n0.2,204\n", inWindow("-5,5", Options{Align: "cue_s"}), "[-2 3][4]")
	wantTrials(t, "98 103\n\n104\n", inWindow("-5,5", Options{Unit: "ms", Layout: "lines", Align: "0.1s"}), "[-2 3][][4]")
	wantTrials(t, "a,cue\n98,100\n103,200\n204,\n", inWindow("-5,5", Options{Unit: "ms", Align: "cue"}), "a[-2 3][4]")
	wantTrials(t, archiveOf(t, map[string]string{"st.npy": floats(98, 103, 204), "cue.npy": floats(100, 200), "side.npy": floats(2, 1)}),
		inWindow("-5,5", Options{Unit: "ms", Align: "cue", By: []string{"side"}}), "/2[-2 3] /1[4]")
	wantError(t, "trial,time_ms\n1,2\n2,102\n3,202\n4,302\n", inWindow("0,10", Options{}), "follow one another on one clock")
}

func TestFilesOfEvents(t *testing.T) {
	const spikes = "time_ms\n98\n103\n204\n"
	for events, o := range map[string]Options{
		"100\n200\n":                {},
		"100 200":                   {},
		"# cues\n0,1\n0,2\n":        {AlignUnit: "s", DecimalComma: true},
		"onset (s)\n0.1\nNA\n0.2\n": {},
		"start_time,stop_time\n100,150\n200,250\n": {},
		"7,100\n7,200\n": {AlignColumn: "2"},
		floats(100, 200): {},
	} {
		o.Align = plain.Write(t, t.TempDir(), "events", events)
		wantTrials(t, spikes, inWindow("-5,5", o), "[-2 3][4]")
	}
	inSeconds := Options{SampleRate: 1000, Align: plain.Write(t, t.TempDir(), "events", "1\n2\n")}
	wantError(t, "998\n1003\n", inWindow("-5,5", inSeconds), "--align-unit s")
	inSeconds.Unit, inSeconds.SampleRate = "ms", 0
	wantError(t, "trial,time\n1,5\n2,3\n1,7\n2,6\n", inWindow("-5,5", inSeconds), "the time starts again in each trial")
}

func TestASlipInTheEventsNeverMakesAnotherColumnTheirTimes(t *testing.T) {
	for events, want := range map[string]string{
		"onset,side\n100,1\nabout 200,2\n300,1\n":  `event 2 is the text "about 200"`,
		"cue,side\n100 ms,1\n200 ms,2\n300 ms,1\n": `event 1 is the text "100 ms"`,
		"cue,side\nearly,1\nlate,2\n":              "no column of numbers",
	} {
		o := Options{Align: plain.Write(t, t.TempDir(), "events", events), By: []string{"side"}}
		wantError(t, "time_ms\n98\n103\n204\n", inWindow("-5,5", o), want)
	}
}

func TestASpikeOnAnEdgeStaysThereLateInARecording(t *testing.T) {
	o := Options{Unit: "s", Align: plain.Write(t, t.TempDir(), "events", "1700000000.1\n")}
	const spikes = "1700000000.1\n1700000000.103\n1700000000.11\n"
	wantTrials(t, spikes, inWindow("0,10ms", o), "[3 10]")
	o.Edges = "start"
	wantTrials(t, spikes, inWindow("0,10ms", o), "[0 3]")
}

func TestATrialThatWasNotObservedIsNoEmptyOne(t *testing.T) {
	o := Options{Align: plain.Write(t, t.TempDir(), "events", "0\n4\n10\n15\n")}
	wantTrials(t, observedUnits(t, "", map[string]string{}), inWindow("0,3", o), "5[1 2][1][] 9[][][][]")
}

func TestTheStimulusOfEachLineOfAMatrix(t *testing.T) {
	data := archiveOf(t, map[string]string{
		"r.npy":    numPy("|u1", "(3, 2)", binary.LittleEndian, []byte{1, 0, 0, 0, 0, 1}),
		"side.npy": floats(2, 1, 2),
	})
	o := inWindow("0,2", Options{Layout: "raster", Bin: timeOf("1ms")})
	wantError(t, data, o, "--by side")
	o.By = []string{"side"}
	wantTrials(t, data, o, "/2[0.5][1.5] /1[]")
}
