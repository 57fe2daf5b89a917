"""What comes with the program: its examples and its models."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._program import call

if TYPE_CHECKING:
    import pandas as pd


def example(name: str | None = None) -> dict[str, Any]:
    """Return an example as a sweep. Without a name, return the title of each by its name.

    >>> spikesweep.example()
    >>> spikesweep.run(spikesweep.example("geisler1966_fig3"), set={"intervals": 1000})
    """
    import tomli

    if name is None:
        return dict(call("example", [], [])["table"]["rows"])
    return tomli.loads(call("example", [], [name])["text"]["text"])


def models(name: str | None = None) -> pd.DataFrame:
    """List the models, or the parameters of one.

    >>> spikesweep.models()
    >>> spikesweep.models("threshold")
    """
    import pandas as pd

    columns = ["model", "meaning"] if name is None else ["parameter", "unit", "default", "range", "meaning"]
    return pd.DataFrame(call("models", [], [] if name is None else [name])["table"]["rows"], columns=columns).set_index(columns[0])
