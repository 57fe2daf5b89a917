"""A folder of results, and a figure."""

from __future__ import annotations

import base64
import json
import os
import tempfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._program import InputError, call, flags

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

FORMATS = ("parquet", "arrow", "csv")
TEXT = ("point", "case", "model", "status", "caveat", "count_start", "file", "cell", "variable", "match_status")

Panels = Sequence[str | Sequence[str]] | None


def panel_flags(panels: Panels) -> list[str]:
    """Spell the panels of a trace, each a name or a list of names, as a flag for each. A lone name is one panel."""
    listed = [panels] if isinstance(panels, str) else panels or []
    return [word for names in listed for word in flags({"panel": names})]


class Figure:
    """A picture, which shows in a notebook."""

    def __init__(self, data: bytes, format: str = "png") -> None:
        self.data, self.format = data, format

    def save(self, path: str | os.PathLike[str]) -> None:
        if Path(path).suffix.lower() != "." + self.format:
            raise InputError(f"the figure is {self.format}; name the file so, or draw it with format=")
        Path(path).write_bytes(self.data)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        return (self.data, {"width": int.from_bytes(self.data[16:20], "big") // 2}) if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None


class Result:
    """The tables of a folder, as DataFrames: `result.summary`, `result["isi_histogram"]`."""

    def __init__(self, path: str | os.PathLike[str], scratch: tempfile.TemporaryDirectory[str] | None = None) -> None:
        self.path = Path(path).absolute()
        self._scratch = scratch  # which lasts as long as we do
        heads = [self.path / f"{name}.{format}" for name in ("summary", "match") for format in FORMATS]
        head = next(filter(Path.exists, heads), None)
        if head is None:
            raise InputError(f"{path} holds no results; give the out folder of a run that has finished")
        self._head = head

    @property
    def tables(self) -> list[str]:
        return sorted(path.stem for path in self.path.glob("*" + self._head.suffix))

    def __getitem__(self, name: str) -> pd.DataFrame:
        import pandas as pd
        from pyarrow import csv

        if name not in self.tables:
            raise KeyError(f"there is no table {name!r}; there are {', '.join(self.tables)}")
        path = self.path / (name + self._head.suffix)
        if path.suffix == ".csv":
            options = csv.ConvertOptions(column_types=dict.fromkeys(TEXT, "string"), null_values=[""], strings_can_be_null=True)
            return csv.read_csv(path, convert_options=options).to_pandas()
        return pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_feather(path)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each point or recorded cell; of a match, a row for each cell or one for the curve."""
        return self[self._head.stem]

    def _metadata(self, key: str) -> str:
        import pyarrow.ipc
        import pyarrow.parquet

        if self._head.suffix == ".csv":
            return str(json.loads((self.path / "metadata.json").read_text(encoding="utf-8")).get("spikesweep." + key, ""))
        pairs = (
            pyarrow.parquet.read_metadata(self._head).metadata
            if self._head.suffix == ".parquet"
            else pyarrow.ipc.open_file(self._head).schema.metadata
        )
        return str((pairs or {}).get(b"spikesweep." + key.encode(), b"").decode())

    def to_xarray(self) -> xr.Dataset:
        """Return the summary with a dimension for each axis. Zipped axes share the first one's, and sampled points have their own."""
        if self._metadata("sampled") == "true" and self._metadata("axes"):
            return self.summary.set_index("point").to_xarray()
        followers = {name for zipped in self._metadata("zipped").split(",") for name in zipped.split("+")[1:]}
        axes = [name for name in ("case", *self._metadata("axes").split(","), "replicate") if name in self.summary and name not in followers]
        axes = [name for name in axes if self.summary[name].nunique(dropna=False) > 1]
        if not axes or self.summary.duplicated(axes).any():
            return self.summary.set_index("point").to_xarray()
        return self.summary.set_index(axes).to_xarray()

    def plot(self, *, overlay: Result | str | os.PathLike[str] | None = None, format: str = "png", panels: Panels = None, **options: Any) -> Figure:
        """Draw a plot. The keywords are the keys of a sweep's [[plot]]; with none it is the first of the sweep's own."""
        with tempfile.TemporaryDirectory() as out:
            over = overlay.path if isinstance(overlay, Result) else overlay
            words = [*flags(options | {"overlay": over, "format": format, "out": out}), *panel_flags(panels)]
            events = call("plot", words, [self.path])
            if "files" not in events:
                raise InputError("the sweep has no plot of its own; give x and y, or a kind")
            return Figure(Path(events["files"]["paths"][0]).read_bytes(), format)

    def __repr__(self) -> str:
        return f"<spikesweep.Result of {len(self.summary)} rows in {self.path}, with the tables {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        usual = ("rate_hz", "mean_isi_ms", "mean_isi_ms_se", "sd_isi_ms", "sd_isi_ms_se", "cv", "latency_ms", "count_mean", "caveat")
        names = [name for name in ("case", *self._metadata("axes").split(","), "status", *usual) if name in self.summary]
        shown = self.summary if self._head.stem == "match" else self.summary[list(dict.fromkeys(names))].dropna(axis=1, how="all")
        figures = sorted(self.path.glob("*.png"), key=lambda path: (path.stem not in ("mean_vs_sd", "match", "psth"), path.name))
        images = (f'<img width="560" src="data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}">' for path in figures[:1])
        return str(shown.to_html(max_rows=12, index=False)) + "".join(images)
