"""Tests of the files and objects that only the package opens. The numbers in data/ are made up."""

import re
import struct
from pathlib import Path

import h5py
import neo
import numpy as np
import openpyxl
import pandas as pd
import pytest
import quantities as pq
import scipy.io
import spikesweep
from test_package import command

DATA = Path(__file__).parent / "data"
A, B = "40 49.89", "20 111.26"
pytestmark = pytest.mark.filterwarnings("ignore::spikesweep.SweepWarning")


def analyze(data, **options):
    return spikesweep.analyze(data, no_plots=True, quiet=True, **options)


def spell(summary):
    return "; ".join(f"{row.case} {row.spikes} {row.mean_isi_ms:.2f}" for row in summary.itertuples())


@pytest.mark.parametrize(
    ("line", "hint", "want"),
    [
        ("obs_intervals.nwb", "", "0 385 48.67"),
        ("spike2_wavemark.mat --unit s --field rec_Ch3.times", "", f"1 {A}; 2 {B}"),
        ("times_and_clusters.mat --unit s", "--field sp.st", f"1 {A}; 2 {B}"),
        ("times_and_clusters.mat --unit s --field sp.st --cell-column sp.clu", "", f"1 {A}; 2 {B}"),
        ("cells_by_trials.mat --unit s", "--trial-column column", "1 60 19.25; 2 60 104.35"),
        ("in_ms.nwb", "--unit ms", "0 40 51.85; 1 30 91.27"),
        ("in_ms.nwb --unit ms --label good", "", "0 40 51.85"),
        ("spikes_and_events.mat --unit s", "", "spike_times 60 51.26"),
        ("raster.mat --unit ms", "--layout raster --bin 1ms", "raster 113 21.42"),
        ("raster_sparse.mat --unit ms", "--layout raster --bin 1ms", "raster 113 21.42"),
        ("nested_cells.mat --unit s", "--trial-column inner", "1 60 19.25; 2 60 104.35"),
        ("wave_clus.mat --unit ms", "", f"1 {A}; 2 {B}"),
        ("padded_matrix.mat --unit s", "", f"1 {A}; 2 {B}"),
        ("two_units.json --unit s", "", f"unit1 {A}; unit2 {B}"),
        ("two_units.xlsx --unit s", "", f"unit1 {A}; unit2 {B}"),
        ("unsorted.nwb", "--sort", f"0 40 49.83; 1 {B}"),
    ],
)
def test_files_as_labs_keep_them(line, hint, want, tmp_path):
    name, *flags = line.split()
    words = ["analyze", DATA / name, *flags, "--out", tmp_path, "--no-plots"]
    if hint:
        assert hint in command(*words, "--dry-run").stderr
    done = command(*words, *hint.split())
    assert done.returncode == 0, done.stderr
    assert spell(spikesweep.load(tmp_path).summary) == want


def test_the_rate_is_of_the_time_observed():
    row = analyze(DATA / "obs_intervals.nwb").summary.iloc[0]
    assert (row.rate_hz, row.observed_ms, row.count_windows, row.count_mean) == pytest.approx((19.25, 20_000, 20, 19.25))
    with pytest.warns(spikesweep.SweepWarning, match="10 Hz in the time observed, but 1 over its mean interval is 20 Hz"):
        analyze(neo.SpikeTrain(np.arange(100) / 20, units="s", t_stop=10))


def test_a_matlab_file_is_read_beside_what_only_matlab_can(tmp_path, capsys):
    units = np.array([([1.0, 2, 4], "a", 30), ([], "b", 60), ([3.0, 8], "c", 90)], [("times", object), ("name", object), ("depth", object)])
    scipy.io.savemat(tmp_path / "a.mat", {"units": units, "waves": np.zeros((3, 4, 5)), "z": 1j})
    # A variable of the class "function", whose content is that of z.
    data = (tmp_path / "a.mat").read_bytes()
    scipy.io.savemat(tmp_path / "z.mat", {"z": 1j})
    content = (tmp_path / "z.mat").read_bytes()[128:]
    head = struct.pack("<IIII", 6, 8, 16, 0) + struct.pack("<IIii", 5, 8, 1, 1) + struct.pack("<HH4s", 1, 1, b"f")
    (tmp_path / "a.mat").write_bytes(data + struct.pack("<II", 14, len(head) + len(content)) + head + content)
    assert spell(analyze(tmp_path / "a.mat", unit="ms", cell_column="name").summary) == "a 3 1.50; b 0 nan; c 2 5.00"
    assert spikesweep.analyze(tmp_path / "a.mat", unit="ms", dry_run=True).tables == []
    account = capsys.readouterr().err
    assert {"times", "name", "depth", "waves", "z", "f"} <= set(re.findall(r'"(\w+)"', account))


def test_matlab_7_3(tmp_path):
    def add(group, name, values, kind):
        group[name] = values
        group[name].attrs["MATLAB_class"] = np.bytes_(kind)
        return group[name]

    with h5py.File(tmp_path / "a.mat", "w") as file:
        trains = [[add(file, f"#refs#/{i}{j}", [[1.0, 2 + i, 10 + 10 * j]], "double").ref for i in range(2)] for j in range(3)]
        add(file, "spikes", np.array(trains, h5py.ref_dtype), "cell")  # of 2 rows and 3 columns
        add(file, "side", [[5.0], [7], [5]], "double")
        add(file, "title", [[104], [105]], "char")
        add(file, "label", [[3707764736, 2, 1, 1, 1, 1]], "string")
    summary = analyze(tmp_path / "a.mat", unit="ms", trial_column="column", by="side").summary
    assert spell(summary) == "1/5 6 9.50; 1/7 3 9.50; 2/5 6 9.50; 2/7 3 9.50"
    assert summary.q25_isi_ms.tolist() == pytest.approx([1, 5.25, 2, 5.75])


def test_the_trials_of_an_nwb_file(tmp_path):
    with h5py.File(tmp_path / "a.nwb", "w") as file:
        for name, values in {"id": [4], "spike_times": [0.95, 1.1, 3.2, 3.3, 5.1], "spike_times_index": [5]}.items():
            file[f"units/{name}"] = values
        for name, values in {"start_time": [1.0, 2, 3, 4, 5], "stop_time": [1.5, 2.5, 3.5, 4.5, 5.5], "side": [b"l", b"l", b"r", b"r", b"r"]}.items():
            file[f"intervals/trials/{name}"] = values
        file["intervals/invalid_times/start_time"], file["intervals/invalid_times/stop_time"] = [5.2], [9.0]
    summary = analyze(tmp_path / "a.nwb", align="start_time", window=("-100ms", "500ms"), by="side").summary
    assert summary[["side", "trials", "spikes", "count_mean"]].values.tolist() == [["l", 2, 2, 0.5], ["r", 2, 2, 1]]


def test_events_in_every_form():
    spikes, events = np.array([0.95, 1.1, 3.2, 3.3]), np.array([1.0, 2, 3])
    for align in (events, list(events), events * 1000 * pq.ms, neo.Event(events * pq.s), pd.DataFrame({"onset_s": events})):
        found = analyze(spikes, unit="s", align=align, window=(-0.1 * pq.s, 0.5 * pq.s), trials={"bin_ms": 100, "windows_ms": {"late": [150, 400]}})
        assert found["spikes"][["trial", "time_ms"]].values.tolist() == [[0, -50], [0, 100], [2, 200], [2, 300]]
        assert found.summary.rate_hz_late[0] == pytest.approx(2 / 3 / 0.25)
    with pytest.raises(spikesweep.InputError, match="unit of the events is not given"):
        analyze(spikes * pq.s, align=events, window="0s,1s")


def test_a_block_has_a_trial_in_each_segment():
    block = neo.Block()
    for start, side in [(0, "l"), (10, "r"), (20, "l")]:
        block.segments.append(neo.Segment(side=side))
        for name, times in [("a", [0.1, 0.3]), ("b", [0.5] if start else [])]:
            block.segments[-1].spiketrains.append(neo.SpikeTrain(start + np.array(times), units="s", t_start=start, t_stop=start + 1, name=name))
    with pytest.raises(spikesweep.InputError, match='by="side"'):
        analyze(block)
    assert analyze(block, ignore="side").summary.rate_hz.tolist() == pytest.approx([2, 2 / 3])
    summary = analyze(block, by="side", align="t_start", window="0s,1s").summary
    assert summary[["case", "trials", "count_mean"]].values.tolist() == [["a/l", 2, 2], ["a/r", 1, 2], ["b/l", 2, 0.5], ["b/r", 1, 1]]


def test_a_cell_that_only_some_segments_have():
    block = neo.Block()
    for cells in [{7: [0.1], 3: [0.1, 0.2, 0.3]}, {3: [0.4, 0.5, 0.6]}]:
        block.segments.append(neo.Segment())
        for times in cells.values():
            block.segments[-1].spiketrains.append(neo.SpikeTrain(times, units="s", t_stop=1))
    with pytest.raises(spikesweep.InputError, match="give each train its cell's name"):
        analyze(block, window="0s,1s")
    for train, cell in zip([train for segment in block.segments for train in segment.spiketrains], [7, 3, 3], strict=True):
        train.annotate(unit_id=cell)
    assert analyze(block, window="0s,1s").summary[["case", "trials", "rate_hz"]].values.tolist() == [["3", 2, 3], ["7", 1, 1]]


def test_a_workbook_of_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the rig"])
    for name, rows in {"day 1": [["a", "b"], [1, 2], [3, 7], [6, "#N/A"]], "day 2": [["cell", "time"], [7, 1], [7, 5]]}.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(spikesweep.InputError, match=re.escape('field=["day 1", "day 2"]')):
        analyze(tmp_path / "a.xlsx", unit="ms")
    assert spell(analyze(tmp_path / "a.xlsx", unit="ms", field=["day 1", "day 2"]).summary) == "day 1/a 3 2.50; day 1/b 2 5.00; day 2/7 2 4.00"
