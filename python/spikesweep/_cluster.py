"""The functions that run a sweep in shards."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from ._api import Settings
from ._keywords import with_hints
from ._program import call, flags
from ._result import Result
from ._sweep import Sweep, overrides, sweep_file


@dataclass(frozen=True)
class Submission:
    """What was sent to Slurm: some `shards`, in the jobs `arrays`, and the job that will `merge` them. Of a dry run it has the `calls`.

    >>> print(spikesweep.submit(sweep, out="results/big", shards=8, dry_run=True).calls)
    """

    shards: list[int]
    arrays: list[str]
    merge: str
    calls: str


@with_hints
def submit(
    sweep: Sweep,
    *,
    out: str | os.PathLike[str],
    shards: int,
    set: Settings = None,
    partition: str | None = None,
    account: str | None = None,
    time: str | int | None = None,
    cpus: int | None = None,
    mem: str | None = None,
    throttle: int | None = None,
    sbatch: str | Sequence[str] = (),
    format: str | None = None,
    fresh: bool = False,
    dry_run: bool = False,
    wait: bool = False,
) -> Submission:
    """Run a sweep on a Slurm cluster, whose nodes must see `out`. `sbatch` has more options for it. A second call sends only what is missing.

    >>> spikesweep.submit(sweep, out="results/big", shards=200, time="2:00:00", sbatch=["--qos=low"], dry_run=True)
    """
    options = {name: value for name, value in locals().items() if name not in ("sweep", "set", "sbatch")}
    words = [*flags(options), *overrides(set), *(f"--sbatch={each}" for each in ([sbatch] if isinstance(sbatch, str) else sbatch))]
    with sweep_file(sweep, Path(out)) as (path, wording):
        told = call("submit", words, [path], wording=wording)["submitted"]
    return Submission(*(told[each.name] for each in fields(Submission)))


@dataclass(frozen=True)
class Status:
    """How far a run has come. `done` is the part of the work that is saved, and `finished` says that the tables are written.

    `running` and `missing` are the shards that have work left. `waiting` has Slurm's reasons, and `stuck` those that will not pass.

    >>> spikesweep.status("results/fig3").done
    """

    finished: bool
    done: float
    rows: int
    rows_done: int
    shards: int
    running: list[int]
    missing: list[int]
    waiting: list[str]
    stuck: list[str]


@with_hints
def status(path: str | os.PathLike[str]) -> Status:
    """Say how far the run in a folder has come.

    >>> spikesweep.status("results/fig3").finished
    """
    told = call("status", [], [Path(path)])["status"]
    return Status(*(told[each.name] for each in fields(Status)))


@with_hints
def merge(path: str | os.PathLike[str], *, format: str | None = None, progress: bool | None = None) -> Result:
    """Join the finished shards of a folder into its tables and plots.

    >>> spikesweep.merge("results/fig3").summary
    """
    call("merge", flags({"format": format}), [Path(path)], progress)
    return Result(path)
