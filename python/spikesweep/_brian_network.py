"""Finds what acts on a NeuronGroup beside its own equations, so that none of it is dropped."""

import gc
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ._brian_code import refuse
from ._program import InputError, warn


def is_part_of(thing: Any, group: Any) -> bool:
    """Brian holds a group through a proxy, and a part of one has it as its source."""
    from brian2.groups.subgroup import Subgroup

    try:
        return bool((thing.source if isinstance(thing, Subgroup) else thing).id == group.id)
    except (ReferenceError, AttributeError):
        return False


def active(kind: Any) -> list[Any]:
    return sorted((each for reference in kind.__instances__() if (each := reference()) is not None and each.active), key=lambda each: each.name)


def check_surroundings(group: Any, inputs: Sequence[Any]) -> None:
    from brian2 import NetworkOperation, PoissonInput, Synapses
    from brian2.groups.group import CodeRunner

    gc.collect()  # so that what was deleted is gone
    for each in inputs:
        if not isinstance(each, PoissonInput):
            refuse(
                f"the {type(each).__name__} {getattr(each, 'name', '')}".strip(), "after the group give only PoissonInputs, and a time as duration="
            )
        if each.group.id != group.id:
            refuse(f"{each.name}, which is not onto the whole of {group.name},", "give it to all neurons, with a weight that is 0 for some")
    if len({each.id for each in inputs}) < len(inputs):
        raise InputError("a PoissonInput is given twice; give each once")
    if custom := sorted(set(group.events) - {"spike"}):
        refuse(f"the event {custom[0]!r}", "a cell has no event but its spike")
    own = [group.state_updater, group.subexpression_updater, *group.thresholder.values(), *group.resetter.values()]
    schedule = {"StateUpdater": "groups", "Thresholder": "thresholds", "Resetter": "resets", "PoissonInput": "synapses"}
    for each in [*own, *inputs]:
        usual = schedule.get(type(each).__name__)
        if usual and (each.when != usual or not each.active):
            refuse(f"the schedule of {each.name}", f"leave it active, with when={usual!r}")
    known = {each.id for each in [*own, *inputs] if each is not None}
    for each in active(CodeRunner):
        if each.id not in known and is_part_of(each.group, group):
            if isinstance(each, PoissonInput):
                raise InputError(f"{each.name} drives {each.target_var}, and is not given; pass it after the group, or set its active to False")
            refuse(f"{each.name}, which runs {each.abstract_code.strip()!r},", "write what it does as equations, a TimedArray or a PoissonInput")
    for each in active(Synapses):
        code = "\n".join([str(each.equations), *(pathway.code for pathway in each._pathways)])
        if is_part_of(each.target, group) or is_part_of(each.source, group) and re.search(r"_pre\s*[-+*/]?=[^=]", code):
            refuse(f"the Synapses {each.name}", "a sweep is of single cells; give their input as a PoissonInput, or set their active to False")
    for each in active(NetworkOperation):
        warn(f"the network operation {each.name} is not carried over; if it changes the cell, write that into the sweep")


def check_units(group: Any, inputs: Sequence[Any], namespace: Mapping[str, Any]) -> None:
    """Have Brian check them, as it would before a run."""
    from brian2.codegen.translation import get_identifiers_recursively
    from brian2.equations.unitcheck import check_units_statements

    statements = [f"_fires = {group.events['spike']}"] if group.events else []
    statements += [*group.event_codes.values(), *(f"{each.target_var} += {each.weight}" for each in inputs if isinstance(each.weight, str))]
    try:
        group.equations.check_units(group, run_namespace=namespace)
        for code in statements:
            assigned = set(re.findall(r"(\w+)\s*=[^=]", code)) - set(group.variables)
            check_units_statements(code, group.resolve_all(get_identifiers_recursively([code], group.variables) - assigned, namespace))
    except Exception as error:  # Brian raises several kinds
        raise InputError(f"Brian does not accept the model: {error.__cause__ or error}; mend it, or give missing values in namespace") from error
