"""Tests of the installed package."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import neo
import numpy as np
import pandas as pd
import pytest
import spikesweep

DATA = Path(__file__).parent / "data"
RECORDINGS = Path(__file__).parents[3] / "shared" / "recordings"
GAMMA = {"model": "gamma", "intervals": 5000, "params": {"order": np.arange(1, 4), "input_rate_hz": range(100, 300, 100)}}
pytestmark = pytest.mark.filterwarnings("ignore::spikesweep.SweepWarning")


def command(*words):
    return subprocess.run([sys.executable, "-m", "spikesweep", *map(str, words)], capture_output=True, text=True, check=False)


def test_a_dict_gives_the_numbers_of_the_command(tmp_path):
    (tmp_path / "s.toml").write_text("model = 'gamma'\nintervals = 5000\nparams = { order = [1, 2, 3], input_rate_hz = [100, 200] }")
    assert command("run", tmp_path / "s.toml", "--out", tmp_path / "out", "--format", "csv").returncode == 0
    ours, theirs = spikesweep.run(GAMMA), spikesweep.load(tmp_path / "out")
    for name in ("point", "mean_isi_ms", "fano_se"):
        assert ours.summary[name].tolist() == theirs.summary[name].tolist()
    assert ours["isi_histogram"]["count"].sum() == 30000
    assert dict(ours.to_xarray().sizes) == dict(theirs.to_xarray().sizes) == {"order": 3, "input_rate_hz": 2}
    assert ours.to_xarray()["theory_mean_isi_ms"].sel(order=3, input_rate_hz=200) == pytest.approx(15)
    assert "<img" in ours._repr_html_()
    assert ours.plot(x="rate_hz", y="cv", where={"order": [1, 2]}).data.startswith(b"\x89PNG")
    assert spikesweep.__version__ in command("--version").stdout


def test_zipped_and_sampled_axes():
    zipped = {
        "model": "gamma",
        "intervals": 100,
        "replicates": 2,
        "zip": [["order", "input_rate_hz"]],
        "params": {"order": [1, 2], "input_rate_hz": [50, 90]},
    }
    assert dict(spikesweep.run(zipped).to_xarray().sizes) == {"order": 2, "replicate": 2}


def test_a_dict_finds_its_stimulus_in_the_working_directory(tmp_path, monkeypatch):
    def driven_by(**samples):
        cell = {"state": {"v": 0}, "drift": {"v": "i - v / 20"}, "noise": {"v": 0.02}, "spike": "v >= 1", "reset": {"v": 0}}
        signals = {"i": {"sample_ms": 10, **samples}}
        sweep = {"model": "equations", "equations": {**cell, "signals": signals}, "trials": {"count": 64, "duration_ms": 40}}
        return spikesweep.run(sweep).summary.loc[0, "count_mean"]

    current = np.array([0, 0.3, 0.1, 0.2])
    monkeypatch.chdir(tmp_path)
    np.save("current.npy", current)
    assert driven_by(file="current.npy") == driven_by(file=Path("current.npy")) == driven_by(values=current) > 3


def test_a_mistake_names_its_key():
    for params, key in [({"ordr": 2}, "params.ordr"), ({"order": None}, "params.order"), ({"order": -1}, "params.order")]:
        with pytest.raises(spikesweep.InputError, match=key) as caught:
            spikesweep.run({"model": "gamma", "params": {"input_rate_hz": 5, **params}})
        assert key in caught.value.keys
    with pytest.raises(spikesweep.InputError, match="did you mean unit"):
        spikesweep.analyze([1, 2, 3], units="s")


def test_warnings_and_progress(capsys):
    with pytest.warns(spikesweep.SweepWarning, match="censored"):
        spikesweep.run(GAMMA, set={"params.max_isi_ms": 20, "plot": []}, progress=True)
    assert "%|" in capsys.readouterr().err


def test_an_interrupt_saves_and_the_same_call_resumes(tmp_path):
    sweep = {"model": "threshold", "intervals": 4e7, "params": {"tau_ms": 15, "drive_mv": -61}}
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        spikesweep.run(sweep, out=tmp_path, workers=1)
    assert list(tmp_path.glob("checkpoints/*.underway"))
    assert spikesweep.run(sweep, out=tmp_path).summary.equals(spikesweep.run(sweep).summary)


def test_trains_in_every_form():
    a, b = np.array([0.1, 0.3, 0.4, 0.7]), np.array([1.0, 1.5, 2.5, 3.0, 3.4])
    frame = pd.DataFrame({"cell": ["a"] * 4 + ["b"] * 5, "time_s": np.concatenate([a, b])})
    with_units = [neo.SpikeTrain(a, units="s", t_stop=9), neo.SpikeTrain(1000 * b, units="ms", t_stop=9000)]
    for data, unit in [({"a": a, "b": b}, "s"), ([a, b], "s"), (frame, None), (frame.set_index("cell"), None), (with_units, None)]:
        assert spikesweep.analyze(data, unit=unit, no_plots=True).summary["mean_isi_ms"].tolist() == pytest.approx([200, 600])
    assert spikesweep.analyze({"a": a, "silent": []}, unit="s", no_plots=True).summary["spikes"].tolist() == [4, 0]
    with pytest.raises(spikesweep.InputError, match="unit is not given"):
        spikesweep.analyze(a)


def test_cells_are_matched_and_run_again(tmp_path):
    rng = np.random.default_rng(2)
    cells = spikesweep.analyze({"a": np.cumsum(rng.gamma(4, 5, 4000)), "b": np.cumsum(rng.gamma(9, 4, 4000))}, unit="ms", no_plots=True)
    sweep = {"model": "gamma", "intervals": 10_000, "params": {"order": 2, "input_rate_hz": 100}}
    matched = spikesweep.match(sweep, cells, param=["order", "input_rate_hz"], to=["rate_hz", "cv"], each=True, out=tmp_path)
    found = matched.summary.set_index("case")
    assert (abs(found["order"] - pd.Series({"a": 4, "b": 9})) < 4 * found["order_se"]).all()
    again = spikesweep.run(tmp_path / "matched.toml").to_xarray()
    assert again["order"].sel(case="b") == found.loc["b", "order"]


def test_fit_match_plan_and_trace():
    times = np.cumsum(np.random.default_rng(1).gamma(4, 5, 2000))
    fits = spikesweep.fit(times, unit="ms", no_plots=True)["fits"].set_index("model")
    assert fits.loc["gamma", "order"] == pytest.approx(4, abs=0.5)
    sweep = {"model": "gamma", "params": {"order": 2}, "solve": {"param": "input_rate_hz", "rate_hz": 10}}
    points = pd.DataFrame({"mean_isi_ms": [9.0, 18, 36], "sd_isi_ms": [3.01, 5.98, 12]})
    assert spikesweep.match(sweep, points, param="order").summary["order"][0] == pytest.approx(9, abs=0.05)
    assert spikesweep.plan(GAMMA).rows == 6
    assert "<svg" in spikesweep.trace({"model": "threshold", "params": {"tau_ms": 1, "drive_mv": -61}}, format="svg")._repr_svg_()


@pytest.mark.parametrize(
    ("path", "options", "means"),
    [
        (DATA / "cells_v5.mat", ["--unit", "s"], [49.2207, 61.0184, 109.0227]),
        (DATA / "units_minimal.nwb", [], [49.2207, 61.0184, 109.0227]),
        (RECORDINGS / "A8604-211122.nwb", [], [98.6771, 231.6877, 192.6624]),
        (RECORDINGS / "08_spikes-1.mat", ["--unit", "s"], [30.9420, 39.9884]),
        (RECORDINGS / "d533101.cell_metrics.cellinfo.mat", ["--unit", "s", "--field", "cell_metrics.spikes.times"], [279.4013]),
    ],
)
def test_nwb_and_matlab(path, options, means, tmp_path):
    if not path.exists():
        pytest.skip(f"the public recording {path.name} is not here")
    done = command("analyze", path, *options, "--out", tmp_path, "--no-plots")
    assert done.returncode == 0, done.stderr
    summary = spikesweep.load(tmp_path).summary
    assert summary["mean_isi_ms"].tolist() == pytest.approx(means, abs=1e-4)
    assert summary["file"][0] == str(path)


def test_a_matlab_structure_may_need_its_field(tmp_path):
    import scipy.io

    scipy.io.savemat(tmp_path / "a.mat", {"cell": {"st": [1.0, 2, 4, 8], "freqs": [5, 10], "depth": 3}})
    with pytest.raises(spikesweep.InputError, match='field="cell.st"'):
        spikesweep.analyze(tmp_path / "a.mat", unit="s")
    assert spikesweep.analyze(tmp_path / "a.mat", unit="s", field="cell.st", no_plots=True).summary["spikes"][0] == 4
