"""Turns nested data, as MATLAB, HDF5 and JSON have it, into named arrays.

A tree is a dict, which is a structure; Cells; an array; or Unread.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._archive import Archive, Unread, joined, plain

# A matrix of more numbers is a raw signal, and no raster.
LARGEST_MATRIX = 200_000_000


@dataclass
class Cells:
    """A cell array, or an array of structures. `places` has each item's number along each axis, which `axes` names."""

    items: list[Any]
    axes: tuple[str, ...]
    places: list[tuple[int, ...]]


def cells_of(items: Sequence[Any], shape: tuple[int, ...]) -> Any:
    """Make Cells of some items, which are in the order of their rows."""
    import numpy as np

    lengths = [length for length in shape if length != 1] or [1]
    if len(items) == 0:
        return np.empty(0)
    if len(lengths) > 2:
        return Unread("it has over two axes")
    return Cells(list(items), ("element",) if len(lengths) == 1 else ("row", "column"), [tuple(i + 1 for i in at) for at in np.ndindex(*lengths)])


def too_large(shape: tuple[int, ...]) -> Unread | None:
    """Say why an array of some shape is not worth loading."""
    lengths = [length for length in shape if length != 1]
    if len(lengths) > 2:
        return Unread("it has over two axes")
    if len(lengths) == 2 and lengths[0] * lengths[1] > LARGEST_MATRIX:
        return Unread("too large a matrix")
    return None


def is_empty(tree: Any) -> bool:
    return getattr(tree, "size", None) == 0


def is_vector(tree: Any, kinds: str) -> bool:
    return is_empty(tree) or hasattr(tree, "dtype") and tree.dtype.kind in kinds and tree.size == max(tree.shape, default=1)


def arrays_in(tree: Any, name: str) -> Iterator[tuple[str, Any]]:
    """Yield each with its name, in which a dot follows that of its structure."""
    if isinstance(tree, dict):
        for key, each in tree.items():
            yield from arrays_in(each, f"{name}.{key}" if name else str(key))
    elif isinstance(tree, Cells):
        yield from arrays_in_cells(tree, name)
    elif isinstance(tree, Unread):
        yield name, tree
    else:
        yield name, too_large(tree.shape) or plain(tree.ravel() if is_empty(tree) else tree.squeeze())


def arrays_in_cells(cells: Cells, name: str) -> Iterator[tuple[str, Any]]:
    import numpy as np

    filled = [item for item in cells.items if not is_empty(item)]
    if all(is_vector(item, "fiub") for item in filled):
        keys = {axis: [place[i] for place in cells.places] for i, axis in enumerate(cells.axes)}
        yield name or "data", joined(cells.items, keys)
    elif all(is_vector(item, "U") and item.size == 1 for item in filled):
        yield name, plain(np.array(["" if is_empty(item) else item.item() for item in cells.items]))
    elif len(cells.items) == 1:
        yield from arrays_in(cells.items[0], name)
    elif all(isinstance(item, dict) for item in filled):
        for key in dict.fromkeys(key for item in filled for key in item):
            column = [item if is_empty(item) else item.get(key, np.empty(0)) for item in cells.items]
            yield from arrays_in({key: Cells(column, cells.axes, cells.places)}, name)
    elif all(isinstance(item, Cells) for item in filled):
        yield from arrays_in(unnested(cells), name)
    else:
        yield name, Unread("its elements are not all vectors")


def unnested(outer: Cells) -> Any:
    """Make one list of a list of lists. An inner one that is empty counts as a single empty train."""
    inner_axes = {item.axes for item in outer.items if isinstance(item, Cells)}
    axes = {
        (("element",), ("element",)): ("outer", "inner"),
        (("element",), ("row", "column")): ("outer", "row", "column"),
        (("row", "column"), ("element",)): ("row", "column", "inner"),
    }.get((outer.axes, inner_axes.pop()))
    if axes is None or inner_axes:
        return Unread("it nests too deeply, or unevenly")
    flat = Cells([], axes, [])
    for item, place in zip(outer.items, outer.places, strict=True):
        inner = item if isinstance(item, Cells) else Cells([item], (), [(1,) * (len(axes) - len(place))])
        flat.items += inner.items
        flat.places += [place + within for within in inner.places]
    return flat


def archive_of(tree: Any) -> Archive:
    return Archive({name or "data": array for name, array in arrays_in(tree, "")})


def from_json(value: Any) -> Any:
    import numpy as np

    if isinstance(value, dict):
        return {key: from_json(each) for key, each in value.items()}
    if not isinstance(value, list):
        return np.empty(0) if value is None else np.asarray(value)
    if all(each is None or isinstance(each, int | float) for each in value):
        return np.array(value, float)
    return cells_of([from_json(each) for each in value], (len(value),))


def read_json(path: Path) -> Archive:
    return archive_of(from_json(json.loads(path.read_bytes())))
