"""The tables of one run."""

from __future__ import annotations

import base64
import contextlib
import json
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from . import _matplotlib, _spike_trains, _xarray
from ._figure import Figure
from ._folder import Folder
from ._keywords import with_hints
from ._program import Error, InputError, call, flags, warn
from ._wording import Wording

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from typing_extensions import TypeVar

    # What plot returns: the axes that it is given, or else a Figure.
    Drawn = TypeVar("Drawn", default=Figure)

FORMATS = ("parquet", "arrow", "csv")
TEXT = ("point", "case", "model", "status", "caveat", "count_start", "file", "cell", "variable", "match_status")
METADATA = "metadata.json"
OWN_FILES = ".spikesweep-files"

Panels = Sequence[str | Sequence[str]] | None
Pair = Sequence[float] | None


def panel_flags(panels: Panels) -> list[str]:
    """Spell the panels of a trace, each a name or a list of names, as a flag for each. A lone name is one panel."""
    listed = [panels] if isinstance(panels, str) else panels or []
    return [word for names in listed for word in flags({"panel": names})]


def head_of(folder: Path) -> Path | None:
    """Return the first table of a folder of results."""
    return next(filter(Path.exists, (folder / f"{name}.{format}" for name in ("summary", "match") for format in FORMATS)), None)


def tables_in(folder: Path, suffix: str) -> list[str]:
    """Return the files that hold a folder's tables, and not those that the user keeps beside them."""
    names = [path.name for pattern in ("*" + suffix, METADATA) for path in folder.glob(pattern)]
    with contextlib.suppress(OSError):
        listed = (folder / OWN_FILES).read_text(encoding="utf-8")
        names = [name for name in names if json.dumps(name) in listed] or names
    return names


class Result:
    """The tables of a run, as DataFrames. It is a value: no later run changes it, and it can be pickled.

    >>> result.summary
    >>> result["isi_histogram"]
    >>> "psth" in result
    """

    def __init__(self, path: str | os.PathLike[str], scratch: Folder | None = None) -> None:
        head = head_of(Path(path))
        if head is None and scratch is None:
            raise InputError(f"{path} holds no results; give the out folder of a run")
        self._out = None if scratch else Path(path).absolute()
        self._folder = scratch or Folder(Path(path).resolve().name)
        self._head = head.name if head else "summary.parquet"
        if scratch is None:
            self._folder.take(Path(path), tables_in(Path(path), Path(self._head).suffix))

    @property
    def path(self) -> Path:
        """The folder that was given as `out`, which a later run may have changed; or else one that lasts as long as the Result."""
        return self._out or self._folder.path

    @property
    def tables(self) -> list[str]:
        """The names of the tables."""
        return sorted(path.stem for path in self._folder.path.glob("*" + Path(self._head).suffix))

    def __contains__(self, name: object) -> bool:
        return name in self.tables

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __getitem__(self, name: str) -> pd.DataFrame:
        import pandas as pd
        from pyarrow import csv

        if name not in self.tables:
            raise KeyError(f"there is no table {name!r}; there are {', '.join(self.tables) or 'none, after a dry run'}")
        path = self._folder.path / (name + Path(self._head).suffix)
        if path.suffix == ".csv":
            options = csv.ConvertOptions(column_types=dict.fromkeys(TEXT, "string"), null_values=[""], strings_can_be_null=True)
            return csv.read_csv(path, convert_options=options).to_pandas()
        return pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_feather(path)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each point or recorded cell; of a match, a row for each cell or one for the curve."""
        return self[Path(self._head).stem]

    @cached_property
    def _metadata(self) -> dict[str, str]:
        import pyarrow.ipc
        import pyarrow.parquet

        head = self._folder.path / self._head
        if head.suffix == ".csv":
            pairs = json.loads(head.with_name(METADATA).read_text(encoding="utf-8"))
        else:
            stored = pyarrow.parquet.read_metadata(head) if head.suffix == ".parquet" else pyarrow.ipc.open_file(head).schema
            pairs = {key.decode(): value.decode() for key, value in (stored.metadata or {}).items()}
        return {key.removeprefix("spikesweep."): value for key, value in pairs.items()}

    @property
    def _sweep(self) -> dict[str, Any]:
        import tomli

        return tomli.loads(self._metadata.get("sweep", ""))

    @property
    def _axes(self) -> list[str]:
        return [name for name in self._metadata.get("axes", "").split(",") if name]

    def to_xarray(self, table: str | None = None) -> xr.Dataset:
        """Return a table, by default the summary, with a dimension for each axis and for its own bins. Units are in `attrs`.

        >>> result.to_xarray()["cv"].sel(order=2)
        >>> result.to_xarray("isi_histogram")["fraction"].plot.line(x="low_ms")
        """
        try:
            import xarray  # noqa: F401
        except ImportError as error:
            raise InputError('this needs xarray; run pip install "spikesweep[xarray]"') from error
        name = table or Path(self._head).stem
        rows = self.summary if name == Path(self._head).stem else self[name]
        return _xarray.dataset(name, rows, self.summary, self._metadata, self._sweep)

    def spike_trains(self, *, neo: bool = False) -> list[Any]:
        """Return the kept spikes of each row of the summary, in ms: one whole train, or for trials a list with a train for each.

        They are arrays, or with `neo` Neo's trains. A steady state keeps as many intervals as `measure.keep_intervals` says.
        A cell with memory is measured on many short trains, so its whole one is simulated now; it is the same each time.

        >>> trains = spikesweep.run(sweep, set={"measure.keep_intervals": 1000}).spike_trains()
        """
        tables = {name: self[name] for name in ("summary", "intervals", "spikes", "psth") if name in self}
        return _spike_trains.trains_of(tables, self._axes, self._sweep, self._whole_trains, neo)

    def _whole_trains(self) -> Mapping[str, Any]:
        told = call("trains", [], [self._folder.path], wording=Wording({self._folder.path: "the result"}))
        return dict(told["trains"]["spikes_ms"])

    @with_hints
    def plot(
        self,
        *,
        kind: str | None = None,
        x: str | None = None,
        y: str | None = None,
        z: str | None = None,
        by: str | Sequence[str] | None = None,
        where: Mapping[str, Any] | None = None,
        log: str | None = None,
        x_range: Pair = None,
        y_range: Pair = None,
        panels: Panels = None,
        overlay: Result | str | os.PathLike[str] | Sequence[Result] | None = None,
        name: str | None = None,
        title: str | None = None,
        x_label: str | None = None,
        y_label: str | None = None,
        labels: Mapping[str, str] | None = None,
        size_mm: Pair = None,
        font_pt: float | None = None,
        note: bool | None = None,
        format: str = "png",
        ax: Drawn | None = None,
        out: str | os.PathLike[str] | None = None,
    ) -> Drawn:
        """Draw a plot. The keywords are the keys of a sweep's [[plot]]. With none it is the first of the result's own, and `name` picks another.

        It returns a Figure. Given matplotlib's axes as `ax`, one for each panel, it draws into those and returns them.
        `out` has no effect, and is kept for programs that pass it.

        >>> result.plot(x="rate_hz", y="cv", labels={"order": "Shape"}, size_mm=(89, 60), font_pt=8).save("cv.pdf")
        >>> result.plot(kind="isi_histogram", log="y", note=False, ax=plt.gca())
        """
        options = {key: value for key, value in locals().items() if key not in ("self", "panels", "overlay", "labels", "note", "format", "ax", "out")}
        if out is not None:
            warn("plot writes no file, so out has no effect; call save(path) on the figure that it returns")
        if ax is not None and (size_mm is not None or font_pt is not None):
            raise InputError("with ax, matplotlib sets the size and the font; leave out size_mm and font_pt")
        overlays = [] if overlay is None else [overlay] if isinstance(overlay, Result | str | os.PathLike) else overlay
        if not (kind or x or y or name or overlays):
            options["kind"] = self._kind_of_one_cell()
        words = [*flags(options | {"label": labels, "note": None if note is None else str(note).lower()}), *panel_flags(panels)]
        draw = partial(self._draw, words, [each if isinstance(each, Result) else Result(each) for each in overlays])
        if ax is None:
            return cast("Drawn", Figure(draw(format), format, draw))
        _matplotlib.draw(json.loads(draw("json")), ax)
        return ax

    def _kind_of_one_cell(self) -> str | None:
        """A single recorded row makes no curve, and has a figure of its own."""
        if self._metadata.get("sweep") or "summary" not in self or len(self.summary) > 1:
            return None
        return "fits" if "fits" in self else "response" if "psth" in self else "overview"

    def _draw(self, words: list[str], overlays: list[Result], format: str) -> bytes:
        folders = {each._folder.path: "the result" if each is self else "the overlay" for each in (*overlays, self)}
        with tempfile.TemporaryDirectory() as out:
            words = [*words, "--first", f"--out={out}", "--as-data" if format == "json" else f"--format={format}"]
            words += [f"--overlay={each._folder.path}" for each in overlays]
            events = call("plot", words, [self._folder.path], wording=Wording(folders, {"label": "labels"}, draws_one=True))
            if "files" not in events:
                raise InputError("the sweep has no plot of its own; give x and y, or a kind")
            return Path(events["files"]["paths"][0]).read_bytes()

    def __repr__(self) -> str:
        if not self.tables:
            return "<spikesweep.Result of a dry run, without tables>"
        place = f" from {self._out}" if self._out else ""
        return f"<spikesweep.Result of {len(self.summary)} rows{place}, with the tables {', '.join(self.tables)}>"

    def _repr_html_(self) -> str | None:
        if not self.tables:
            return None
        usual = ("rate_hz", "mean_isi_ms", "mean_isi_ms_se", "sd_isi_ms", "sd_isi_ms_se", "cv", "latency_ms", "count_mean", "caveat")
        names = [name for name in ("case", *self._axes, "status", *usual) if name in self.summary]
        shown = self.summary if "match" in self else self.summary[list(dict.fromkeys(names))].dropna(axis=1, how="all")
        html = str(shown.to_html(max_rows=12, index=False))
        with contextlib.suppress(Error):  # the table stands without it
            html += f'<img width="560" src="data:image/png;base64,{base64.b64encode(self.plot().data).decode()}">'
        return html
