package configs_test

import (
	"math"
	"testing"

	"spikesweep/internal/testkit/long"
)

// falls claims that a column is clearly smaller in each row than in the one before.
func falls(t *testing.T, name string, rows ...row) {
	t.Helper()
	for i := range rows[1:] {
		claim(t, exceeds(rows[i], rows[i+1], name), "%s falls: %v", name, values(rows, name))
	}
}

func TestAdaptationAnticorrelates(t *testing.T) {
	rows := run(t, "equations_adapting", 20_000, "params.mu=0.06")
	rows[0].Agrees("serial_corr_1", 0)
	claim(t, rows[1].Get("serial_corr_1") < -0.1, "r1 is negative")
}

func TestSlowNoiseCorrelates(t *testing.T) {
	claim(t, run(t, "equations_coloured_noise", 20_000)[2].Get("serial_corr_1") > 0.1, "r1 is positive")
}

func TestNoiseThatRunsOnMattersOnceItIsSlow(t *testing.T) {
	rows := run(t, "equations_geisler1966", 20_000, "params.drive_mv=-59")
	rows[0].FiresLike(rows[2])
	claim(t, rows[3].Get("serial_corr_1") > 0.1, "r1 is positive")
}

func TestTheExponentialCellFollowsItsTheory(t *testing.T) {
	rows := run(t, "equations_exponential", 20_000, "params.noise_sd_mv=2", "solve.mean_isi_ms=15")
	rows[0].Agrees("mean_isi_ms", 15)
	agreeWithTheory(rows, "mean_isi_ms", "sd_isi_ms")
}

func TestTheQuadraticCell(t *testing.T) {
	rows := run(t, "equations_quadratic", 5000, "params.sigma=[0, 1]", "params.drive=4")
	rows[0].Near("mean_isi_ms", 10*math.Atan(10), 0.001)
	agreeWithTheory(rows[1:], "mean_isi_ms", "sd_isi_ms")
}

func TestNoiseMakesHodgkinAndHuxleysCellFireEarlyAndIrregularly(t *testing.T) {
	rows := run(t, "equations_hodgkin_huxley", 3000, "params.sigma=[0, 2]", "params.current=[4, 10]", "params.max_isi_ms=500")
	rows[0].Is("status", "silent")
	rows[1].Near("mean_isi_ms", 14.63621, 0.015) // by scipy's solve_ivp
	falls(t, "cv", rows[2], rows[3], rows[1])
}

func TestASmallerPatchFiresFaster(t *testing.T) {
	falls(t, "rate_hz", run(t, "equations_channel_noise", 2000, "params.area_um2=[1, 4, 16]")...)
}

func TestCoherenceResonance(t *testing.T) {
	rows := run(t, "equations_fitzhugh_nagumo", 3000)
	falls(t, "cv", rows[0], rows[1], rows[2])
	falls(t, "cv", rows[6], rows[5], rows[4], rows[3])
}

func TestRegularAndBursting(t *testing.T) {
	rows := run(t, "equations_izhikevich", 10_000)
	rows[0].Is("modes", 1.0)
	claim(t, rows[0].Get("cv") < 0.1 && rows[1].Get("cv") > 1 && rows[1].Get("modes") > 1, "only the second bursts: %v", values(rows, "cv"))
}

func TestTheAdaptiveExponentialCell(t *testing.T) {
	rows := run(t, "equations_adaptive_exponential", 5000, "params.current_pa=800")
	falls(t, "rate_hz", rows...)
	falls(t, "serial_corr_1", rows...)
	claim(t, rows[1].Get("serial_corr_1") < -0.1, "r1 is negative")
}

func TestBalanceKeepsACellIrregular_Long(t *testing.T) {
	long.Test(t)
	rows := run(t, "equations_conductance", 3000, "solve.rate_hz=[20, 80]")
	falls(t, "cv", rows[2], rows[0], rows[1])
	claim(t, rows[3].Get("cv") > 0.9 && rows[1].Get("cv") < 0.35, "only the balanced cell stays irregular: %v", values(rows, "cv"))
}

func TestASofterThresholdVariesMore(t *testing.T) {
	rows := run(t, "equations_escape_noise", 20_000, "params.drive=1.5")
	falls(t, "cv", rows[2], rows[1], rows[0])
	const dt = 0.001 // the mean is the integral of the chance not to have fired
	mean, survives := 2.0, 1.0
	for time := dt / 2; survives > 1e-12; time += dt {
		mean += survives * dt
		survives *= math.Exp(-0.1 * dt * math.Exp((1.5*(1-math.Exp(-time/20))-1)/0.2))
	}
	rows[2].Agrees("mean_isi_ms", mean)
}
