"""The installed command: the program itself, after any file that it cannot open is converted."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from ._files import readable
from ._program import PROGRAM, InputError

FILES_HELP = """
This installation also reads NWB, MATLAB, HDF5, JSON, workbooks, and the files of NeuroExplorer,
Plexon, Spike2 and Blackrock."""


def converted(words: list[str], scratch: Path) -> list[str]:
    """Put a conversion in the place of each file that needs one, be it of spikes or of events."""
    result = []
    for i, word in enumerate(words):
        flag = "--align=" if word.startswith("--align=") else ""
        path = Path(word.removeprefix(flag))
        found = readable(path, scratch / str(i))
        result.append(word if found == path else f"{flag}{found}")
    return result


def call(words: list[str]) -> int:
    """Wait for the program, which gets the signals that we get. Unless it needs our standard input, it also ends if we are killed."""
    tether = [] if "-" in words else ["--tethered"]
    with subprocess.Popen([PROGRAM, *tether, *words], stdin=subprocess.PIPE if tether else None) as child:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        return child.wait()


def main() -> None:
    words = sys.argv[1:]
    reads = bool({"analyze", "fit"} & set(words[:2]))
    if reads and {"-h", "--help"} & set(words):
        status = call(words)
        print(FILES_HELP)
        sys.exit(status)
    if reads:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                ready = converted(words, Path(scratch))
            except InputError as error:
                print(error, file=sys.stderr)
                sys.exit(2)
            if ready != words:
                sys.exit(call(ready))
    if sys.platform == "win32":
        sys.exit(call(words))
    else:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execv(PROGRAM, [PROGRAM, *words])


if __name__ == "__main__":
    main()
