"""Writes a dict as a sweep file that a person can read."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._sweep import Writer, spell, spell_key


def as_toml(table: Mapping[str, Any], path: tuple[str, ...] = ()) -> str:
    """Write the tables of a sweep under headings, and those within them too where a line would be too long. The order of the axes is kept."""
    longest_line = 100

    def has_heading(value: Any) -> bool:
        is_tables = isinstance(value, dict) or isinstance(value, list) and bool(value) and all(isinstance(each, dict) for each in value)
        return is_tables and (not path or path[-1] != "params" and len(spell(value)) > longest_line)

    text = "".join(f"{spell_key(name)} = {spell(value)}\n" for name, value in table.items() if not has_heading(value))
    for name, value in table.items():
        heading = ".".join(map(spell_key, (*path, name)))
        if has_heading(value) and isinstance(value, dict):
            body = as_toml(value, (*path, name))
            text += body if body.startswith("\n[") else f"\n[{heading}]\n{body}"
        elif has_heading(value):
            text += "".join(f"\n[[{heading}]]\n{as_toml(each, (*path, name))}" for each in value)
    return text


def save(sweep: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Write a dict as a sweep file. A long array, or a large table of points, goes into a file beside it.

    >>> spikesweep.save({"model": "gamma", "params": {"order": [1, 2], "input_rate_hz": 100}}, "gamma.toml")
    """
    path = Path(path)
    path.write_text(as_toml(Writer(path.parent, f"{path.stem}_").plain(sweep, "")), encoding="utf-8")
