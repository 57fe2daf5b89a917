"""Writes spike trains, and events, that are in memory."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ._archive import Archive, joined
from ._neo import TIMES, from_block, from_trains, in_ms, others_in
from ._program import InputError


def made_unique(names: list[str]) -> list[str]:
    return names if len(set(names)) == len(names) else [f"{name}_{i + 1}" for i, name in enumerate(names)]


def keyed(trains: Any) -> tuple[list[Any], dict[str, list[Any]]]:
    """Return one train or several, and the column that tells them apart: their names, or else their numbers."""
    import numpy as np

    if isinstance(trains, Mapping):
        return list(trains.values()), {"cell": made_unique([str(name) for name in trains])}
    if not isinstance(trains, Iterable):
        raise InputError(f"{trains!r} holds no spike times; give a path, an array, a dict or list of arrays, a DataFrame or Neo spike trains")
    trains = list(trains) if isinstance(trains, Iterator) else trains
    if np.ndim(next(iter(trains), 0)) == 0:
        return [trains], {"cell": [str(trains.name)]} if getattr(trains, "name", None) else {}
    names = [getattr(train, "name", None) for train in trains]
    if not any(names):
        return list(trains), {"element": list(range(1, len(names) + 1))}
    return list(trains), {"cell": made_unique([str(name or i + 1) for i, name in enumerate(names)])}


def from_memory(data: Any) -> Archive:
    import numpy as np

    if hasattr(data, "segments"):
        return from_block(data)
    is_segment = hasattr(data, "spiketrains")
    trains, keys = keyed(data.spiketrains if is_segment else data)
    with_units = [hasattr(train, "rescale") for train in trains]
    if any(with_units) and not all(with_units):
        raise InputError("some trains have units and some have none; give all of them units, or none")
    for train, name in zip(trains, next(iter(keys.values()), [""]), strict=True):
        try:
            values = np.asarray(in_ms(train) if any(with_units) else train)
            if values.dtype.kind not in "fiu" or values.size != max(values.shape, default=1) and values.size > 0:
                raise ValueError(f"it is of the type {values.dtype} and the shape {values.shape}")
        except ValueError as error:
            raise InputError(f"train {str(name)!r} is no vector of times: {error}") from error
    if not any(with_units):
        return Archive({TIMES: joined(trains, keys)}, times=TIMES)
    archive = from_trains(trains, keys)
    archive.arrays |= others_in([data] if is_segment and hasattr(data, "events") else [])
    return archive


def write_data(data: Any, folder: Path, name: str = "data") -> Path:
    """A DataFrame and a matrix go as they are, for the program to find their layout."""
    import numpy as np

    folder.mkdir(parents=True, exist_ok=True)
    if hasattr(data, "to_parquet"):
        data = data.reset_index(drop=not any(data.index.names))
        data.rename(columns=str).to_parquet(folder / f"{name}.parquet", index=False)
        return folder / f"{name}.parquet"
    if isinstance(data, np.ndarray) and data.ndim > 1 and not hasattr(data, "rescale"):
        np.save(folder / f"{name}.npy", data)
        return folder / f"{name}.npy"
    return from_memory(data).write(folder / f"{name}.npz", name)


def write_events(events: Any, folder: Path) -> Path:
    """Write a DataFrame with a row for each event, or their times. Neo's events keep their unit, labels and annotations."""
    import numpy as np
    import pandas as pd

    if hasattr(events, "rescale"):
        notes = {"label": events.labels} if np.size(getattr(events, "labels", ())) else {}
        events = pd.DataFrame({"time_ms": in_ms(events).ravel(), **notes, **getattr(events, "array_annotations", {})})
    elif not hasattr(events, "to_parquet"):
        try:
            events = pd.DataFrame({"time": np.asarray(events).astype(str).astype(float)})  # a float32 of 0.1 stays 0.1
        except ValueError as error:
            raise InputError(f"align is no vector of times ({error}); give one, a DataFrame, a path or the name of a column") from error
    return write_data(events, folder, "events")
