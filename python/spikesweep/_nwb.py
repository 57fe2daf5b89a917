"""Opens NWB files: the table of units, and those of trials and other intervals."""

from pathlib import Path
from typing import Any

from ._archive import Archive, Trains, Unread, plain
from ._program import InputError
from ._trains import made_unique

TIMES = "units.spike_times"


def read_nwb(path: Path) -> Archive:
    import h5py

    archive = Archive(times=TIMES, unit="s")
    with h5py.File(path) as file:
        if "units/spike_times" not in file:
            raise InputError(f"{path} has no units table with spike_times; sort its spikes first")
        for name, table in {"units": file["units"], **file.get("intervals", {})}.items():
            for column in table:
                if not (column.endswith("_index") and column.removesuffix("_index") in table):
                    archive.arrays[f"{name}.{column}"] = column_of(table, column)
        for group in ("acquisition", "processing", "analysis", "stimulus/presentation"):
            archive.arrays |= {f"{group}/{name}": Unread("no table of units or intervals") for name in file.get(group, ())}
    archive.arrays[TIMES].keys = {"id": made_unique([str(unit) for unit in archive.arrays.pop("units.id")])}
    return archive


def column_of(table: Any, name: str) -> Any:
    """A column that has an index is ragged: it has a list for each row."""
    column, index = table[name], table.get(f"{name}_index")
    is_simple = hasattr(column, "ndim") and column.ndim <= (2 if name == "obs_intervals" else 1) and f"{name}_index_index" not in table
    values = plain(column[()]) if is_simple else Unread("an array for each row")
    return values if index is None or isinstance(values, Unread) else Trains(values, index[()])
