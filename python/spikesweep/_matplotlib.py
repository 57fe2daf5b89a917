"""Draws into matplotlib the charts that the program describes. It chooses nothing but the look of the type."""

from typing import Any

from ._program import InputError

Data = dict[str, Any]

# The program's shapes of marker, of which those from FIRST_OPEN on are not filled.
SHAPES = "os^os^x+"
FIRST_OPEN = 3
SHADE = 0.27
HAIRLINE = 0.6


def draw(described: Data, ax: Any) -> None:
    """Give each chart one of some axes, in reading order."""
    import numpy as np

    charts, axes = described["charts"], np.ravel(np.array(ax, object))
    if len(axes) != len(charts):
        across = described["columns"]
        raise InputError(f"ax: this plot has {len(charts)} panel(s); give as many axes, as from plt.subplots({-(-len(charts) // across)}, {across})")
    for chart, each in zip(charts, axes, strict=True):
        if not hasattr(each, "errorbar"):
            raise InputError(f"ax: {each!r} is none of matplotlib's axes; get one from plt.subplots()")
        draw_chart(chart, each)


def plain(text: str) -> str:
    """A lone $ stays text, while a pair is a formula, as it is elsewhere in matplotlib."""
    return text.replace("$", r"\$") if text.count("$") % 2 else text


def draw_chart(chart: Data, ax: Any) -> None:
    if chart["empty"]:
        ax.text(0.5, 0.5, plain(f"{chart['title']}: {chart['empty']}"), ha="center", transform=ax.transAxes, wrap=True)
        ax.set_axis_off()
        return
    earlier = {"x": ax.get_xlim(), "y": ax.get_ylim()} if ax.has_data() else {}
    draw_tiles(chart["tiles"], ax)
    for series in chart["series"]:
        draw_series(series, ax, chart["y"])
    for name in "xy":
        set_axis(chart[name], name, ax, earlier.get(name))
    if chart["title"]:
        ax.set_title(plain(chart["title"]))
    keyed = [series for series in chart["series"] + chart["keys"] if series["label"]]
    for series in keyed:
        add_key(series, ax)
    if keyed:
        ax.legend(frameon=False, fontsize="small", **({"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(keyed) > 6 else {}))
    if chart["scale"]:
        draw_colour_bar(chart["scale"], ax)
    if chart["note"]:
        draw_note(chart["note"], ax)


def set_axis(axis: Data, name: str, ax: Any, earlier: tuple[float, float] | None) -> None:
    """Axes that have other things in them are widened to hold both."""
    from matplotlib.ticker import MaxNLocator

    low, high = axis["range"]
    if earlier is not None:
        low, high = min(low, earlier[0]) if earlier[0] > 0 or not axis["log"] else low, max(high, earlier[1])
    ax.set(**{f"{name}scale": "log" if axis["log"] else "linear", f"{name}label": plain(axis["label"])})
    ax.set(**{f"{name}lim": (low, high)})
    ticks = getattr(ax, f"{name}axis")
    if axis["ticks"]:
        ticks.set_ticks([value for value, _ in axis["ticks"]], [plain(label) for _, label in axis["ticks"]])
    elif axis["whole"] and not axis["log"]:
        ticks.set_major_locator(MaxNLocator("auto", integer=True))
    if axis["marks_zero"] and low < 0 < high:
        (ax.axvline if name == "x" else ax.axhline)(0, color="#bbbbbb", linewidth=HAIRLINE, zorder=0)


def line_style(series: Data) -> Data:
    width = series["line"]
    dashes = (0, [length / width for length in series["dashes"]]) if width and series["dashes"] else "-"
    return {"color": series["colour"], "linewidth": width, "linestyle": dashes if width else "none"}


def marker_style(series: Data) -> Data:
    if not series["marker"]:
        return {}
    filling = "none" if series["shape"] >= FIRST_OPEN else series["colour"]
    return {"marker": SHAPES[series["shape"]], "markersize": 2 * series["marker"], "markerfacecolor": filling, "markeredgewidth": HAIRLINE}


def draw_series(series: Data, ax: Any, y_axis: Data) -> None:
    import numpy as np

    x, y, dx, dy = (np.array(series[name], float) for name in ("x", "y", "x_err", "y_err"))
    if series["ticks"]:
        half = series["ticks"] / 2
        low, high = (y * np.exp(-half), y * np.exp(half)) if series["log_ticks"] else (y - half, y + half)
        ax.vlines(x, low, high, color=series["colour"], linewidth=series["line"])
        return
    shade = {"color": series["colour"], "alpha": SHADE, "linewidth": 0}
    if series["fill"]:
        ax.fill_between(x, y, 0, **shade)
    if series["band"] and dy.size:
        ax.fill_between(x, y - np.nan_to_num(dy), y + np.nan_to_num(dy), **shade)
    if y_axis["log"] and not series["fill"]:
        y = np.where(y > 0, y, np.nan)
    if series["marker"] and (dx.size or dy.size) and not series["band"]:
        bars = {name: np.nan_to_num(error) for name, error in (("xerr", dx), ("yerr", dy)) if error.size}
        ax.errorbar(x, y, **bars, fmt="none", ecolor=series["colour"], elinewidth=HAIRLINE)
    if series["line"] or series["marker"]:
        ax.plot(x, y, **line_style(series), **marker_style(series))


def add_key(series: Data, ax: Any) -> None:
    """Add an artist without data, so that a later ax.legend() has the same entries."""
    label = plain(series["label"])
    label = " " + label if label.startswith("_") else label  # which matplotlib would hide
    if series["fill"]:
        ax.fill_between([], [], color=series["colour"], alpha=SHADE, linewidth=0, label=label)
    else:
        ax.plot([], [], **line_style(series), **marker_style(series), label=label)


def draw_tiles(tiles: list[Data], ax: Any) -> None:
    from matplotlib.collections import PolyCollection

    if tiles:
        corners = [[(tile["x"][i], tile["y"][j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))] for tile in tiles]
        ax.add_collection(PolyCollection(corners, facecolors=[tile["colour"] for tile in tiles], linewidths=0, antialiased=False))


def draw_colour_bar(scale: Data, ax: Any) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LogNorm, Normalize

    norm = (LogNorm if scale["log"] else Normalize)(*scale["range"])
    ax.figure.colorbar(ScalarMappable(norm, "viridis"), ax=ax, label=plain(scale["label"]))


def draw_note(note: str, ax: Any) -> None:
    import textwrap

    characters_per_inch = 16
    width = max(int(ax.bbox.width / ax.figure.dpi * characters_per_inch), 20)
    text = plain(textwrap.fill(note.strip(), width))
    ax.annotate(text, (0, 0), xycoords=("axes fraction", ax.xaxis.label), xytext=(0, -3), textcoords="offset points", va="top", fontsize="x-small")
