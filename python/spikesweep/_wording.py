"""Words the program's messages for Python: with keywords for flags, and without the files that we wrote for it."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

KEYWORDS = {"from": "from_", "panel": "panels"}
SWITCHES = {"fresh", "intervals", "sort", "trials-restart", "drop-repeats", "decimal-comma", "dry-run", "no-plots", "cell-plots", "each", "wait"}
# The words that are a flag's value wherever they follow it.
CHOICES = {"s", "ms", "us", "samples", "columns", "lines", "flat", "blocks", "raster", "cells", "trials", "empty", "skip", "start", "end", "none"}

# A user's text in double quotes, and a command for a shell, stay as they are.
FLAG = re.compile(r""""[^"\n]*"|\bspikesweep \w+[^;\n]*|(?<![\w/-])--([a-z]+(?:-[a-z]+)*)(?:([= ])('[^'\n]*'|(?!--)[^\s;]*[^\s;,.:)]))?(:?)""")
ANSWER = re.compile(r"^  (--\S.*?) {2,}(\S.*)$", re.MULTILINE)


def literal(text: str) -> str:
    """Spell a flag's value. One with commas is a list."""
    parts = [part if re.fullmatch(r"-?\d+(\.\d+)?|[A-Z]+", part) else f'"{part}"' for part in text.split(",")]
    return parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]"


@dataclass
class Wording:
    """`files` has what the user would call each file or folder of ours. `keywords` has those that are not named as their flag is."""

    files: Mapping[Path, str] = field(default_factory=dict)
    keywords: Mapping[str, str] = field(default_factory=dict)
    # The tables of a sweep that have a keyword of their own, in place of set.
    tables: tuple[str, ...] = ()
    # The call is for one figure, whose file the user never sees.
    draws_one: bool = False

    def __call__(self, message: str) -> str:
        message = message.replace("the command line: ", "")
        message = re.sub(r"^\S+\.(png|svg|pdf|json) was not drawn", "the plot was not drawn", message) if self.draws_one else message
        message = re.sub(r'^invalid argument "(.*)" for "(--[\w-]+)" flag', r"\2='\1'", message)
        for path, name in self.files.items():
            if not name:  # a dict has keys, and no lines
                message = re.sub(rf"{re.escape(str(path))}(:\d+)?: ", "", message)
            message = message.replace(str(path) + os.sep, "").replace(str(path), name or "the sweep")
        answers = [(self.answer(flags), when) for flags, when in ANSWER.findall(message)]
        width = max((len(keywords) for keywords, _ in answers if len(keywords) <= 60), default=0)
        lines = iter(f"  {keywords:{width}}  {when}" for keywords, when in answers)
        message = ANSWER.sub(lambda _: next(lines), message)
        return FLAG.sub(lambda found: self.in_prose(found, message), message)

    def answer(self, flags: str) -> str:
        """Every word of an answer to a question is a flag, or a flag's value."""
        given: list[list[str]] = []
        for word in shlex.split(flags):
            if word.startswith("--"):
                given.append(word[2:].split("=", 1))
            else:
                given[-1].append(word)
        return ", ".join(self.keyword(flag, " ".join(values)) for flag, *values in given)

    def in_prose(self, found: re.Match[str], message: str) -> str:
        """The word after a flag may be its value, or the rest of the sentence."""
        flag, joint, word, colon = found.groups("")
        if not flag:
            return found[0]
        is_named = f'"{word}"' in message or f"/{word}" in message
        is_value = joint == "=" or bool(colon) or word in CHOICES or not (word.isalpha() and word.islower()) or is_named
        if word and is_value and flag not in SWITCHES:
            return self.keyword(flag, word.removeprefix("'").removesuffix("'")) + colon
        if colon and not word:  # the place of a mistake
            return self.keyword(flag, "").partition("=")[0] + colon
        return self.keyword(flag, "") + joint + word + colon

    def keyword(self, flag: str, value: str) -> str:
        name = self.keywords.get(flag) or KEYWORDS.get(flag) or flag.replace("-", "_")
        if flag in SWITCHES:
            return f"{name}=True"
        if flag != "set" or not value:
            return f"{name}={literal(value) if value else ''}"
        key, _, setting = value.partition("=")
        table, _, within = key.partition(".")
        if table in self.tables:
            name, key = table, within
        return f'{name}={{"{key}": {setting}}}' if setting else f'{name}["{key}"]'
