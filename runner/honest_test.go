package runner_test

import (
	"fmt"
	"math"
	"testing"

	"spikesweep/internal/testkit"
	"spikesweep/internal/testkit/long"
)

func TestErrorBarsCoverTheTruth_Long(t *testing.T) {
	long.Test(t)
	for name, c := range map[string]struct {
		sweep    string
		mean, sd float64
	}{
		"renewal":    {"model = 'gamma'\n[params]\ninput_rate_hz = 150\norder = 3", 20, math.Sqrt(3) / 0.15},
		"correlated": {"model = 'afterpotential'\n[params]\ndrive_mv = -40\ncutoff_hz = 31.25", 5.776649, 0.467216},
	} {
		rows := testkit.Run(t, c.sweep, "replicates=1000", "intervals=5000")
		for column, truth := range map[string]float64{"mean_isi_ms": c.mean, "sd_isi_ms": c.sd} {
			covered := 0
			for _, r := range rows {
				if math.Abs(r.Get(column)-truth) <= 1.96*r.SE(column) {
					covered++
				}
			}
			t.Logf("%s %s: %d of 1000", name, column, covered)
			if covered < 930 || covered > 970 {
				t.Errorf("%s: the bars of %s cover the truth %d times in 1000", name, column, covered)
			}
		}
	}
}

// TestEveryErrorMatchesTheScatter compares each standard error with the SD over replicates.
func TestEveryErrorMatchesTheScatter(t *testing.T) {
	const replicates = 300
	for _, text := range []string{
		"model = 'dead_time'\n[params]\ninput_rate_hz = 80\ndead_time_ms = 10",
		"model = 'hyperbolic_normal'\n[params]\nalpha_per_ms = 0.05\nbeta_per_ms = 0.008\nhold_ms = 500",
	} {
		rows := testkit.Run(t, text, fmt.Sprint("replicates=", replicates), "intervals=20000", "measure.count_window_ms=200")
		for _, name := range []string{"mean_isi_ms", "cv", "rate_hz", "serial_corr_1", "serial_corr_4", "count_mean", "count_var", "fano"} {
			var sum, square, claimed float64
			for _, r := range rows {
				sum, square, claimed = sum+r.Get(name), square+r.Get(name)*r.Get(name), claimed+r.SE(name)*r.SE(name)
			}
			ratio := math.Sqrt(claimed / (square - sum*sum/replicates))
			if !(math.Abs(math.Log(ratio)) < testkit.Errors/math.Sqrt(2*replicates)) {
				t.Errorf("%.25s: the error of %s is %.2f times its scatter", text, name, ratio)
			}
		}
	}
}

func TestCountsHaveNoBias(t *testing.T) {
	for _, window := range []float64{10, 100, 1000, 10_000} {
		set := fmt.Sprint("measure.count_window_ms=", window)
		regular := testkit.Run(t, "model = 'dead_time'\nintervals = 2e6\n[params]\ninput_rate_hz = 500\ndead_time_ms = 41", set)[0]
		regular.Agrees("count_mean", window/43)
		regular.Agrees("count_var", regular.Get("theory_count_var"))
		bursty := testkit.Run(t, "model = 'gamma'\nintervals = 2e6\n[params]\ninput_rate_hz = 20\norder = 0.3", set)[0]
		bursty.Agrees("count_mean", window/15)
		bursty.Agrees("count_var", bursty.Get("theory_count_var"))
		lanes := testkit.Run(t, "model = 'afterpotential'\nintervals = 4e5\n[params]\ndrive_mv = -40\ncutoff_hz = 31.25", set)[0]
		want := window / 5.776649
		lanes.Near("count_mean", want, testkit.Errors*math.Hypot(lanes.SE("count_mean"), want*0.00014/5.776649))
	}
}

// TestShortRunsHaveNoBias_Long pools many short runs, in which any effect of where a train
// starts or ends would be at its largest.
func TestShortRunsHaveNoBias_Long(t *testing.T) {
	long.Test(t)
	for _, c := range []struct {
		sweep, column string
		want          float64
	}{
		{"model = 'integrate_fire'\n[params]\ndrive_per_ms = 0.014\nnoise_per_sqrt_ms = 0.07\nosc_amplitude_per_ms = 0.11\nphase_sd_rad = 1.5", "mean_isi_ms", 76.0965},
		{"model = 'afterpotential'\n[params]\ndrive_mv = -40\ncutoff_hz = 31.25", "mean_isi_ms", 5.776649},
		{"model = 'dead_time'\n[params]\ninput_rate_hz = 500\ndead_time_ms = 41", "mean_isi_ms", 43},
		// The rate of a held input is its mean, whatever the hold.
		{"model = 'hyperbolic_normal'\n[params]\nalpha_per_ms = 0.05\nbeta_per_ms = 0.01\nhold_ms = 1e5", "mean_isi_ms", 20},
	} {
		const replicates = 1500
		var sum, square float64
		for _, r := range testkit.Run(t, c.sweep, fmt.Sprint("replicates=", replicates), "intervals=40") {
			d := r.Get(c.column) - c.want
			sum, square = sum+d, square+d*d
		}
		if z := sum / math.Sqrt(square-sum*sum/replicates); !(math.Abs(z) < testkit.Errors) {
			t.Errorf("%.25s: %s is off by %.1f standard errors", c.sweep, c.column, z)
		}
	}
}

func TestPrecisionStopsEarlyAndIsMet(t *testing.T) {
	const text = "model = 'gamma'\nintervals = 1e9\n[params]\ninput_rate_hz = 100\norder = [1, 4]"
	for _, precision := range []float64{0.01, 0.002} {
		for _, r := range testkit.Run(t, text, fmt.Sprint("precision=", precision)) {
			worst := max(r.SE("mean_isi_ms")/r.Get("mean_isi_ms"), r.SE("sd_isi_ms")/r.Get("sd_isi_ms"))
			if worst > precision || worst < precision/1.5 {
				t.Errorf("asked for %v, and got %v from %v intervals", precision, worst, r.Get("intervals"))
			}
		}
	}
	testkit.Run(t, text, "precision=1e-6", "intervals=1000")[0].Is("intervals", 1000.0)
}
