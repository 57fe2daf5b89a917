"""Checks the keywords of a call."""

import difflib
import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ._program import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


class KeywordError(InputError, TypeError):
    """A function has no such keyword."""


def with_hints(function: Function) -> Function:
    """Suggest the nearest to a keyword that is unknown. A flag's own spelling, such as "from", also stands for its keyword."""
    known = [name for name, each in inspect.signature(function).parameters.items() if name != "self" and each.kind != each.VAR_POSITIONAL]
    by_flag = {name.rstrip("_"): name for name in known}

    def keyword(given: str) -> str:
        name = by_flag.get(given.replace("-", "_").rstrip("_"))
        if name is None:
            nearest = difflib.get_close_matches(given, known, 1)
            hint = f"did you mean {nearest[0]}?" if nearest else f"use one of: {', '.join(known)}"
            raise KeywordError(f"{function.__name__}() has no keyword {given!r}; {hint}")
        return name

    @functools.wraps(function)
    def checked(*args: Any, **kwargs: Any) -> Any:
        return function(*args, **{keyword(name): value for name, value in kwargs.items()})

    return cast(Function, checked)
