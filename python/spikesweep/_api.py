"""The functions of the package. Each is a command of the program."""

import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, overload

from ._files import readable
from ._program import call, flags
from ._result import Figure, Panels, Result, panel_flags
from ._sweep import Sweep, overrides, sweep_file
from ._trains import write_data, write_events

Folder = str | os.PathLike[str] | None
Settings = Mapping[str, Any] | None
Names = str | Sequence[str] | None


def destination(out: Folder) -> tuple[Path, tempfile.TemporaryDirectory[str] | None]:
    if out is not None:
        return Path(out), None
    scratch = tempfile.TemporaryDirectory(prefix="spikesweep-")
    return Path(scratch.name), scratch


def run(
    sweep: Sweep, *, out: Folder = None, set: Settings = None, workers: int | None = None, fresh: bool = False, progress: bool | None = None
) -> Result:
    """Run a sweep, which is a path or a dict. `set` overrides keys, as in {"params.tau_ms": 5}.

    The results stay in `out`, and the same call resumes there after an interrupt. Without it they last as long as the Result.
    """
    folder, scratch = destination(out)
    call("run", [*flags({"out": folder, "workers": workers, "fresh": fresh}), *overrides(set)], [sweep_file(sweep, folder)], progress)
    return Result(folder, scratch)


def load(path: str | os.PathLike[str]) -> Result:
    """Open a folder of results."""
    return Result(path)


@dataclass(frozen=True)
class Plan:
    """What a sweep will cost. `at_least` says that some point was too slow to be timed."""

    rows: int
    intervals: float
    cpu_seconds: float
    at_least: bool
    cores: int


def plan(sweep: Sweep, *, set: Settings = None) -> Plan:
    """Check a sweep, and predict its CPU time."""
    with tempfile.TemporaryDirectory() as scratch:
        told = call("plan", overrides(set), [sweep_file(sweep, Path(scratch))])["plan"]
    return Plan(told["rows"], told["intervals"], told["cpu_seconds"], told["at_least"], told["cores"])


def trace(
    sweep: Sweep, *, where: Settings = None, ms: float | None = None, set: Settings = None, format: str = "png", panels: Panels = None
) -> Figure:
    """Draw the variables and spikes of a few points, without running the sweep.

    `panels` chooses the variables and groups them, as in [["v", "threshold"], ["w"]].
    """
    with tempfile.TemporaryDirectory() as scratch:
        words = [*flags({"where": where, "ms": ms, "format": format, "out": scratch}), *panel_flags(panels), *overrides(set)]
        return Figure(Path(call("trace", words, [sweep_file(sweep, Path(scratch))])["files"]["paths"][0]).read_bytes(), format)


def inputs(data: Any, scratch: Path) -> list[Path]:
    several = data if isinstance(data, list | tuple) and data else [data]
    paths = [Path(each) for each in several if isinstance(each, str | os.PathLike)]
    if len(paths) < len(several):
        return [write_data(data, scratch)]
    return [readable(path, scratch / str(i)) for i, path in enumerate(paths)]


def alignment(align: Any, scratch: Path) -> Any:
    """Write events that are in memory. A name, or a single time, stays as it is."""
    if isinstance(align, str | os.PathLike):
        return align if (found := readable(Path(align), scratch)) == Path(align) else found
    return align if align is None or isinstance(align, int | float) or getattr(align, "ndim", 1) == 0 else write_events(align, scratch)


def measure_recordings(command: str, data: Any, out: Folder, measure: Settings, options: dict[str, Any], progress: bool | None) -> Any:
    """Run analyze or fit, and return its Result; or for a dry run, how the data would be read."""
    folder, kept = destination(out)
    with tempfile.TemporaryDirectory() as scratch:
        words = [*overrides(measure, "measure."), *overrides(options.pop("trials", None), "trials.")]
        words += flags(options | {"out": folder, "align": alignment(options.get("align"), Path(scratch))})
        told = call(command, words, inputs(data, Path(scratch)), progress, stacklevel=4)
        account = told["read"]["message"].replace(scratch + os.sep, "")
    if options.get("dry_run"):
        return account
    if not options.get("quiet"):
        print(account, file=sys.stderr)
    return Result(folder, kept)


@overload
def analyze(data: Any, *, dry_run: Literal[True], **options: Any) -> str: ...
@overload
def analyze(
    data: Any, *, out: Folder = None, measure: Settings = None, field: Names = None, progress: bool | None = None, **options: Any
) -> Result: ...
def analyze(data: Any, *, out: Folder = None, measure: Settings = None, field: Names = None, progress: bool | None = None, **options: Any) -> Any:
    """Measure recorded trains: a path or several, an array, a dict or list of arrays, a DataFrame, or Neo's trains, Segment or Block.

    Other keywords are the command's flags, as in unit="s", sample_rate=30000, cells=[3, 7] or from_="90s".
    `measure` is as in a sweep, and `field` names the spike times in a file of arrays or sheets.
    For trials give window=("-100ms", "500ms"), perhaps with `align` and `by`, and keys of a sweep's trials as trials={"bin_ms": 10}.
    It prints how it read the data, unless quiet=True. With dry_run=True it only returns that text.
    """
    return measure_recordings("analyze", data, out, measure, options | {"field": field}, progress)


@overload
def fit(data: Any, *, dry_run: Literal[True], **options: Any) -> str: ...
@overload
def fit(data: Any, *, out: Folder = None, measure: Settings = None, field: Names = None, progress: bool | None = None, **options: Any) -> Result: ...
def fit(data: Any, *, out: Folder = None, measure: Settings = None, field: Names = None, progress: bool | None = None, **options: Any) -> Any:
    """Do as analyze does, and add the table "fits"."""
    return measure_recordings("fit", data, out, measure, options | {"field": field}, progress)


def match(
    sweep: Sweep,
    points: Any,
    *,
    param: str | Sequence[str],
    to: str | Sequence[str] | None = None,
    each: bool = False,
    out: Folder = None,
    set: Settings = None,
    workers: int | None = None,
    fresh: bool = False,
    progress: bool | None = None,
) -> Result:
    """Find up to six parameters, at which the sweep's cell has the statistics of some points: a Result, a DataFrame or a path.

    `to` names the columns to match, and is "sd_isi_ms" by default. With `each`, every point gets values of its own.
    """
    options = {"param": param, "to": to, "each": each, "workers": workers, "fresh": fresh}
    folder, kept = destination(out)
    with tempfile.TemporaryDirectory() as scratch:
        path = points.path if isinstance(points, Result) else write_data(points, Path(scratch)) if hasattr(points, "to_parquet") else Path(points)
        call("match", [*flags(options | {"out": folder}), *overrides(set)], [sweep_file(sweep, Path(scratch)), path], progress)
    return Result(folder, kept)
