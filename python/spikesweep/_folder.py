"""A folder that belongs to one Result."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

STIMULI = "stimuli"


def remove(root: str, owner: int) -> None:
    if os.getpid() == owner:  # and not a process that was forked from it
        shutil.rmtree(root, ignore_errors=True)


class Folder:
    """It is deleted with this object, and goes into a pickle with its files, but for the checkpoints. A figure's legend may show its name."""

    def __init__(self, name: str) -> None:
        root = tempfile.mkdtemp(prefix="spikesweep-")
        weakref.finalize(self, remove, root, os.getpid())
        self.path = Path(root, name or "results")
        self.path.mkdir()

    def take(self, source: Path, names: list[str]) -> None:
        """Keep some files of another folder as they are now. The program replaces a file and never changes it, so a link will do."""
        for path in [*(source / name for name in names), *source.glob(f"{STIMULI}/[0-9a-f]*")]:
            own = self.path / path.relative_to(source)
            own.parent.mkdir(exist_ok=True)
            try:
                os.link(path, own)
            except OSError:  # across file systems, or on one without links
                shutil.copyfile(path, own)

    def __reduce__(self) -> tuple[Any, ...]:
        paths = [*self.path.iterdir(), *self.path.glob(f"{STIMULI}/*")]
        return Folder, (self.path.name,), {path.relative_to(self.path).as_posix(): path.read_bytes() for path in paths if path.is_file()}

    def __setstate__(self, files: dict[str, bytes]) -> None:
        for name, data in files.items():
            (self.path / name).parent.mkdir(exist_ok=True)
            (self.path / name).write_bytes(data)
