"""Check the tables with the readers that users have, and the statistics against Elephant.

Usage: python scripts/check_readers.py PATH_TO_SPIKESWEEP
Needs scripts/requirements.txt, and Rscript.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import elephant.statistics
import neo
import numpy as np
import pandas as pd
import pyarrow.ipc
import pyarrow.parquet
import quantities as pq

from every_model import SWEEP, TABLES

ROOT = Path(__file__).resolve().parents[1]
SPIKESWEEP = Path(sys.argv[1]).resolve()
SEED = 2**53 + 1

# Writes each table as R has read it, with every digit, after checking the types.
R_ROUND_TRIP = """
for (path in commandArgs(TRUE)) {
  d <- read.csv(path, na.strings = "")
  stopifnot(is.character(d$point), all(sapply(d[grepl("_ms$", names(d))], function(x) is.numeric(x) || all(is.na(x)))))
  d[] <- lapply(d, function(x) if (is.double(x)) ifelse(is.na(x), NA, sprintf("%.17g", x)) else x)
  write.csv(d, paste0(path, ".r"), row.names = FALSE, na = "")
}
"""


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


def same_values(got: pd.DataFrame, want: pd.DataFrame, tolerance: float) -> None:
    assert list(got.columns) == list(want.columns)
    assert len(got) == len(want) > 0
    for name in want:
        if pd.api.types.is_numeric_dtype(want[name]):
            np.testing.assert_allclose(got[name].astype(float), want[name].astype(float), tolerance, err_msg=name)
        else:
            assert got[name].fillna("").tolist() == want[name].fillna("").tolist(), name


def check_formats(out: Path) -> None:
    for form in ("parquet", "arrow", "csv"):
        run(SPIKESWEEP, "run", SWEEP, "--out", out, "--format", form, "--set", f"seed={SEED}", "--quiet")
    run("Rscript", "-e", R_ROUND_TRIP, *(out / f"{name}.csv" for name in TABLES))
    for name in TABLES:
        want = pd.read_parquet(out / f"{name}.parquet")
        arrow, parquet = pyarrow.ipc.open_file(out / f"{name}.arrow").read_all(), pyarrow.parquet.read_table(out / f"{name}.parquet")
        arrow.validate(full=True)
        assert arrow.equals(parquet), name
        assert {int(table.schema.metadata[b"spikesweep.seed"]) for table in (arrow, parquet)} == {SEED}
        pd.testing.assert_frame_equal(pd.read_feather(out / f"{name}.arrow"), want, check_exact=True)
        same_values(pd.read_csv(out / f"{name}.csv"), want, 0)
        # R's parser can be off in the last bit.
        same_values(pd.read_csv(out / f"{name}.csv.r"), want, 1e-15)

    summary = pd.read_parquet(out / "summary.parquet").set_index("point")
    counted = pd.read_parquet(out / "isi_histogram.parquet").groupby("point")["count"].sum()
    assert (summary.intervals[counted.index] == counted).all()
    nulls = pyarrow.parquet.read_table(out / "summary.parquet")["mean_isi_ms"].null_count
    without_intervals = summary.case[summary.mean_isi_ms.isna()].tolist()
    assert without_intervals == ["silent", "trials", "frozen"]
    assert nulls == len(without_intervals)


def check_examples(out: Path) -> None:
    for form in ("parquet", "csv"):
        run(SPIKESWEEP, "run", ROOT / "configs" / "geisler1966_fig3.toml", "--out", out, "--format", form, "--set", "intervals=1000", "--quiet")
    run(sys.executable, ROOT / "scripts" / "mean_vs_sd.py", out, out / "pandas.png")
    run("Rscript", ROOT / "scripts" / "mean_vs_sd.R", out, out / "r.pdf")
    assert min((out / name).stat().st_size for name in ("pandas.png", "r.pdf")) > 4000


def check_recordings(out: Path, simulated: Path) -> None:
    """Read files that numpy and pandas wrote, and hold the statistics against Elephant's."""
    out.mkdir()
    rng = np.random.default_rng(1)
    for shape, n in ((0.7, 50), (4.0, 5000)):
        times = np.cumsum(rng.gamma(shape, 0.02 / shape, n))
        frame = pd.DataFrame({"cell": pd.Categorical(["a"] * n), "time_s": times})
        np.save(out / "a.npy", times)
        np.savetxt(out / "b.txt", times, header="time_s")
        frame.to_parquet(out / "c.parquet", compression="zstd")
        frame.to_csv(out / "d.csv", sep=";", decimal=",", encoding="utf-16")
        files = [out / name for name in ("a.npy", "b.txt", "c.parquet", "d.csv")]
        run(SPIKESWEEP, "analyze", *files, "--unit", "s", "--out", out / "found", "--no-plots", "--quiet")
        found, isi = pd.read_parquet(out / "found" / "summary.parquet"), 1000 * np.diff(times)
        assert len(found) == len(files)
        for name, want in {
            "cv": elephant.statistics.cv(isi) * np.sqrt(len(isi) / (len(isi) - 1)),  # Elephant divides by n
            "cv2": elephant.statistics.cv2(isi),
            "lv": elephant.statistics.lv(isi),
            "q25_isi_ms": np.quantile(isi, 0.25),
        }.items():
            np.testing.assert_allclose(found[name], want, 1e-8, err_msg=name)
    pd.DataFrame({"row": [1, 2], "spike_times": [times, times]}).to_parquet(out / "lists.parquet")
    refusal = subprocess.run([SPIKESWEEP, "analyze", out / "lists.parquet", "--unit", "s"], capture_output=True, text=True, check=False)
    assert 'df.explode("spike_times")' in refusal.stderr
    both = pd.concat([pd.read_parquet(simulated / "summary.parquet"), found])
    assert both.point.is_unique
    assert both.cv.dtype == float
    assert both.cv.notna().all()


def check_trials(out: Path) -> None:
    """Hold the PSTH and the counts of recorded trials against Elephant's. On a clock of 10 kHz, a spike in 50 lies on the edge of a bin."""
    out.mkdir()
    rng = np.random.default_rng(2)
    events = pd.DataFrame({"onset": 10_000 * np.arange(1, 201) + rng.integers(0, 999, 200), "side": rng.choice(["left", "right"], 200)})
    events.to_csv(out / "events.csv", index=False)
    for edges, shift in (("start", 0), ("end", 0.3)):  # Elephant's bins hold their start, so ours may hold their end only between ticks
        cells = {hz: np.sort(rng.choice(2_100_000, int(210 * hz), replace=False)) + shift for hz in (0.5, 40)}
        pd.concat(pd.DataFrame({"cell": hz, "time": ticks}) for hz, ticks in cells.items()).to_csv(out / "spikes.csv", index=False)
        flags = ["--sample-rate", "10000", "--window=-100ms,500ms", "--by", "side", "--set", "trials.bin_ms=5", "--no-plots", "--quiet"]
        run(SPIKESWEEP, "analyze", out / "spikes.csv", "--align", out / "events.csv", "--edges", edges, "--out", out / edges, *flags)
        summary, psth = (pd.read_parquet(out / edges / f"{name}.parquet") for name in ("summary", "psth"))
        assert len(summary) == 4
        for row in summary.itertuples():
            about = [(cells[float(row.cell)] - onset) / 10 for onset in events.onset[events.side == row.side]]
            whole, late = (
                [neo.SpikeTrain(ms[(ms >= start) & (ms < 500)], units="ms", t_start=start, t_stop=500) for ms in about] for start in (-100, 0)
            )
            rates = elephant.statistics.time_histogram(whole, 5 * pq.ms, output="rate").rescale("Hz").magnitude.ravel()
            np.testing.assert_allclose(psth.rate_hz[psth.point == row.point], rates, 1e-12)
            assert row.trials == len(late)
            np.testing.assert_allclose(
                row.rate_hz, np.mean([elephant.statistics.mean_firing_rate(t).rescale("Hz") if len(t) else 0 for t in late]), 1e-12
            )
            np.testing.assert_allclose(row.fano, elephant.statistics.fanofactor(late) * len(late) / (len(late) - 1), 1e-12)
            np.testing.assert_allclose(row.latency_ms, np.mean([float(t[0]) for t in late if len(t)]), 1e-9)


with tempfile.TemporaryDirectory() as folder:
    check_formats(Path(folder) / "formats")
    check_examples(Path(folder) / "fig3")
    check_recordings(Path(folder) / "recordings", Path(folder) / "fig3")
    check_trials(Path(folder) / "trials")
print("readers: 4 passed, 0 failed")
