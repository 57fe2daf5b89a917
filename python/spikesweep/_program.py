"""Calls the program, and turns its events into a progress bar, warnings and exceptions."""

import json
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

PROGRAM = str(Path(__file__).with_name("bin") / ("spikesweep.exe" if sys.platform == "win32" else "spikesweep"))

Events = dict[str, dict[str, Any]]


class Error(Exception):
    """The work failed."""


class InputError(Error, ValueError):
    """A mistake in a sweep, a file or a call. `keys` are those of the sweep that it is about."""

    def __init__(self, message: str, keys: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.keys = list(keys)


class SweepWarning(UserWarning):
    """Something is allowed, but doubtful."""


class Bar:
    """Shows progress in a terminal or a notebook, once the work has taken a while."""

    def __init__(self, shown: bool | None) -> None:
        self.shown = ("ipykernel" in sys.modules or sys.stderr.isatty()) if shown is None else shown
        self.due = time.monotonic() + (0 if shown else 0.5)
        self.bar: Any = None

    def show(self, done: float, doing: str) -> None:
        if self.shown and self.bar is None and time.monotonic() >= self.due:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that a notebook has no widgets, and so gets text
                from tqdm.auto import tqdm

            self.bar = tqdm(total=1.0, leave=False, miniters=0, bar_format="{percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}")
        if self.bar is not None:
            self.bar.set_postfix_str(doing, refresh=False)
            self.bar.update(done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


def flags(options: Mapping[str, Any]) -> list[str]:
    """Spell keywords as flags. A list has commas, and a dict repeats its flag."""

    def spell(value: Any) -> str:
        is_list = isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
        return ",".join(map(str, value)) if is_list else str(value)

    words = []
    for name, value in options.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if isinstance(value, Mapping):
            words += [f"{flag}={key}={spell(each)}" for key, each in value.items()]
        elif value is not None and value is not False:
            words.append(flag if value is True else f"{flag}={spell(value)}")
    return words


def stop(child: "subprocess.Popen[str]") -> None:
    """Have it save its work and end. A second interrupt does not wait for that."""
    try:
        if sys.platform == "win32":
            child.send_signal(signal.CTRL_BREAK_EVENT)
        else:
            child.send_signal(signal.SIGINT)
        child.communicate()
    finally:
        child.kill()


def call(command: str, words: Iterable[str], paths: Iterable[Path], progress: bool | None = False, stacklevel: int = 3) -> Events:
    """Run a command, and return the last event of each kind."""
    events: Events = {}
    said, bar = [], Bar(progress)
    # In a group of its own, it is interrupted once, by us.
    apart: dict[str, Any] = {"creationflags": 0x200} if sys.platform == "win32" else {"start_new_session": True}
    line = [PROGRAM, command, "--events", *words, "--", *map(str, paths)]
    with tempfile.TemporaryFile() as rest:
        with subprocess.Popen(line, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=rest, encoding="utf-8", **apart) as child:
            try:
                for event in map(json.loads, child.stdout or ()):
                    events[event["event"]] = event
                    if event["event"] == "progress":
                        bar.show(event["done"], event["doing"])
                    elif event["event"] == "warning":
                        said.append(event["message"])
            except BaseException:
                stop(child)
                raise
            finally:
                bar.close()
        rest.seek(0)
        error = events.get(
            "error", {"input": False, "message": f"spikesweep ended with status {child.returncode}: {rest.read().decode(errors='replace')}"}
        )
    for message in said:
        warnings.warn(message, SweepWarning, stacklevel=stacklevel)
    if child.returncode != 0:
        raise InputError(error["message"], error["keys"]) if error["input"] else Error(error["message"])
    return events
