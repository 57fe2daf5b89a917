"""The functions that measure recordings."""

import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ._api import Out, Settings, destination
from ._files import readable
from ._keywords import with_hints
from ._program import call, flags
from ._result import Result
from ._sweep import overrides
from ._trains import write_data, write_events
from ._wording import Wording

Names = str | Sequence[str] | None
Columns = str | int | Sequence[str | int] | None
# A time is a number in the data's unit, or text with its own, as "90s" is.
Time = str | float | None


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


def measure_recordings(command: str, keywords: dict[str, Any]) -> Result:
    """Run analyze or fit. The keywords that are not named here are flags."""
    options = dict(keywords)
    data, progress = options.pop("data"), options.pop("progress")
    folder, kept = destination(None if options["dry_run"] else options["out"], "recordings")
    words = [*overrides(options.pop("measure"), "measure."), *overrides(options.pop("trials", None), "trials.")]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        paths = inputs(data, scratch)
        no_plots = options["no_plots"] or options["out"] is None and not options["cell_plots"]
        words += flags(options | {"out": folder, "no_plots": no_plots, "align": alignment(options.get("align"), scratch)})
        files = {path: path.stem for path in scratch.iterdir() if path.is_file()}
        wording = Wording({**files, scratch: ""}, tables=("measure", "trials"))
        told = call(command, words, paths, progress, wording)
    if not options["quiet"]:
        print(wording(told["read"]["message"]), file=sys.stderr)
    return Result(folder, kept)


@with_hints
def analyze(
    data: Any,
    *,
    unit: str | None = None,
    sample_rate: float | None = None,
    intervals: bool = False,
    field: Names = None,
    time_column: str | int | None = None,
    cell_column: Columns = None,
    trial_column: Columns = None,
    by: Columns = None,
    ignore: Columns = None,
    layout: str | None = None,
    bin: Time = None,
    trains: str | None = None,
    trials_restart: bool = False,
    sort: bool = False,
    drop_repeats: bool = False,
    decimal_comma: bool = False,
    cells: Columns = None,
    label: Names = None,
    from_: Time = None,
    to: Time = None,
    max_isi: Time = None,
    window: str | Sequence[str | float] | None = None,
    align: Any = None,
    align_column: str | int | None = None,
    align_unit: str | None = None,
    missing_trials: str | None = None,
    edges: str | None = None,
    trials: Settings = None,
    measure: Settings = None,
    set: Settings = None,
    out: Out = None,
    format: str | None = None,
    no_plots: bool = False,
    cell_plots: bool = False,
    dry_run: bool = False,
    quiet: bool = False,
    progress: bool | None = None,
) -> Result:
    """Measure recorded trains: a path or several, an array, a dict or list of arrays, a DataFrame, or Neo's trains, Segment or Block.

    The keywords are the flags of the command. `measure` and `trials` take the keys of those tables of a sweep.
    With `window` it measures trials, and `align` may be an array of events, a DataFrame or Neo's Event.
    It prints how it read the data, and with `dry_run` stops there.

    >>> cells = spikesweep.analyze({"a": times, "b": 2 * times}, unit="s")
    >>> spikesweep.analyze(times, unit="s", align=[1, 3, 5, 7], window=("-100ms", "500ms"), trials={"bin_ms": 10}).plot()
    """
    return measure_recordings("analyze", locals())


@with_hints
def fit(
    data: Any,
    *,
    unit: str | None = None,
    sample_rate: float | None = None,
    intervals: bool = False,
    field: Names = None,
    time_column: str | int | None = None,
    cell_column: Columns = None,
    trial_column: Columns = None,
    by: Columns = None,
    ignore: Columns = None,
    layout: str | None = None,
    bin: Time = None,
    trains: str | None = None,
    trials_restart: bool = False,
    sort: bool = False,
    drop_repeats: bool = False,
    decimal_comma: bool = False,
    cells: Columns = None,
    label: Names = None,
    from_: Time = None,
    to: Time = None,
    max_isi: Time = None,
    measure: Settings = None,
    set: Settings = None,
    out: Out = None,
    format: str | None = None,
    no_plots: bool = False,
    cell_plots: bool = False,
    dry_run: bool = False,
    quiet: bool = False,
    progress: bool | None = None,
) -> Result:
    """Do as analyze does, and fit the built-in laws of intervals to each train.

    >>> fitted = spikesweep.fit(times, unit="s")
    >>> fitted["fits"]
    >>> fitted.plot(kind="fits")
    """
    return measure_recordings("fit", locals())
