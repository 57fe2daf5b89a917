"""Monte Carlo sweeps of the firing statistics of noisy neurons.

The program that comes with this package does all the computing and checking, and chooses what is drawn.
"""

import typing as _typing

from ._api import Plan, load, match, plan, run, trace
from ._brian import from_brian
from ._catalogue import example, models
from ._cluster import Status, Submission, merge, status, submit
from ._figure import Figure
from ._program import Error, InputError, SweepWarning
from ._recordings import analyze, fit
from ._result import Result
from ._save import save

__all__ = [
    "Error",
    "Figure",
    "InputError",
    "Plan",
    "Result",
    "Status",
    "Submission",
    "SweepWarning",
    "analyze",
    "example",
    "fit",
    "from_brian",
    "load",
    "match",
    "merge",
    "models",
    "plan",
    "run",
    "save",
    "status",
    "submit",
    "trace",
]

__version__: str

if not _typing.TYPE_CHECKING:  # or a type checker would allow any name

    def __getattr__(name: str) -> str:
        if name != "__version__":
            raise AttributeError(f"module 'spikesweep' has no attribute {name!r}")
        from importlib.metadata import version

        return version("spikesweep")
