"""A picture that the program has drawn."""

import os
from collections.abc import Callable
from pathlib import Path

from ._program import InputError

FORMATS = ("png", "svg", "pdf")


class Figure:
    """A picture, which shows in a notebook. `data` is its file, of the type `format`.

    >>> result.plot().save("curve.pdf")
    """

    def __init__(self, data: bytes, format: str = "png", redraw: Callable[[str], bytes] | None = None) -> None:
        self.data, self.format = data, format
        self._redraw = redraw

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as PNG, SVG or PDF, as the name says.

        >>> figure.save("curve.svg")
        """
        format = Path(path).suffix.lower().removeprefix(".")
        if format == self.format:
            Path(path).write_bytes(self.data)
        elif format in FORMATS and self._redraw is not None:
            Path(path).write_bytes(self._redraw(format))
        else:
            raise InputError(f"{path}: end the name in .{' or .'.join(FORMATS if self._redraw else [self.format])}")

    def __repr__(self) -> str:
        return f"<spikesweep.Figure, {self.format}; write it with save(path)>"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        return (self.data, {"width": int.from_bytes(self.data[16:20], "big") // 2}) if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None
