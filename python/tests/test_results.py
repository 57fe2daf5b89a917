"""A Result as a value, and what it turns into."""

import gc
import multiprocessing
import pickle
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest
import spikesweep

pytestmark = pytest.mark.filterwarnings("ignore::spikesweep.SweepWarning")
LEAKY = {"state": {"v": 0}, "drift": {"v": "mu - v / 20"}, "noise": {"v": 0.05}, "spike": "v >= 1", "reset": {"v": 0}}
TRIALS = {"model": "equations", "equations": LEAKY, "params": {"mu": [0.02, 0.1], "warmup_ms": 0}, "trials": {"count": 64, "duration_ms": 60}}


def gamma(order, **more):
    return {"model": "gamma", "intervals": 2000, "params": {"order": order, "input_rate_hz": 100}, **more}


def test_no_later_run_changes_a_result(tmp_path):
    results = [spikesweep.run(gamma(order), out=tmp_path) for order in (1, 4, 16)]
    loaded = spikesweep.load(tmp_path)
    spikesweep.run(gamma(2), out=tmp_path)
    assert [each.summary.theory_mean_isi_ms[0] for each in (*results, loaded)] == pytest.approx([10, 40, 160, 160])
    assert results[0].plot().data != results[1].plot().data
    assert results[0].path == tmp_path


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_result_crosses_a_process(start):
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        theirs = pool.submit(spikesweep.run, gamma([1, 4])).result()
    ours = spikesweep.run(gamma([1, 4]))
    pickled, folder = pickle.dumps(ours), ours.path
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        del ours
        gc.collect()
    assert not folder.exists() and not said
    again = pickle.loads(pickled)
    assert again["isi_histogram"].equals(theirs["isi_histogram"]) and again.plot().data == theirs.plot().data
    assert "summary" in again and "psth" not in again and list(again) == again.tables


def test_the_program_saves_and_stops_when_python_is_killed(tmp_path):
    sweep = {"model": "threshold", "params": {"tau_ms": 15, "drive_mv": -61}, "case": [{"name": "a"}, {"name": "b", "intervals": 1e11}]}
    with subprocess.Popen([sys.executable, "-c", f"import spikesweep; spikesweep.run({sweep}, out={str(tmp_path)!r}, workers=1)"]) as python:
        while not (tmp_path / "checkpoints" / "layout.json").exists() or spikesweep.status(tmp_path).rows_done == 0:
            assert python.poll() is None
            time.sleep(0.1)
        with pytest.raises(spikesweep.InputError, match="another run is using"):
            spikesweep.run(gamma(1), out=tmp_path)
        python.send_signal(signal.SIGKILL)
    for _ in range(300):
        if not spikesweep.status(tmp_path).running:
            break
        time.sleep(0.1)
    assert spikesweep.status(tmp_path).missing == [0]
    assert list(tmp_path.glob("checkpoints/*.underway"))
    with pytest.warns(spikesweep.SweepWarning, match="1 of its 2 rows"):
        assert spikesweep.load(tmp_path).summary.case.tolist() == ["a"]


def test_any_table_to_xarray():
    sweep = gamma([1, 4], measure={"spectrum": True}, figures={"labels": {"order": "Shape (events)"}})
    result = spikesweep.run(sweep, set={"params.input_rate_hz": [100]})
    summary = result.to_xarray()
    assert dict(summary.sizes) == {"order": 2, "input_rate_hz": 1}
    assert [summary[name].attrs.get("units") for name in ("order", "input_rate_hz", "sd_isi_ms_se", "cv")] == ["events", "Hz", "ms", None]
    histogram = result.to_xarray("isi_histogram")
    assert histogram["count"].sum("low_ms", skipna=False).values.tolist() == [[2000], [2000]]
    assert (histogram.fraction * (histogram.low_ms + 0.5)).sum("low_ms").values == pytest.approx(summary.mean_isi_ms.values, abs=0.05)
    assert result.to_xarray("spectrum").power.dims == ("order", "input_rate_hz", "frequency_hz")


def test_every_table_keeps_its_values_in_xarray():
    steady = {"keep_intervals": 100, "state": ["v"], "trace_ms": 50, "lock_hz": 10, "against": "v", "fano_windows_ms": [10, 100]}
    trains = {name: np.cumsum(np.random.default_rng(1).gamma(3, mean, 500)) for name, mean in {"a": 3, "b": 9, "c": 20}.items()}
    fitted = spikesweep.fit(trains, unit="ms")
    for result in [
        spikesweep.run({"model": "equations", "equations": LEAKY, "intervals": 3000, "params": {"mu": [0.06, 0.1]}, "measure": steady}),
        spikesweep.run(TRIALS, set={"measure.state": ["v"]}),
        fitted,
        spikesweep.match(gamma(2), fitted, param=["order", "input_rate_hz"], to=["rate_hz", "cv"], each=True),
    ]:
        for name in result:
            table, found = result[name], result.to_xarray(name)
            numbers = [column for column in table.select_dtypes("number") if column in found.data_vars]
            assert [float(found[column].sum()) for column in numbers] == pytest.approx(table[numbers].sum().tolist()) and numbers, name


def test_kept_spikes_are_whole_trains():
    renewal = spikesweep.run(gamma(2, measure={"keep_intervals": 1000}))
    assert np.diff(renewal.spike_trains()[0]) == pytest.approx(renewal["intervals"].isi_ms)
    sweep = {"model": "equations", "equations": LEAKY, "intervals": 4000, "params": {"mu": [0.06, 0.1]}, "measure": {"keep_intervals": 1000}}
    result = spikesweep.run(sweep)
    for train, row in zip(result.spike_trains(neo=True), result.summary.itertuples(), strict=True):
        assert len(train) == 1001 and train.annotations["mu"] == row.mu
        assert float(train.t_stop.rescale("s")) == pytest.approx(row.mean_isi_ms, abs=4.5 * row.sd_isi_ms / 1000**0.5)
    with pytest.raises(spikesweep.InputError, match="keep_intervals"):
        spikesweep.run(gamma(1)).spike_trains()


def test_empty_trials_have_trains_too():
    result = spikesweep.run(TRIALS, set={"trials.keep": 64})
    quiet, lively = result.spike_trains()
    assert [np.mean([len(train) for train in trials]) for trials in (quiet, lively)] == pytest.approx(result.summary.count_mean.tolist())
    assert len(quiet) == 64 and len(spikesweep.run(TRIALS).spike_trains(neo=True)[0]) == 50
    spikes = pd.DataFrame({"trial": [1, 2, 3], "side": [0, 90, 90], "time_ms": [1, 2, np.nan]})
    recorded = spikesweep.analyze(spikes, window=(0, 10), by="side")
    assert [[train.tolist() for train in trials] for trials in recorded.spike_trains()] == [[[1]], [[2], []]]
    assert recorded.to_xarray().count_mean.sel(side=90) == 0.5
