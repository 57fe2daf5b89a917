"""Turns a NeuronGroup of Brian2's into a sweep."""

import ast
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ._brian_cell import Cell
from ._brian_code import Translator
from ._brian_network import check_surroundings, check_units
from ._brian_trees import all_names_in, all_written, is_noise, tree, written
from ._brian_units import best_for, in_ms
from ._keywords import with_hints
from ._program import InputError, warn

# Ours for those of Brian's methods that take the same step for the drift.
METHODS = dict.fromkeys(["euler", "heun", "milstein"], "euler") | dict.fromkeys(["exact", "linear", "independent"], "exponential")
TRIALS = 1000


@with_hints
def from_brian(
    group: Any, *inputs: Any, duration: Any = None, continuous: bool = False, namespace: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """Return a Brian2 NeuronGroup, with any PoissonInput onto it, as a sweep. What cannot be carried over is refused by name.

    Time is in ms and potential in mV; `sweep["figures"]["labels"]` has every unit. Neurons that differ become points.
    With a `duration`, or a TimedArray, the sweep is of trials that start from the group's present state; otherwise it is of the steady state.
    It takes Brian's time step, and gives Brian's numbers or warns. With `continuous` it gives their limit at a vanishing step.
    Constants are found as Brian's run finds them: where this is called, or in `namespace`.

    >>> cell = NeuronGroup(1, "dv/dt = (1.1 - v) / (10*ms) + 0.1 * xi / sqrt(10*ms) : 1", threshold="v > 1", reset="v = 0")
    >>> sweep = spikesweep.from_brian(cell, continuous=True)
    >>> spikesweep.save(sweep, "cell.toml")
    """
    if not any(kind.__name__ == "NeuronGroup" for kind in type(group).__mro__):
        raise InputError(f"from_brian takes a whole NeuronGroup of Brian2's, and this is a {type(group).__name__}")
    from brian2.core.namespace import get_local_namespace

    if namespace is None:
        namespace = get_local_namespace(level=2)  # past the check of the keywords
    inputs = tuple(each for given in inputs for each in (given if isinstance(given, list | tuple) else [given]))
    check_surroundings(group, inputs)
    check_units(group, inputs, namespace)
    if group._network is not None:
        warn(f"{group.name} has been run; the sweep starts at t = 0, from the values that it has now")
    # The first pass finds the constants, which decide the units.
    first = Cell(Translator(group, namespace, best_for([]), not continuous), inputs)
    units = best_for((float(abs(values).max()), dim) for values, dim in first.quantities.values())
    cell = Cell(Translator(group, namespace, units, not continuous), inputs)
    sweep = sweep_of(cell, duration)
    for doubt in dict.fromkeys(cell.doubts):
        warn(doubt)
    return sweep


def equations_of(cell: Cell, neuron: int) -> dict[str, Any]:
    """They differ between neurons only in the samples of a TimedArray."""
    used, table = cell.used_names(), {"state": cell.state}
    sources = [source for terms in cell.noise.values() for source in terms]
    table["define"] = {name: written(part) for name, part in cell.parts.items() if name in used}
    table["drift"] = all_written(cell.drift)
    table["noise"] = {}
    for name, terms in cell.noise.items():
        named = all_written(terms)
        table["noise"][name] = named.popitem()[1] if len(named) == 1 and sources.count(*named) == 1 else named
    table["signals"] = {name: samples_of(cell, array, neuron) for name, array in cell.signals.values() if name in used}
    table["signals"] |= {name: {"random": "held", "sample_ms": cell.step_ms} for name in cell.held_noise if name in used}
    table["reset"] = all_written(cell.reset)
    found: dict[str, Any] = {key: value for key, value in table.items() if value}
    found |= all_written(cell.conditions)
    if any(all_names_in(term, cell.parts) & cell.noise.keys() for terms in cell.noise.values() for term in terms.values()):
        found["calculus"] = "stratonovich"  # as all of Brian's methods that take such noise read it
    if cell.refractory is not None or cell.inputs:
        found["hold"] = cell.hold
    if cell.inputs:
        found["input"] = [{each.timed_by: written(each.timing), "jump": all_written(each.jumps)} for each in cell.inputs]
    return found


def samples_of(cell: Cell, array: Any, neuron: int) -> dict[str, Any]:
    values = array.values if array.values.ndim == 1 else array.values[:, neuron]
    return {"sample_ms": in_ms(array.dt), "values": [cell.code.units.number(value, array.dim) for value in values.tolist()]}


def method_of(cell: Cell) -> str:
    """Return the first of the group's methods that Brian can apply."""
    from brian2.stateupdaters.base import StateUpdateMethod, UnsupportedEquationsException

    choice = cell.group.state_updater.method_choice
    if callable(choice):
        return "of your own"
    names = cell.group.equations.identifiers | cell.group.equations.names | {"dt"}
    variables = {name: cell.code.resolve(name) for name in names if not is_noise(name)}
    *earlier, last = [choice] if isinstance(choice, str) else choice
    for name in earlier:
        try:
            StateUpdateMethod.stateupdaters[name](cell.group.equations, variables)
            return str(name)
        except UnsupportedEquationsException:
            continue
    return str(last)


def settings_of(cell: Cell) -> dict[str, Any]:
    brians = method_of(cell)
    accurate = "exponential" if brians == "exponential_euler" else "rk2"
    if not cell.code.lags:
        found: dict[str, Any] = {"crossing": "continuous", "dt_ms": "auto", "method": accurate}
        return found | ({} if cell.refractory is None else {"refractory_ms": {"formula": ast.unparse(cell.refractory)}})
    found = {"dt_ms": cell.step_ms, "method": METHODS.get(brians, accurate)}
    if brians not in METHODS:
        cell.doubts.append(
            f"Brian's method {brians} becomes {accurate!r}, so the numbers differ by the two errors of the step; a shorter dt in Brian shows its own"
        )
    if cell.inputs:
        found["crossing"] = "before_jumps"
    if cell.refractory is not None:  # Brian rounds it down to whole steps, and counts them from the start of the spike's
        found["refractory_ms"] = {"formula": ast.unparse(tree("dt_ms * max(floor(time / dt_ms + 0.001) - 1, 0)", time=cell.refractory))}
    return found


def trials_of(cell: Cell, duration: Any) -> dict[str, Any] | None:
    from brian2 import Quantity, second

    if duration is not None and not (isinstance(duration, Quantity) and duration.dim == second.dim and duration.ndim == 0 and duration > 0):
        raise InputError(f"duration={duration!r}: give a time above 0 with Brian's unit, as in 500 * ms")
    seconds = max((array.dt * len(array.values) for _, array in cell.signals.values()), default=None) if duration is None else float(duration)
    if seconds is None:
        return None
    ms, most_bins = in_ms(seconds), 100_000
    bins = math.ceil(ms / 10 ** max(math.ceil(math.log10(max(ms, 1) / most_bins)), 0))
    return {"count": TRIALS, "duration_ms": ms, "bin_ms": ms / max(bins, 1)}


def labels_of(cell: Cell, params: Sequence[str]) -> dict[str, str]:
    dims = {cell.code.name(name): cell.group.variables[name].dim for name in cell.group.user_equations}
    dims |= {name: dim for name, (_, dim) in cell.quantities.items()}
    used = cell.used_names()
    shown = [*cell.state, *(name for name in cell.parts if name in used), *params]
    return {name: f"{name} ({unit})" for name in shown if name in dims and (unit := cell.code.units.name(dims[name]))}


def sweep_of(cell: Cell, duration: Any) -> dict[str, Any]:
    used, units = cell.used_names() | {value for value in cell.state.values() if isinstance(value, str)}, cell.code.units
    values = {name: [units.number(each, dim) for each in si.tolist()] for name, (si, dim) in cell.quantities.items() if name in used}
    points = {name: each for name, each in values.items() if len(set(each)) > 1}
    params = {name: each[0] for name, each in values.items() if name not in points} | settings_of(cell)
    sweep: dict[str, Any] = {"model": "equations", "equations": equations_of(cell, 0), "params": params}
    if trials := trials_of(cell, duration):
        sweep["trials"] = trials
        params["warmup_ms"] = 0
    if "spike" not in cell.conditions:
        sweep["measure"] = {"state": [name for name in cell.state if name not in cell.flags]}
    neurons = range(len(cell.group))
    if any(array.values.ndim > 1 for _, array in cell.signals.values()):
        del sweep["equations"]
        sweep["case"] = [
            {"name": str(i), "params": {name: each[i] for name, each in points.items()}, "equations": equations_of(cell, i)} for i in neurons
        ]
    elif points:
        sweep["points"] = {"name": [str(i) for i in neurons]} | points
    if labels := labels_of(cell, list(values)):
        sweep["figures"] = {"labels": labels}
    return sweep
