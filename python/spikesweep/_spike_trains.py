"""Puts together the spikes that a run has kept."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ._program import InputError, warn

if TYPE_CHECKING:
    import pandas as pd

# Takes the spikes of a train in ms, its start and stop, and what else is known of it.
Wrap = Callable[[Any, float, float, Mapping[str, Any]], Any]


def as_array(spikes_ms: Any, start_ms: float, stop_ms: float, notes: Mapping[str, Any]) -> Any:
    return spikes_ms


def as_neo(spikes_ms: Any, start_ms: float, stop_ms: float, notes: Mapping[str, Any]) -> Any:
    try:
        import neo
    except ImportError as error:
        raise InputError('neo=True needs Neo; run pip install "spikesweep[files]"') from error
    train = neo.SpikeTrain(spikes_ms, units="ms", t_start=start_ms, t_stop=stop_ms, name=str(notes.get("case") or notes["point"]))
    train.annotations.update(notes)
    return train


def steady_train(intervals: pd.DataFrame | None, whole: list[float] | None, notes: Mapping[str, Any], wrap: Wrap) -> Any:
    """Use the row's own intervals if they are of one train, and else the whole one. A censored interval ends either."""
    import numpy as np

    if intervals is None:
        return wrap(np.empty(0), 0, 0, notes)
    if whole is not None and intervals["train"].nunique() > 1:
        spikes = np.array(whole)
    else:
        first = intervals.loc[intervals["train"] == intervals["train"].iloc[0], "isi_ms"]
        spikes = np.append(0, first.cumsum(skipna=False).dropna())
    if len(spikes) <= len(intervals):
        warn(f"the train of {notes['point']} ends after {len(spikes)} spikes, at a long silence; to go on, raise max_isi_ms")
    return wrap(spikes, 0, spikes[-1], notes)


def kept_trials(row: Mapping[str, Any], spikes: pd.DataFrame, sweep: Mapping[str, Any]) -> int:
    """Count those whose spikes are in the table, which has no row for an empty one."""
    if not sweep:  # a recording
        return int(row["trials"] if row["spikes"] == len(spikes) else spikes["trial"].to_numpy().max(initial=-1) + 1)
    if limited := re.search(r"only (\d+) trials are kept", str(row.get("caveat"))):
        return int(limited[1])
    case: Mapping[str, Any] = next((each for each in sweep.get("case", []) if each["name"] == row["case"]), {})
    return int(min(row["trials"], (sweep.get("trials", {}) | case.get("trials", {})).get("keep", 50)))


def trial_trains(count: int, spikes: pd.DataFrame, psth: pd.DataFrame, notes: Mapping[str, Any], wrap: Wrap) -> list[Any]:
    import numpy as np

    by_trial = {trial: times.to_numpy(copy=True) for trial, times in spikes.groupby("trial")["time_ms"]}
    start, stop = psth["low_ms"].min(), psth["high_ms"].max()
    return [wrap(by_trial.get(trial, np.empty(0)), start, stop, {**notes, "trial": trial}) for trial in range(count)]


def trains_of(
    tables: Mapping[str, pd.DataFrame], axes: list[str], sweep: Mapping[str, Any], whole_trains: Callable[[], Mapping[str, Any]], neo: bool
) -> list[Any]:
    """Return an entry for each row of the summary."""
    import pandas as pd

    if not {"intervals", "spikes"} & set(tables):
        raise InputError('no spikes were kept; run it with set={"measure.keep_intervals": 1000}, or with trials')
    wrap = as_neo if neo else as_array
    intervals, spikes, psth = (dict(list(tables[name].groupby("point"))) if name in tables else {} for name in ("intervals", "spikes", "psth"))
    whole = whole_trains() if any(rows["train"].nunique() > 1 for rows in intervals.values()) else {}
    trains = []
    for row in tables["summary"].to_dict("records"):
        point = row["point"]
        notes = {name: row[name] for name in ("point", "case", *axes) if name in row and pd.notna(row[name])}
        if point in psth:
            own = spikes.get(point, tables["spikes"].iloc[:0])
            trains.append(trial_trains(kept_trials(row, own, sweep), own, psth[point], notes, wrap))
        else:
            trains.append(steady_train(intervals.get(point), whole.get(point), notes, wrap))
    return trains
