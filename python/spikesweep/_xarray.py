"""Gives a table a dimension for each axis of its sweep, and for its own bins."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

# What tells the rows of one point apart in each table. The last is left out where points seldom share its values.
BINS = {
    "isi_histogram": ["low_ms"],
    "count_histogram": ["spikes"],
    "spectrum": ["frequency_hz"],
    "intervals": ["index"],
    "psth": ["low_ms"],
    "spikes": ["trial", "spike"],
    "traces": ["variable", "time_ms"],
    "state_histogram": ["variable", "bin"],
    "state_course": ["variable", "time_ms"],
    "cycle_histogram": ["low_rad"],
    "fano": ["window_ms"],
    "sta": ["lag_ms"],
    "transfer": ["frequency_hz"],
    "rate": ["low_s"],
    "groups": ["bin"],
    "fits": ["model"],
    "fit_histogram": ["model", "low_ms"],
}
# A histogram leaves out its empty bins at either end.
ZERO_IF_ABSENT = {"isi_histogram", "count_histogram"}
UNITS = {"_per_sqrt_ms": "1/√ms", "_per_ms": "1/ms", "_ms": "ms", "_mv": "mV", "_hz": "Hz", "_rad": "rad", "_s": "s", "power": "Hz"}


def unit_of(name: str, labels: Mapping[str, str]) -> str:
    """Find it in the user's label, or at the end of the name."""
    name = re.sub(r"(_step_error)?(_se)?$", "", name)
    label = labels.get(name) or labels.get(re.sub(r"^(state|at_spike)_(mean|sd)_", "", name), "")
    if own := re.search(r" \((.+)\)$", label):
        return own[1]
    if name.startswith("rate_hz_"):  # of a window
        return "Hz"
    return next((unit for ending, unit in UNITS.items() if name.endswith(ending)), "")


def swept_in(sweep: Mapping[str, Any], varying: list[str]) -> list[str]:
    """Add to the axes that vary those that are written as a list or a range, and have one value."""
    written = {**sweep.get("params", {}), **{f"target_{name}": value for name, value in sweep.get("solve", {}).items()}}
    axes = [name for name, value in written.items() if name in varying or isinstance(value, list) or isinstance(value, dict) and "from" in value]
    return axes + [name for name in varying if name not in axes] if set(axes) - set(varying) else varying


def axes_of(summary: pd.DataFrame, metadata: Mapping[str, str], sweep: Mapping[str, Any]) -> list[str]:
    """Return the columns that make a grid of the rows. Zipped axes share the first one's, and sampled points have none."""
    swept = [name for name in swept_in(sweep, metadata.get("axes", "").split(",")) if name in summary]
    followers = {name for zipped in metadata.get("zipped", "").split(",") for name in zipped.split("+")[1:]}
    axes = [name for name in ("case", *swept) if name in summary and name not in followers and summary[name].notna().any()]
    if "replicate" in summary and summary["replicate"].nunique() > 1:
        axes.append("replicate")
    if "file" in summary and "cell" in summary and (conditions := list(summary.loc[:, "cell":"status"].columns[1:-1])):
        axes = [name for name in ("file", "cell") if summary[name].nunique() > 1] + conditions
    is_sampled = metadata.get("sampled") == "true" and bool(swept)
    if is_sampled or not axes or summary.duplicated(axes).any():
        return ["point"] if "point" in summary else []
    return axes


def with_bins(name: str, table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Return a table and its own dimensions. Where its points have bins of their own, the last only counts those."""
    *outer, last = BINS.get(name, ["bin"])
    counter = table.groupby(["point", *outer]).cumcount()
    if last not in table:
        return table.assign(**{last: counter}), [*outer, last]
    upper = last.replace("low_", "high_")
    edges_agree = upper == last or table.groupby(last)[upper].nunique().max() <= 1
    too_sparse = 20  # times the values of the longest
    if not edges_agree or table.duplicated(["point", *outer, last]).any() or table[last].nunique() > too_sparse * (counter.max() + 1):
        return table.assign(bin=counter), [*outer, "bin"]
    return table, [*outer, last]


def dataset(name: str, table: pd.DataFrame, summary: pd.DataFrame, metadata: Mapping[str, str], sweep: Mapping[str, Any]) -> xr.Dataset:
    if table is summary or "point" not in table or "point" not in summary:
        axes = axes_of(table, metadata, sweep)
        found = (table.set_index(axes) if axes else table.rename_axis("row")).to_xarray()
    else:
        axes = axes_of(summary, metadata, sweep)
        table, bins = with_bins(name, table)
        named = summary.set_index("point", drop=False).loc[table["point"], axes].reset_index(drop=True)
        own = table.drop(columns="point").rename(columns={each: f"{name}_{each}" for each in axes})
        bins = [f"{name}_{each}" if each in axes else each for each in bins]
        found = own.join(named).set_index(axes + bins).to_xarray()
        if name in ZERO_IF_ABSENT and bins != ["bin"]:
            has_any = found["count"].notnull().any(bins)
            found = found.assign({each: found[each].fillna(0).where(has_any) for each in ("count", "fraction")})
    labels = sweep.get("figures", {}).get("labels", {})
    for each, variable in found.variables.items():
        if unit := unit_of(str(each), labels):
            variable.attrs["units"] = unit
    return found
