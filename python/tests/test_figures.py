"""Figures, of the program's and in matplotlib."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import spikesweep

pytestmark = pytest.mark.filterwarnings("ignore::spikesweep.SweepWarning")
GAMMA = {"model": "gamma", "intervals": 2000, "params": {"order": [1, 4], "input_rate_hz": [50, 100, 200]}}
TIMES = np.cumsum(np.random.default_rng(1).gamma(3, 10, 800))


def svg(result, **keywords):
    return result.plot(format="svg", **keywords).data.decode()


def test_nothing_is_drawn_unasked(tmp_path):
    def drawn(result):
        return [path.name for path in result.path.glob("*.png")]

    cells = spikesweep.fit(TIMES, unit="ms")
    matched = spikesweep.match(GAMMA, cells, param="order", to="cv", set={"params": {"order": 2, "input_rate_hz": 9}})
    assert drawn(spikesweep.run(GAMMA)) == drawn(cells) == drawn(matched) == []
    assert drawn(spikesweep.run(GAMMA | {"plot": [{"name": "mine"}]})) == ["mine.png"]
    assert drawn(spikesweep.run(GAMMA, out=tmp_path)) == ["mean_vs_sd.png"]
    assert "ΔAIC" in svg(cells) and "Serial correlation" in svg(cells, kind="overview") and "Model: " in svg(matched)


def test_trials_are_drawn_as_their_psth():
    result = spikesweep.run(spikesweep.example("response_onset"), set={"trials.count": 64})
    assert "Rate (spikes/s)" in svg(result, title="Mine") and "Trial" in svg(result, name="raster")
    assert "Potential (mV)" in svg(result, kind="trace", labels={"v": "Potential (mV)"})


def test_a_figure_is_saved_in_any_format(tmp_path):
    trace = spikesweep.trace({"model": "threshold", "params": {"tau_ms": 1, "drive_mv": -61}}, ms=50)
    for figure in (pickle.loads(pickle.dumps(spikesweep.run(GAMMA).plot())), trace):
        for name, start in {"a.pdf": b"%PDF", "a.SVG": b"<?xml", "a.png": b"\x89PNG"}.items():
            figure.save(tmp_path / name)
            assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(spikesweep.InputError, match="end the name in .png"):
        trace.save(tmp_path / "a.jpg")


def test_matplotlib_gets_the_same_curves():
    result = spikesweep.run(GAMMA)
    _, (ax, other) = plt.subplots(2)
    assert result.plot(x="rate_hz", y="cv", log="x", labels={"order": "Shape (events)"}, ax=ax) is ax
    markers = [line.get_xydata().tolist() for line in ax.lines if line.get_marker() != "None" and len(line.get_xdata())]
    assert markers == [rows[["rate_hz", "cv"]].values.tolist() for _, rows in result.summary.groupby("order")]
    bars = [np.ptp(bar[:, 1]) / 2 for each in ax.containers for bar in each.lines[2][1].get_segments()]
    assert bars == pytest.approx(result.summary.cv_se.tolist())
    assert [text.get_text() for text in ax.get_legend().texts] == ["Shape = 1 events", "Shape = 4 events", "theory"]
    assert (ax.get_xscale(), ax.get_xlabel(), len(ax.texts)) == ("log", "Rate (spikes/s)", 1)
    result.plot(kind="heatmap", x="order", y="input_rate_hz", z="cv", note=False, ax=other)
    assert not other.texts and len(other.figure.axes) == 3
    with pytest.raises(spikesweep.InputError, match=r"subplots\(2, 2\)"):
        spikesweep.analyze(TIMES, unit="ms").plot(ax=ax)


def test_slips_in_a_plot_name_their_keyword():
    result = spikesweep.run(GAMMA | {"plot": [{"name": "mine"}]})
    with pytest.warns(spikesweep.SweepWarning, match='no plot is named "mien".*mine'):
        result.plot(name="mien")
    with pytest.raises(spikesweep.InputError, match='^log: "true"'):
        result.plot(log=True)
    with pytest.raises(spikesweep.Error, match="^the plot was not drawn"):
        result.plot(where={"order": 9})


def test_an_empty_by_draws_all_rows_alike():
    plot = {"x": "rate_hz", "y": "cv"}
    assert "order = 4" in svg(spikesweep.run(GAMMA | {"plot": [plot]})).lower()
    assert "order = 4" not in svg(spikesweep.run(GAMMA | {"plot": [plot | {"by": []}]})).lower()


def test_out_is_still_accepted_and_said_to_do_nothing(tmp_path):
    result = spikesweep.run(GAMMA)
    with pytest.warns(spikesweep.SweepWarning, match="out has no effect"):
        assert result.plot(out=tmp_path).data == result.plot().data
    assert not list(tmp_path.iterdir())
