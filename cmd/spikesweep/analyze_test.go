package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"spikesweep/internal/testkit"
)

// TestPublicRecordings holds analyze and fit against numpy and scipy, on data that is not ours to ship.
func TestPublicRecordings(t *testing.T) {
	const recordings = "../../../shared/recordings"
	if _, err := os.Stat(recordings); err != nil {
		t.Skip("the recordings are not at " + recordings)
	}
	for file, want := range map[string]string{
		"retina_low_light_s":  "749 39.9884 38.5830 0.7471 0.5854 0.076 -1.491 1.7554 -3451.53 -3397.48",
		"retina_high_light_s": "968 30.9420 62.5906 1.0393 1.0407 -0.028 0.260 0.7259 -4253.10 -4064.65",
		"grasshopper_us":      "928 10.7679 5.7436 0.4951 0.2702 0.032 -1.060 4.3164 -2767.75 -2727.00",
	} {
		out := t.TempDir()
		call(t, 0, "", "fit", filepath.Join(recordings, file+".txt"), "--unit", file[strings.LastIndex(file, "_")+1:], "--out", out, "--no-plots")
		r := testkit.Rows(t, out)[0]
		fits := r.Table("fits")
		having := func(param string) int {
			for i, v := range fits[param] {
				if !math.IsNaN(v) && fits["parameters"][i] == 2 {
					return i
				}
			}
			return -1
		}
		got := fmt.Sprintf("%.0f %.4f %.4f %.4f %.4f %.3f %.3f %.4f %.2f %.2f", r.Get("intervals"), r.Get("mean_isi_ms"), r.Get("sd_isi_ms"),
			r.Get("cv2"), r.Get("lv"), r.Get("serial_corr_1"), r.Get("run_score_16"),
			fits["order"][having("order")], fits["log_likelihood"][having("order")], fits["log_likelihood"][having("shape_ms")])
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", file, got, want)
		}
	}
}

func TestASimulatedTrainIsMeasuredAsItWasSimulated(t *testing.T) {
	inNewFolder(t, "s.toml", "model = 'dead_time'\nintervals = 20000\n[params]\ninput_rate_hz = [40, 80, 160]\ndead_time_ms = 10\n"+
		"[measure]\nkeep_intervals = 20000")
	call(t, 0, "", "run", "s.toml")
	call(t, 0, "Across 3 cells, SD on mean has slope", "analyze", "results/s/intervals.parquet")
	recorded := testkit.Rows(t, "results/intervals")
	for _, simulated := range testkit.Rows(t, "results/s") {
		r := testkit.Where(recorded, "case", simulated.Value("point"))[0]
		for _, name := range []string{"intervals", "mean_isi_ms", "sd_isi_ms", "sd_isi_ms_se", "serial_corr_2", "cv2", "lv", "kurtosis"} {
			r.Near(name, simulated.Get(name), 1e-9)
		}
		for _, lag := range []string{"1", "5", "10"} {
			r.Agrees("segment_corr_"+lag, 0)
		}
		// The estimate's error is that of the root of the Fano factor.
		r.Near("counts_input_rate_hz", simulated.Get("input_rate_hz"), testkit.Errors*simulated.Get("input_rate_hz")*r.SE("fano")/r.Get("fano")/2)
	}
	call(t, 0, "mean_vs_sd_overlay.png", "plot", "results/s", "--overlay", "results/intervals")
	call(t, 2, "holds the results of a sweep", "analyze", "results/s/intervals.parquet", "--out", "results/s")
	call(t, 2, "or of recordings, which this run would drop", "run", "s.toml", "--out", "results/intervals")
}

func TestFitWritesASweepThatRuns(t *testing.T) {
	inNewFolder(t, "s.toml", "model = 'gamma'\nintervals = 2000\nparams = { input_rate_hz = 200, order = 4 }\nmeasure = { keep_intervals = 2000 }")
	call(t, 0, "", "run", "s.toml")
	call(t, 0, "Teich et al.", "fit", "results/s/intervals.parquet")
	sweeps, _ := filepath.Glob("results/intervals/fitted_*.toml")
	call(t, 0, "isi_histogram.png", "run", sweeps[0], "--out", "again", "--set", "intervals=1e5")
	again, cell := testkit.Rows(t, "again")[0], testkit.Rows(t, "results/s")[0]
	for _, name := range []string{"mean_isi_ms", "cv"} {
		again.Near(name, cell.Get(name), cell.SE(name))
	}
	testkit.Write(t, ".", sweeps[0], "# my edit")
	call(t, 2, "edited since", "fit", "results/s/intervals.parquet")
}

func TestADriftFailsTheRunTest(t *testing.T) {
	var train strings.Builder
	for i := range 1000 {
		fmt.Fprintln(&train, 10+i/50+i*7%5)
	}
	inNewFolder(t, "drift.txt", train.String())
	call(t, 0, "fails the run test", "analyze", "drift.txt", "--intervals", "--unit", "ms", "--no-plots")
}

func TestShortTrainsAndAwkwardNames(t *testing.T) {
	text := "cell,time_ms\nnone,\none,1\n"
	for _, name := range []string{"=cmd()", "../../up", "A", "a", "007"} {
		for _, ms := range []int{1, 3, 6, 11, 12} {
			text += fmt.Sprintf("%s,%d\n", name, ms)
		}
	}
	inNewFolder(t, "cells.csv", text)
	call(t, 0, "overview_______up.png", "fit", "cells.csv", "--format", "csv", "--out", "out")
	rows := testkit.Rows(t, "out")
	for i, name := range []string{"../../up", "007", "=cmd()", "A", "a", "none", "one"} {
		rows[i].Is("cell", name)
	}
	for _, r := range rows[5:] {
		r.Is("status", "too_few_spikes")
		r.Is("mean_isi_ms", nil)
	}
	if figures, _ := filepath.Glob("out/overview_*"); len(figures) != 5 || !strings.Contains(testkit.Read(t, "out/summary.csv"), ",'=cmd(),") {
		t.Errorf("the figures are %q, or a formula is not escaped", figures)
	}
	call(t, 0, "stdin  2.0 ± ", "analyze", "-", "--unit", "ms")
}

func TestAPopulationGetsOneFigureAndFewWarnings(t *testing.T) {
	var text strings.Builder
	for i := range 30 * 40 {
		fmt.Fprintf(&text, "%d,%d\n", 30-i%30, i*10+i*i%7+i/1170*1e6)
	}
	inNewFolder(t, "many.csv", "cell,time_ms\n"+text.String())
	out := call(t, 0, "and 29 more like this", "analyze", "many.csv", "--out", "out")
	if rows := testkit.Rows(t, "out"); rows[9].Value("cell") != "10" || !strings.Contains(out, "population.png") || strings.Contains(out, "overview") {
		t.Errorf("the tenth cell is %v, and it wrote\n%s", rows[9].Value("cell"), out)
	}
	call(t, 0, "", "analyze", "many.csv", "--out", "out", "--max-isi", "1s", "--cells", "7", "--set", "measure.lock_hz=3.3333", "--set", "measure.isi_bins=log")
	if r := testkit.Rows(t, "out")[0]; !(r.Get("vector_strength") > 0.9) || r.Get("intervals") != 38 {
		t.Errorf("its vector strength is %v, in %v intervals", r.Get("vector_strength"), r.Get("intervals"))
	}
}

func TestADryRunSaysHowAFileIsReadAndWritesNothing(t *testing.T) {
	inNewFolder(t, "a.csv", "# rig 2\nMy cells\ncell,time_ms\na,1\nb,2\na,4\n")
	const account = `a.csv: 3 spikes of 2 cells, in ms; values from "time_ms"; cells from "cell"` + "\n  left out: line 1 (comment); line 2 (title)\n"
	if out := call(t, 0, "", "analyze", "a.csv", "--dry-run"); out != account {
		t.Errorf("it wrote %q", out)
	}
	if _, err := os.Stat("results"); err == nil {
		t.Error("it made a folder")
	}
	call(t, 0, account, "analyze", "a.csv")
}
