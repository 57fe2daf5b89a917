"""Reads the model of a NeuronGroup."""

import ast
from collections.abc import Sequence
from typing import Any, NamedTuple

from ._brian_code import Translator, refuse
from ._brian_trees import Tree, all_names_in, as_condition, draws_in, names_in, negation, terms_of, tree, without_draws, written
from ._brian_units import in_ms

# When a cell last fired, before it has: Brian's value, in ms.
LONG_AGO = -1e7
# Brian's input counts as Poisson's while two events of a kind fall in one step less often than this, beside one.
RARELY = 0.0025


class Input(NamedTuple):
    """`timed_by` is the key that says when its events come, and `timing` that key's value."""

    timed_by: str
    timing: Tree
    jumps: dict[str, Tree]


class Cell:
    """The parts of a group's model, as trees, and the quantities that they use."""

    def __init__(self, code: Translator, inputs: Sequence[Any]) -> None:
        self.code, self.group = code, code.group
        # The values of each parameter in SI units, one for all neurons or one for each, and their dimension.
        self.quantities: dict[str, tuple[Any, Any]] = {}
        self.drift: dict[str, Tree] = {}
        self.noise: dict[str, dict[str, Tree]] = {}
        self.parts: dict[str, Tree] = {}
        self.hold: list[str] = []
        # Variables of our own, which start at 0.
        self.flags: list[str] = []
        # The parts that are "constant over dt", and the signals that stand for their normal numbers.
        self.frozen: set[str] = set()
        self.held_noise: list[str] = []
        # Where the sweep is not quite what the user may expect.
        self.doubts: list[str] = []
        self.step_ms = in_ms(float(self.group.clock.dt_))
        self.conditions: dict[str, Tree] = {}
        self.refractory: Tree | None = None
        self.read_equations()
        self.reset = code.reset(self.group.event_codes.get("spike", ""), {name: part for name, part in self.parts.items() if name not in self.frozen})
        self.inputs = [self.read_input(each, "" if len(inputs) == 1 else f"_{i}") for i, each in enumerate(inputs, 1)]
        if self.group.events:
            self.conditions["spike"] = as_condition(code.expression(self.group.events["spike"], "the threshold", at_spike=True))
            self.read_refractoriness()
        if code.lags:
            self.doubt_late_readings()
        self.state = self.read_state()
        self.signals = {name: self.read_signal(name, array) for name, array in code.arrays.items()}
        for name, constant in code.constants.items():
            self.add_quantity(name, constant.get_value(), constant.dim)

    def add_quantity(self, name: str, values: Any, dim: Any) -> Tree:
        import numpy as np

        self.quantities[name] = np.ravel(np.asarray(values, float)), dim
        return ast.Name(name)

    def read_equations(self) -> None:
        for brians, equation in self.group.user_equations.items():
            name, place = self.code.name(brians), f"the equation of {brians}"
            if "linked" in equation.flags:
                refuse(f"the linked variable {brians}", "give the group that variable's own equation")
            if "constant over dt" in equation.flags:
                self.frozen.add(name)
                self.parts[name] = self.with_held_noise(self.code.expression(equation.expr.code, place, draws=True), name, place)
            elif equation.type == "subexpression":
                self.parts[name] = self.code.expression(equation.expr.code, place)
            elif equation.type == "differential equation":
                try:
                    terms = terms_of(self.code.expression(equation.expr.code, place))
                except ValueError as error:
                    refuse(f"the noise {error} in {place}", "write it as a factor times xi")
                self.drift[name] = terms.pop("", tree("0"))
                self.noise |= {name: terms} if terms else {}
                self.hold += [name] if "unless refractory" in equation.flags else []

    def with_held_noise(self, part: Tree, name: str, place: str) -> Tree:
        def signal(draw: ast.Call) -> Tree:
            if ast.unparse(draw) != "normal()":
                refuse(f"the random number in {place}", "only randn() can be drawn at each step")
            self.held_noise.append(self.code.new_name(f"{name}_randn_{len(self.held_noise) + 1}"))
            return ast.Name(self.held_noise[-1])

        return without_draws(part, signal)

    def doubt_late_readings(self) -> None:
        """At a spike Brian still has the time of the step's start, and what is constant over dt. We can set back only a t that is written there."""
        at_spike = [*self.reset.values(), self.conditions.get("spike", tree("0"))]
        timed = {"t", *self.code.arrays, *self.held_noise}
        for name in sorted(set().union(*(all_names_in(each, self.parts) for each in at_spike))):
            sources = all_names_in(self.parts[name], self.parts) if name in self.parts else {name} - {"t"}
            if name not in self.held_noise and sources & (timed | set(self.moving() if name in self.frozen else ())):
                self.doubts.append(f"the threshold or the reset reads {name} a step later than Brian does; with continuous=True that does not matter")

    def read_input(self, source: Any, number: str) -> Input:
        """In a step, Brian lets each of the N inputs fire at most once, and gives all that do one weight. Where that shows, we do the same."""
        from brian2.units.fundamentalunits import DIMENSIONLESS

        target = self.group.variables[source.target_var]
        if source.target_var not in self.group.user_equations.names or target.scalar:
            refuse(f"{source.name}, onto {source.target_var},", "it can only move a variable of each neuron's own")
        count = self.add_quantity(self.code.new_name(f"inputs{number}"), source.N, DIMENSIONLESS)
        rate = self.add_quantity(self.code.new_name(f"input{number}_rate_hz"), source.rate, DIMENSIONLESS)
        if isinstance(source.weight, str):
            weight = self.code.expression(source.weight, f"the weight of {source.name}", draws=True, at_spike=True)
        else:
            weight = self.add_quantity(self.code.new_name(f"weight{number}"), source.weight, target.dim)
        name = self.code.name(source.target_var)
        adds_up = not any(draws_in(weight)) and name not in all_names_in(weight, self.parts)
        chance = float(source.rate) * float(self.group.clock.dt_)
        if not self.code.lags or chance * (1 if adds_up else source.N) <= RARELY:
            return Input("rate_hz", tree("n * rate", n=count, rate=rate), {name: weight})
        self.doubts.append(
            f"at Brian's time step {source.name} is no Poisson train, and the sweep draws it as Brian does; for a true one give continuous=True"
        )
        begun = self.code.new_name(f"input{number}_begun")  # which skips the event at t = 0
        self.flags.append(begun)
        jump = tree(f"{begun} * binomial(n, rate * dt_ms / 1000) * weight", n=count, rate=rate, weight=weight)
        return Input("every_ms", tree("dt_ms"), {name: jump, begun: tree(f"1 - {begun}")})

    def read_refractoriness(self) -> None:
        from brian2 import prefs, second
        from brian2.parsing.expressions import is_boolean_expression
        from brian2.utils.stringtools import get_identifiers

        given = self.group._refractory
        if given is not False and prefs.legacy.refractory_timing:
            refuse("the preference legacy.refractory_timing", "turn it off")
        if not isinstance(given, str):
            self.refractory = None if given is False else self.add_quantity(self.code.new_name("refractory"), given, second.dim)
        elif is_boolean_expression(given, {name: self.code.resolve(name) for name in get_identifiers(given)}):
            if self.hold:
                refuse(f"the flag (unless refractory) of {self.hold[0]}, with the condition {given!r},", "give the refractoriness as a time")
            self.conditions["rearm"] = negation(as_condition(self.code.expression(given, "the refractoriness")))
            if len(self.group.variables["i"].get_addressable_value("i", self.group).get_item(given, namespace=self.code.namespace)):
                self.arm_until_first_spike()
        else:
            self.refractory = self.code.expression(given, "the refractoriness")
            if moving := names_in(self.refractory) & {"t", "lastspike", *self.moving(), *self.parts, *self.code.arrays}:
                refuse(f"the refractory time {given!r}, which depends on {min(moving)},", "give it in constants, or as a condition")
        if not self.reset:  # Brian needs no more than the threshold to fire again
            self.conditions.setdefault("rearm", tree("1 > 0"))

    def arm_until_first_spike(self) -> None:
        """Brian's cell may fire at first, even where its refractory condition holds."""
        fired = self.code.new_name("has_fired")
        self.flags.append(fired)
        self.reset[fired] = tree("1")
        self.conditions["rearm"] = tree(f"rearm or {fired} < 0.5", rearm=self.conditions["rearm"])

    def moving(self) -> list[str]:
        """Return the variables that change, in Brian's order."""
        changed = {*self.drift, *self.reset, *(name for each in self.inputs for name in each.jumps)}
        return [name for name in map(self.code.name, self.group.user_equations) if name in changed]

    def used_names(self) -> set[str]:
        noises = [term for terms in self.noise.values() for term in terms.values()]
        inputs = [part for each in self.inputs for part in (each.timing, *each.jumps.values())]
        trees = [*self.drift.values(), *noises, *self.reset.values(), *self.conditions.values(), *inputs, self.refractory or tree("0")]
        return set().union(*(all_names_in(each, self.parts) for each in trees))

    def read_state(self) -> dict[str, Any]:
        """Return the initial values. What Brian calls a parameter is one of ours, unless something changes it."""
        import numpy as np

        state: dict[str, Any] = {}
        moving = self.moving()
        for brians in self.group.user_equations:
            name, variable = self.code.name(brians), self.group.variables[brians]
            if name in self.parts:
                continue
            try:
                values = np.ravel(variable.get_value())
            except NotImplementedError:
                refuse(f"the value of {brians}, which a standalone device has not yet worked out,", "make the group without set_device")
            if name not in moving:
                self.add_quantity(name, values, variable.dim)
            elif len(set(values)) == 1:
                state[name] = self.code.units.number(float(values[0]), variable.dim)
            else:
                state[name] = written(self.add_quantity(self.code.new_name(f"{name}_0"), values, variable.dim))
        if "lastspike" in self.used_names():
            state["lastspike"] = LONG_AGO
            self.reset["lastspike"] = self.code.expression("t", "the reset", at_spike=True)
        return state | dict.fromkeys(self.flags, 0)

    def read_signal(self, name: str, array: Any) -> tuple[str, Any]:
        """Return the name of its samples, and the array. After its end a signal is 0, while Brian's array keeps its last value."""
        if not array.values[-1].any():
            return name, array
        samples, last = self.code.new_name(f"{name}_samples"), self.add_quantity(self.code.new_name(f"{name}_last"), array.values[-1], array.dim)
        before_end = in_ms(array.dt * (len(array.values) - 0.5))
        self.parts[name] = tree(f"where(t < {before_end}, {samples}, last)", last=last)
        return samples, array
