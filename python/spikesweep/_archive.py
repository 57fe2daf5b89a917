"""Writes all that a file holds as named arrays, in an .npz with a manifest. The program decides what each of them is."""

import json
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass
class Trains:
    """A list of arrays, end to end. `ends` has the rows up to the end of each, and `keys` the columns that tell them apart."""

    values: Any
    ends: Any
    keys: Mapping[str, Sequence[Any]] = field(default_factory=dict)


@dataclass
class Unread:
    """Stands for what is not passed on, and says why."""

    reason: str


@dataclass
class Archive:
    """`arrays` has NumPy's arrays, Trains and Unread. The format may say which are the `times`, and in what `unit`."""

    arrays: dict[str, Any] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)
    times: str = ""
    unit: str = ""
    unit_is_certain: bool = False

    def write(self, path: Path, source: str) -> Path:
        import numpy as np

        members: list[Any] = []

        def member(content: Any) -> str:
            members.append(content)
            return str(len(members))

        def entry(name: str, array: Any) -> dict[str, Any]:
            if isinstance(array, Unread):
                return {"name": name, "unread": array.reason}
            if isinstance(array, Trains):
                keys = [entry(key, np.asarray(values)) for key, values in array.keys.items()]
                return {"name": name, "values": member(array.values), "ends": member(np.asarray(array.ends, np.int64)), "keys": keys}
            return {"name": name, "values": member(array)}

        manifest = {
            "source": source,
            "times": self.times,
            "unit": self.unit,
            "unit_is_certain": self.unit_is_certain,
            "arrays": [entry(name, array) for name, array in self.arrays.items()],
            "sheets": [entry(name, text) for name, text in self.sheets.items()] or None,
        }
        path.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(path, "w") as file:
            file.writestr("spikesweep.json", json.dumps(manifest))
            for number, content in enumerate(members, 1):
                if isinstance(content, str):
                    file.writestr(str(number), content)
                    continue
                with file.open(str(number), "w", force_zip64=True) as out:
                    np.save(out, content, allow_pickle=False)
        return path


def joined(vectors: Sequence[Any], keys: Mapping[str, Sequence[Any]]) -> Trains:
    """Put vectors of numbers end to end."""
    import numpy as np

    filled = [np.ravel(vector) for vector in vectors if np.size(vector)]
    if len({vector.dtype for vector in filled}) > 1:  # a float32 of 0.1 stays 0.1
        filled = [vector.astype(str).astype(float) if vector.dtype == np.float32 else vector for vector in filled]
    return Trains(np.concatenate(filled) if filled else np.empty(0), np.cumsum([np.size(vector) for vector in vectors]), keys)


def plain(value: Any) -> Any:
    """Return an array of real numbers or of short texts, or else say what it is."""
    import numpy as np

    longest_text = 200
    array = np.asarray(value)
    if array.dtype.kind in "fiub" and array.dtype.itemsize <= 8:
        return array
    if array.dtype.kind in "USO" and all(isinstance(each, str | bytes) for each in array.flat):
        texts = [each.decode(errors="replace") if isinstance(each, bytes) else each for each in array.flat]
        return np.array([text[:longest_text] for text in texts], str).reshape(array.shape)
    return Unread("neither plain numbers nor text")
