"""Converted cells against Brian2's own runs."""

import cells
import numpy as np
import pytest
import spikesweep
from brian2 import Network, NeuronGroup, SpikeMonitor, TimedArray, ms, mV, second

pytestmark = pytest.mark.filterwarnings("ignore::spikesweep.SweepWarning")
NO_CHECK = {"measure.step_error": False}


def brians_trains(group, *inputs, duration):
    """Brian dates a spike at the start of its step, and we at the end."""
    monitor = SpikeMonitor(group)
    Network(group, monitor, *inputs).run(duration, namespace={})
    return [np.asarray((train + group.dt) / ms) for train in monitor.spike_trains().values()]


def expect_the_same_spikes(group, *inputs, within_ms=1e-6):
    sweep = spikesweep.from_brian(group, *inputs, duration=300 * ms)
    ours = spikesweep.run(sweep, set=NO_CHECK | {"trials.count": 8}).spike_trains()
    theirs = brians_trains(group, *inputs, duration=300 * ms)
    for trials, train in zip(ours, theirs, strict=True):
        assert len(train) >= 5
        assert trials[0] == pytest.approx(train, abs=within_ms)


@pytest.mark.parametrize("cell", [*cells.STEADY, cells.recorded_current])
def test_spike_times_without_noise(cell):
    expect_the_same_spikes(*cell(1, 0))


def test_methods_that_are_not_ours():
    """Two methods of a higher order may put a spike a step apart."""
    with pytest.warns(spikesweep.SweepWarning, match="Brian's method rk4 becomes 'rk2'"):
        expect_the_same_spikes(*cells.hodgkin_huxley(1, 0, "rk4", 0.005 * ms), within_ms=0.0151)


def test_exact_integration_at_any_step():
    expect_the_same_spikes(NeuronGroup(1, "dv/dt = (1.05 - v) / (0.5*ms) : 1", threshold="v > 1", reset="v = 0", dt=0.5 * ms))
    expect_the_same_spikes(NeuronGroup(1, "dv/dt = (1.5 - v) / (10*ms) : 1", threshold="v > 1", reset="v = 0"))


def test_a_cell_that_starts_in_its_refractory_condition():
    model = "dv/dt = (2 - v) / (10*ms) : 1\ndw/dt = -w / (5*ms) : 1"
    group = NeuronGroup(2, model, threshold="v > 1", reset="v = 0; w = 1", refractory="w > 0.1", method="euler")
    group.w = [1, 0]
    expect_the_same_spikes(group)


def test_a_reset_does_not_change_what_is_constant_over_dt():
    model = "dv/dt = (2 - v) / (10*ms) : 1\nq = v : 1 (constant over dt)"
    group = NeuronGroup(1, model, threshold="v > 1", reset="v = 0; v += 0.5 * q", method="euler")
    with pytest.warns(spikesweep.SweepWarning, match="reads q a step later"):
        spikesweep.from_brian(group)
    (train,) = spikesweep.run(spikesweep.from_brian(group, continuous=True), set={"measure.keep_intervals": 5}).spike_trains()
    assert np.diff(train) == pytest.approx(10 * np.log(1.5), rel=1e-4)


def test_subexpressions_at_a_spike():
    model = """
    dv/dt = (30*mV - v) / (10*ms) : volt
    dw/dt = -w / (20*ms) : 1
    theta = base * (1 + tanh(w)) : volt
    above = v > theta : boolean
    tired = w > limit and theta > base : boolean
    back = base / 2 - theta / 4 : volt
    """
    values = {"base": 10 * mV, "limit": 0.6}
    group = NeuronGroup(1, model, threshold="above", reset="w += 0.4; v = back", refractory="tired", method="euler", namespace=values)
    expect_the_same_spikes(group)


def test_neurons_that_differ():
    model = "dv/dt = (drive + i * mV / N - v) / (10*ms) : volt (unless refractory)\ndrive : volt\npause : second"
    group = NeuronGroup(3, model, threshold="v > 10*mV", reset="v = 0*mV", refractory="pause", method="euler")
    group.drive, group.pause, group.v = [12, 12, 20] * mV, [0, 1.25, 7] * ms, "rand() * 9*mV"
    expect_the_same_spikes(group)


def test_a_timed_array_for_each_neuron():
    drive = TimedArray(np.random.default_rng(2).uniform(1, 2, (10, 2)), dt=20 * ms)
    model = "dv/dt = (gain * drive(t, i) - v) / (10*ms) : 1\ngain : 1"
    group = NeuronGroup(2, model, threshold="v > 1", reset="v = 0", method="euler", namespace={"drive": drive})
    group.gain = [1.2, 2]
    expect_the_same_spikes(group)


def statistics(trains, from_ms, to_ms):
    """Take the intervals that start within a time, each with its next one. Return the rate, CV and r1, and their errors by the jackknife."""
    sums = []
    for train in trains:
        x = np.diff(train)
        taken = np.flatnonzero((train >= from_ms) & (train < to_ms))
        assert taken[-1] + 1 < len(x)
        a, b = x[taken], x[taken + 1]
        sums.append([len(a), a.sum(), b.sum(), a @ a, b @ b, a @ b])
    whole = np.sum(sums, axis=0)
    n, *moments = np.vstack([whole, whole - sums]).T
    a, b, aa, bb, ab = np.array(moments) / n
    values = np.array([1000 / a, np.sqrt(aa - a * a) / a, (ab - a * b) / np.sqrt((aa - a * a) * (bb - b * b))])
    return values[:, 0], values[:, 1:].std(axis=1) * np.sqrt(len(trains) - 1)


@pytest.mark.parametrize("cell", cells.STEADY)
def test_rate_cv_and_r1_with_noise(cell):
    group, *inputs = cell(500, 1)
    row = spikesweep.run(spikesweep.from_brian(group, *inputs), set=NO_CHECK | {"intervals": 200_000}).summary.iloc[0]
    values, errors = statistics(brians_trains(group, *inputs, duration=2 * second), 500, 1500)
    for name, value, error in zip(["rate_hz", "cv", "serial_corr_1"], values, errors, strict=True):
        print(f"{cell.__name__} {name}: {row[name]:.4f} ± {row[name + '_se']:.4f}, Brian {value:.4f} ± {error:.4f}")
        assert row[name] == pytest.approx(value, abs=4.5 * np.hypot(error, row[name + "_se"]))
    assert row["status"] == "ok", row["caveat"]


def test_trials_with_noise():
    (group,) = cells.recorded_current(2000, 1)
    row = spikesweep.run(spikesweep.from_brian(group), set=NO_CHECK | {"trials.count": 20_000}).summary.iloc[0]
    trains = brians_trains(group, duration=205 * ms)
    for name, values in {"count_mean": [len(train) for train in trains], "latency_ms": [train[0] for train in trains]}.items():
        assert row[name] == pytest.approx(np.mean(values), abs=4.5 * np.hypot(np.std(values) / len(values) ** 0.5, row[name + "_se"]))


def test_the_limit_of_a_vanishing_step():
    """Siegert's mean interval, for the leaky cell's 23 mV of drive, with its whole refractory time."""
    u = np.linspace((5 - 23) / (3 * 2**0.5), (20 - 23) / (3 * 2**0.5), 20_001)
    inner = np.linspace(0, 12, 4001)
    exact = 2.55 + 15 * 2 * np.trapezoid([np.trapezoid(np.exp(-(inner**2) + 2 * each * inner), inner) for each in u], u)
    row = spikesweep.run(spikesweep.from_brian(*cells.leaky(1, 1), continuous=True)).summary.iloc[0]
    assert row["mean_isi_ms"] == pytest.approx(exact, abs=4.5 * row["mean_isi_ms_se"])


def test_the_error_of_brians_order_of_work_is_found():
    cell = cells.shot_noise(1, 1)
    sweep, limit = (spikesweep.from_brian(*cell, continuous=each) for each in (False, True))
    row, true = (spikesweep.run(each, set={"measure.step_error": True}).summary.iloc[0] for each in (sweep, limit))
    error = row["mean_isi_ms"] - true["mean_isi_ms"]
    assert error > 20 * row["mean_isi_ms_se"] and "too long" in row["caveat"]
    assert row["mean_isi_ms_step_error"] == pytest.approx(error, rel=0.3)
