"""Takes Neo's blocks, segments and trains, and has Neo open the files of vendors."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ._archive import Archive, Trains, Unread, joined, plain
from ._program import InputError

# Neo's class for each suffix.
READERS = {".nex": "NeuroExplorerIO", ".plx": "PlexonIO", ".smr": "Spike2IO", ".nev": "BlackrockIO"}
TIMES = "trains.times"
CELL_NOTES = ("unit_id", "unit", "cluster_id", "cell_id", "cell", "id")
# What Neo itself notes of where a thing stands.
BOOKKEEPING = {"seg_index", "block_index", "file_origin", "nix_name", "neo_name"}


def read_vendor(path: Path) -> Archive:
    import neo.io

    block = getattr(neo.io, READERS[path.suffix.lower()])(str(path)).read_block(lazy=True)  # which leaves the signals on disk
    return from_block(block)


def loaded(thing: Any) -> Any:
    return thing.load() if hasattr(thing, "load") else thing


def in_ms(quantity: Any) -> Any:
    return quantity.rescale("ms").magnitude


def from_trains(trains: Sequence[Any], keys: Mapping[str, Sequence[Any]], notes: Sequence[Mapping[str, Any]] = ()) -> Archive:
    """Take trains that carry their unit. `notes` has more annotations for each."""
    import numpy as np

    arrays: dict[str, Any] = {TIMES: joined([in_ms(train) for train in trains], keys)}
    if all(hasattr(train, "t_stop") for train in trains):
        spans = np.array([[in_ms(train.t_start), in_ms(train.t_stop)] for train in trains])
        arrays["trains.obs_intervals"] = Trains(spans, np.arange(len(trains)) + 1)
    annotations = [{**(notes[i] if notes else {}), **getattr(train, "annotations", {})} for i, train in enumerate(trains)]
    for name in dict.fromkeys(name for each in annotations for name in each if name not in BOOKKEEPING):
        arrays.setdefault(f"trains.{name}", annotation_column([each.get(name) for each in annotations]))
    of_spikes = [getattr(train, "array_annotations", {}) for train in trains]
    for name in dict.fromkeys(name for each in of_spikes for name in each):
        parts = [each.get(name, np.full(len(train), np.nan)) for each, train in zip(of_spikes, trains, strict=True)]
        values = plain(np.concatenate([np.asarray(part) for part in parts]))
        arrays.setdefault(f"trains.{name}", values if isinstance(values, Unread) else Trains(values, arrays[TIMES].ends))
    if any(getattr(train, "waveforms", None) is not None for train in trains):
        arrays["trains.waveforms"] = Unread("an array for each spike")
    return Archive(arrays, times=TIMES, unit="ms", unit_is_certain=True)


def annotation_column(values: Sequence[Any]) -> Any:
    """None is a blank. A time is in ms, as the spikes are."""
    import numpy as np

    def simple(value: Any) -> Any:
        is_time = hasattr(value, "simplified") and value.simplified.dimensionality.string == "s"
        return np.asarray(in_ms(value) if is_time else value).item()

    if any(isinstance(value, list | tuple | dict) or np.ndim(value) for value in values):
        return Unread("not a single value for each train")
    simples = [simple(value) for value in values]
    if all(value is None or isinstance(value, int | float) for value in simples):
        return np.array(simples, float)
    return plain(np.array(["" if value is None else str(value) for value in simples]))


def own_name(train: Any, groups: Mapping[int, str]) -> str:
    """Return what says which cell a train is of, or "" if only its place does."""
    noted = [str(train.annotations[key]) for key in CELL_NOTES if key in train.annotations]
    return str(train.name or groups.get(id(train)) or next(iter(noted), ""))


def names_in_segment(trains: Sequence[Any], groups: Mapping[int, str]) -> list[str]:
    """Name each train so that a cell has one name in all segments. The units of a channel may share its name."""
    names = [own_name(train, groups) or str(i + 1) for i, train in enumerate(trains)]
    with_ids = [f"{name}/{train.annotations.get('id')}" for name, train in zip(names, trains, strict=True)]
    return next(each for each in (names, with_ids, [f"{name}_{i + 1}" for i, name in enumerate(names)]) if len(set(each)) == len(each))


def from_block(block: Any) -> Archive:
    groups = {id(train): group.name for group in block.groups for train in group.spiketrains}
    segment_names = [str(segment.name or "") for segment in block.segments]
    names_repeat = len(set(segment_names)) < len(segment_names) and any(segment_names)  # so they may be those of conditions
    unnamed = {sum(not own_name(train, groups) for train in segment.spiketrains) for segment in block.segments}
    if len(unnamed - {0}) > 1:
        raise InputError("the segments have different numbers of trains without names, so their cells are not known; give each train its cell's name")
    trains, notes = [], []
    keys: dict[str, list[Any]] = {"cell": [], "segment": []}
    for number, segment in enumerate(block.segments, 1):
        own = list(segment.spiketrains)
        trains += [loaded(train) for train in own]
        notes += [segment.annotations | ({"segment_kind": segment.name} if names_repeat else {})] * len(own)
        keys["cell"] += names_in_segment(own, groups)
        keys["segment"] += [number] * len(own)
    if len(block.segments) == 1:
        del keys["segment"]
    archive = from_trains(trains, keys, notes) if trains else Archive(unit="ms", unit_is_certain=True)
    archive.arrays |= others_in(block.segments)
    return archive


def others_in(segments: Sequence[Any]) -> dict[str, Any]:
    """Return the times and labels of each kind of event, and the names of the signals."""
    import numpy as np

    arrays: dict[str, Any] = {}
    kinds: dict[str, list[Any]] = {}
    for segment in segments:
        for i, events in enumerate([*segment.events, *segment.epochs], 1):
            kinds.setdefault(str(events.name or f"events{i}"), []).append(loaded(events))
        for signal in (*segment.analogsignals, *segment.irregularlysampledsignals):
            arrays[f"signal {signal.name}"] = Unread("a sampled signal")
    for name, parts in kinds.items():
        arrays[f"{name}.times"] = np.concatenate([in_ms(part.times) for part in parts])
        columns = [{"labels": part.labels, **part.array_annotations} for part in parts]
        for column in columns[0]:
            if all(len(each.get(column, ())) == len(part) for each, part in zip(columns, parts, strict=True)):
                arrays[f"{name}.{column}"] = plain(np.concatenate([np.asarray(each[column]) for each in columns]))
    return arrays
