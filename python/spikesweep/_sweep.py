"""Writes a dict as a sweep file."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._program import InputError

Sweep = str | os.PathLike[str] | Mapping[str, Any]

NAMES_A_FILE = re.compile(r"(\bsignals\.\w+|\btimes_ms)\.file$|^points$")


def plain(value: Any, key: str) -> Any:
    """Return a value in the types of TOML."""
    if isinstance(value, str | os.PathLike) and NAMES_A_FILE.search(key):
        return os.path.abspath(value)  # since the sweep is written to another folder
    if hasattr(value, "tolist") and not hasattr(value, "units"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): plain(each, f"{key}.{name}".lstrip(".")) for name, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(each, key) for each in value]
    if not isinstance(value, str | int | float):
        raise InputError(f"{key}: {value!r} cannot stand in a sweep; give a plain number, text, list, range, array or dict", [key])
    return value


def overrides(values: Mapping[str, Any] | None, prefix: str = "") -> list[str]:
    """Spell --set for each key, which may have dots."""
    import tomli_w

    def spell(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{spell(name)} = {spell(each)}" for name, each in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(spell, value)) + "]"
        return tomli_w.dumps({"x": value}).removeprefix("x = ").strip()

    return [f"--set={prefix}{key}={spell(plain(value, key))}" for key, value in (values or {}).items()]


def sweep_file(sweep: Sweep, folder: Path) -> Path:
    """A dict always gets the same path in a folder, so that a change to it counts as an edit."""
    if not isinstance(sweep, Mapping):
        return Path(sweep)
    import tomli_w

    text, path = tomli_w.dumps(plain(sweep, "")), folder / ".python" / "sweep.toml"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{error}; give another folder as out") from error
    return path
