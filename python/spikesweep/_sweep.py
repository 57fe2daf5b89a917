"""Writes a dict as a sweep file, with files beside it for its tables and long arrays."""

import contextlib
import hashlib
import io
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._program import InputError
from ._wording import Wording

Sweep = str | os.PathLike[str] | Mapping[str, Any]

NAMES_A_FILE = re.compile(r"(\bsignals\.\w+|\btimes_ms)\.file$|^points$")
SIGNAL = re.compile(r"\bsignals\.\w+$")
# More numbers than these go into a file of their own.
MOST_WRITTEN = 200


def is_many_numbers(value: Any) -> bool:
    return isinstance(value, list) and len(value) > MOST_WRITTEN and all(type(each) in (int, float) for each in value)


@dataclass
class Writer:
    """Turns values into the types of TOML. Files go into `folder`, and are named for their content, after `prefix`."""

    folder: Path | None = None
    prefix: str = ""
    # The key of each file that has been written.
    keys: dict[Path, str] = field(default_factory=dict)

    def plain(self, value: Any, key: str) -> Any:
        if isinstance(value, str | os.PathLike) and NAMES_A_FILE.search(key):
            return os.path.abspath(value)  # since the sweep is written to another folder
        if key == "points" and (isinstance(value, Mapping) or hasattr(value, "to_parquet")):
            return self.points(value)
        if key.endswith("times_ms") and hasattr(value, "rescale"):
            value = value.rescale("ms").magnitude
        if hasattr(value, "units") and hasattr(value, "rescale") or hasattr(value, "dim") and hasattr(value, "in_unit"):
            raise InputError(f"{key}: this has a unit, and a sweep has plain numbers; divide it by the unit that your equations use", [key])
        if hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, Mapping):
            table = {str(name): self.plain(each, f"{key}.{name}".lstrip(".")) for name, each in value.items()}
            if SIGNAL.search(key) and self.folder and "file" not in table and is_many_numbers(table.get("values")):
                table["file"] = self.numbers(table.pop("values"), f"{key}.values")
            return table
        if isinstance(value, list | tuple | range):
            items = list(value) if is_many_numbers(value) else [self.plain(each, key) for each in value]
            return {"file": self.numbers(items, key)} if key.endswith("times_ms") and self.folder and is_many_numbers(items) else items
        if not isinstance(value, str | int | float):
            raise InputError(f"{key}: {value!r} cannot stand in a sweep; give a plain number, text, list, range, array or dict", [key])
        return value

    def points(self, table: Any) -> Any:
        """Return a DataFrame, or a dict of columns, as a list for each column, or if it is large as a file. An index of text names the points."""
        import pandas as pd

        if isinstance(table, Mapping):
            columns = {str(name): self.plain(values, f"points.{name}") for name, values in table.items()}
            lengths = {len(values) if isinstance(values, list) else 0 for values in columns.values()}
            if len(lengths) != 1 or lengths.pop() <= MOST_WRITTEN or self.folder is None:
                return columns
            table = pd.DataFrame(columns)
        if not any(table.index.names) and table.index.inferred_type == "string" and not {"name", "case", "cell"} & set(table):
            table = table.rename_axis("name")
        table = table.reset_index(drop=not any(table.index.names)).rename(columns=str)
        if table.columns.has_duplicates:
            raise InputError(f"points: two columns are called {table.columns[table.columns.duplicated()][0]!r}; rename one", ["points"])
        if len(table) > MOST_WRITTEN and self.folder:
            return self.file(table.to_csv(index=False).encode(), ".csv", "points")
        return {name: [self.field(each, name) for each in table[name].to_numpy()] for name in table}

    def field(self, value: Any, column: str) -> Any:
        import pandas as pd

        if pd.isna(value) is True:
            return float("nan")
        if getattr(value, "dtype", None) == "float32":
            return float(str(value))  # a float32 of 0.1 stays 0.1
        value = self.plain(value, f"points.{column}")
        return int(value) if isinstance(value, bool) else value

    def numbers(self, values: list[float], key: str) -> str:
        import numpy as np

        data = io.BytesIO()
        np.save(data, np.array(values, float))
        return self.file(data.getvalue(), ".npy", key)

    def file(self, data: bytes, suffix: str, key: str) -> str:
        assert self.folder is not None
        path = self.folder / f"{self.prefix}{hashlib.sha256(data).hexdigest()[:12]}{suffix}"
        path.write_bytes(data)
        self.keys[path] = key
        return path.name


def spell(value: Any) -> str:
    """Write a value of TOML on one line."""
    import tomli_w

    if isinstance(value, dict):
        return "{ " + ", ".join(f"{spell_key(name)} = {spell(each)}" for name, each in value.items()) + " }" if value else "{}"
    if isinstance(value, list):
        return "[" + ", ".join(map(spell, value)) + "]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").strip()


def spell_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else spell(name)


def overrides(values: Mapping[str, Any] | None, prefix: str = "") -> list[str]:
    """Spell --set for each key, which may have dots."""
    return [f"--set={prefix}{key}={spell(Writer().plain(value, key))}" for key, value in (values or {}).items()]


@contextlib.contextmanager
def only_user_of(folder: Path) -> Iterator[None]:
    """Keep another call from writing its sweep there, until we have read our results."""
    import filelock

    with contextlib.ExitStack() as held:
        try:
            held.enter_context(filelock.FileLock(folder / "lock", timeout=0))
        except filelock.Timeout:
            raise InputError(f"another run is using {folder.parent}; wait for it, or give each its own out") from None
        except NotImplementedError:  # a file system without locks
            pass
        yield


@contextlib.contextmanager
def sweep_file(sweep: Sweep, folder: Path) -> Iterator[tuple[Path, Wording]]:
    """Yield its path, and how to speak of it. A dict always gets the same path in a folder, so that a change to it counts as an edit."""
    import tomli_w

    if isinstance(sweep, str | os.PathLike):
        yield Path(sweep), Wording()
        return
    if not isinstance(sweep, Mapping):
        raise InputError(f"a sweep is a path or a dict, and this is a {type(sweep).__name__}")
    path = folder / ".python" / "sweep.toml"
    writer = Writer(path.parent)
    with contextlib.ExitStack() as held:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(only_user_of(path.parent))
            path.write_text(tomli_w.dumps(writer.plain(sweep, "")), encoding="utf-8")
        except OSError as error:
            raise InputError(f"{folder}: {error.strerror}; give another folder as out") from error
        for stale in {*path.parent.glob("*.npy"), *path.parent.glob("*.csv")} - set(writer.keys):
            stale.unlink()
        yield path, Wording({path: "", **writer.keys, **{Path(file.name): key for file, key in writer.keys.items()}})
