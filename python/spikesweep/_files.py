"""Turns the files that the program cannot open into archives that it can. Each reader passes on all that it finds."""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._archive import Archive
from ._matlab import read_matlab
from ._neo import READERS, read_vendor
from ._nested import read_json
from ._nwb import read_nwb
from ._program import InputError

Reader = Callable[[Path], Archive]


def read_hdf5(path: Path) -> Archive:
    import h5py

    with h5py.File(path) as file:
        is_nwb = "units/spike_times_index" in file
    return read_nwb(path) if is_nwb else read_matlab(path)


def read_workbook(path: Path) -> Archive:
    """Each sheet becomes CSV, with its rows and columns where they were."""
    from python_calamine import CalamineWorkbook

    def field(value: Any) -> str:
        return str(int(value)) if isinstance(value, float) and value.is_integer() else " ".join(str(value).splitlines())

    archive = Archive()
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        for name in book.sheet_names:
            text = io.StringIO()
            csv.writer(text).writerows(map(field, row) for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            archive.sheets[name] = text.getvalue()
    return archive


BY_SUFFIX: dict[str, Reader] = {
    ".mat": read_matlab,
    ".nwb": read_nwb,
    ".json": read_json,
    **dict.fromkeys([".h5", ".hdf5"], read_hdf5),
    **dict.fromkeys([".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"], read_workbook),
    **dict.fromkeys(READERS, read_vendor),
}
BY_START: dict[bytes, Reader] = {b"MATLAB 5.0": read_matlab, b"MATLAB 7.3": read_matlab, b"\x89HDF": read_hdf5}


def reader_of(path: Path) -> Reader | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            start = file.read(16)
    except OSError:  # which the program will word
        return None
    return BY_SUFFIX.get(path.suffix.lower()) or next((reader for magic, reader in BY_START.items() if start.startswith(magic)), None)


def readable(path: Path, folder: Path) -> Path:
    """Return a file that the program can read: the one that is given, or its conversion in a folder."""
    reader = reader_of(path)
    if reader is None:
        return path
    try:
        return reader(path).write(folder / (path.stem + ".npz"), str(path))
    except ImportError as error:
        raise InputError(f'{path}: this needs {error.name}; run pip install "spikesweep[files]"') from error
    except InputError:
        raise
    except Exception as error:  # the libraries raise anything at a damaged file
        raise InputError(f"{path}: it cannot be read ({error}); save it again") from error
