"""The functions that simulate. Each is a command of the program."""

import copy
import json
import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ._figure import Figure
from ._folder import Folder
from ._keywords import with_hints
from ._program import InputError, call, flags, warn
from ._result import Panels, Result, head_of, panel_flags
from ._sweep import Sweep, overrides, sweep_file
from ._trains import write_data

Out = str | os.PathLike[str] | None
Settings = Mapping[str, Any] | None


def destination(out: Out, name: str) -> tuple[Path, Folder | None]:
    if out is not None:
        return Path(out), None
    scratch = Folder(name)
    return scratch.path, scratch


@with_hints
def run(
    sweep: Sweep, *, out: Out = None, set: Settings = None, workers: int | None = None, fresh: bool = False, progress: bool | None = None
) -> Result:
    """Run a sweep, which is a path or a dict. `set` overrides keys, as in {"params.tau_ms": 5}.

    The results and figures stay in `out`, and the same call resumes there after an interrupt.

    >>> result = spikesweep.run({"model": "gamma", "params": {"order": [1, 2, 4], "input_rate_hz": 100}})
    """
    folder, scratch = destination(out, "model")
    with sweep_file(sweep, folder) as (path, wording):
        options = {"out": folder, "workers": workers, "fresh": fresh, "no_default_plots": out is None}
        call("run", [*flags(options), *overrides(set)], [path], progress, wording)
        return Result(folder, scratch)


def last_sweep(folder: Path) -> str | None:
    """Return the text of the sweep that was last begun in a folder."""
    try:
        return str(json.loads((folder / "checkpoints" / "layout.json").read_text(encoding="utf-8"))["sweep"])
    except (OSError, ValueError, KeyError):
        return None


@with_hints
def load(path: str | os.PathLike[str], *, unfinished: bool = False) -> Result:
    """Open a folder of results. Of a run that is still going on, or was interrupted, it gives the rows that are finished.

    Where the tables of an earlier run are there too it gives those, unless `unfinished` is set.

    >>> result = spikesweep.load("results/fig3")
    """
    begun = last_sweep(Path(path))
    if begun is None or head_of(Path(path)) and not unfinished:
        result = Result(path)
        if begun not in (None, result._metadata.get("sweep")):
            warn(f"a later run in {path} is not finished, and these are the tables of the one before; for its rows give unfinished=True")
        return result
    scratch = Folder(Path(path).resolve().name)
    call("merge", flags({"finished_to": scratch.path}), [Path(path)])
    result, rows = Result(scratch.path, scratch), call("status", [], [Path(path)])["status"]["rows"]
    if len(result.summary) < rows:
        warn(f"the run in {path} is not finished; these are {len(result.summary)} of its {rows} rows")
    return result


@dataclass(frozen=True)
class Plan:
    """What a sweep will cost. `at_least` says that some point was too slow to be timed.

    >>> spikesweep.plan(sweep).rows
    """

    rows: int
    intervals: float
    cpu_seconds: float
    at_least: bool
    cores: int


@with_hints
def plan(sweep: Sweep, *, set: Settings = None) -> Plan:
    """Check a sweep, and predict its CPU time.

    >>> spikesweep.plan(sweep).cpu_seconds
    """
    with tempfile.TemporaryDirectory() as scratch, sweep_file(sweep, Path(scratch)) as (path, wording):
        told = call("plan", overrides(set), [path], wording=wording)["plan"]
    return Plan(told["rows"], told["intervals"], told["cpu_seconds"], told["at_least"], told["cores"])


def draw_trace(sweep: Sweep, words: list[str], format: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch, sweep_file(sweep, Path(scratch)) as (path, wording):
        told = call("trace", [*words, *flags({"format": format, "out": scratch})], [path], wording=wording)
        return Path(told["files"]["paths"][0]).read_bytes()


@with_hints
def trace(
    sweep: Sweep, *, where: Settings = None, ms: float | None = None, set: Settings = None, format: str = "png", panels: Panels = None
) -> Figure:
    """Draw the variables and spikes of a few points, without running the sweep. `panels` chooses the variables, and groups them.

    >>> spikesweep.trace({"model": "threshold", "params": {"tau_ms": 5, "drive_mv": -60}}, ms=200, panels=[["v", "threshold"]])
    """
    draw = partial(draw_trace, copy.deepcopy(sweep), [*flags({"where": where, "ms": ms}), *panel_flags(panels), *overrides(set)])
    return Figure(draw(format), format, draw)


@with_hints
def match(
    sweep: Sweep,
    points: Any,
    *,
    param: str | Sequence[str],
    to: str | Sequence[str] | None = None,
    each: bool = False,
    out: Out = None,
    set: Settings = None,
    workers: int | None = None,
    fresh: bool = False,
    progress: bool | None = None,
) -> Result:
    """Find up to six parameters, at which the sweep's cell has the statistics of some points: a Result, a DataFrame or a path.

    `to` names the columns to match, and is "sd_isi_ms" by default. With `each`, every point gets values of its own.

    >>> cell = {"model": "gamma", "params": {"order": 2, "input_rate_hz": 100}}
    >>> spikesweep.match(cell, cells, param=["order", "input_rate_hz"], to=["rate_hz", "cv"], each=True).summary
    """
    folder, kept = destination(out, "match")
    options = {"param": param, "to": to, "each": each, "workers": workers, "fresh": fresh, "out": folder, "no_plots": out is None}
    with tempfile.TemporaryDirectory() as scratch, sweep_file(sweep, Path(scratch)) as (path, wording):
        if isinstance(points, Result) or hasattr(points, "to_parquet"):
            table = points._folder.path if isinstance(points, Result) else write_data(points, Path(scratch), "points")
            wording.files = {**wording.files, table: "points"}
        elif isinstance(points, str | os.PathLike):
            table = Path(points)
        else:
            raise InputError(f"points: give a Result, a DataFrame or a path, and not a {type(points).__name__}")
        call("match", [*flags(options), *overrides(set)], [path, table], progress, wording)
    return Result(folder, kept)
