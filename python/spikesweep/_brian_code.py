"""Turns Brian's expressions and statements into ours. Brian says what each name stands for."""

import ast
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NoReturn

from ._brian_trees import Tree, all_names_in, as_condition, draws_in, is_noise, negation, number, operation, replaced, tree
from ._brian_units import Units
from ._program import InputError

SAME_FUNCTIONS = ["exp", "expm1", "exprel", "log", "log1p", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs", "floor", "poisson"]
FUNCTIONS = {name: f"{name}(x)" for name in SAME_FUNCTIONS} | {
    "rand": "uniform()",
    "randn": "normal()",
    "log10": "log(x) / log(10)",
    "ceil": "-floor(-x)",
    "sign": "(x > 0) - (x < 0)",
    "int": "where(x < 0, -floor(-x), floor(x))",
}
# The names that mean something else in a sweep, or in its results.
TAKEN = re.findall(
    r"\w+",
    """min max mod where uniform normal exponential binomial since_spike true false nil let matches contains startsWith endsWith
    dt_ms method crossing refractory_ms warmup_ms max_isi_ms name cell point case model replicate status intervals censored
    mean_isi_ms sd_isi_ms cv cv2 lv rate_hz fano skewness kurtosis modes count_mean count_var peak_hz peak_height hazard_hz""",
)


def refuse(what: str, remedy: str) -> NoReturn:
    raise InputError(f"{what} cannot be carried over from Brian; {remedy}")


class Translator:
    """It notes the constants and the TimedArrays that it meets, by our names for them."""

    def __init__(self, group: Any, namespace: Mapping[str, Any], units: Units, lags: bool) -> None:
        self.group, self.namespace, self.units = group, namespace, units
        # Brian dates a spike, and what follows from it, at the start of its step. lags says that we do so too.
        self.lags = lags
        self.constants: dict[str, Any] = {}
        self.arrays: dict[str, Any] = {}
        self.names: dict[str, str] = {}
        # The names that a reset makes up for its own use.
        self.passing: set[str] = set()

    def name(self, brians: str) -> str:
        """Return our name for one of Brian's. It differs only if that is taken."""
        if brians not in self.names:
            self.names[brians] = self.new_name(brians + "_") if brians in TAKEN else brians
        return self.names[brians]

    def new_name(self, wanted: str) -> str:
        while wanted in self.group.variables or wanted in self.namespace or wanted in (self.group.namespace or ()):
            wanted += "_"
        return wanted

    def resolve(self, name: str) -> Any:
        try:
            return self.group.resolve_all([name], self.namespace)[name]
        except KeyError:
            raise InputError(f"Brian finds no value for {name!r}; define it where from_brian is called, or give it in namespace") from None

    def expression(self, code: str, place: str, *, draws: bool = False, at_spike: bool = False) -> Tree:
        """`place` is for messages. Only one that `draws` may have random numbers."""
        node = self.translate(ast.parse(code.strip(), mode="eval").body, place)
        if not draws and any(draws_in(node)):
            refuse(f"the random number in {place}", "write noise with xi, or after converting give the cell a hazard_hz or a random signal")
        return replaced(node, {"t": tree("t - dt_ms")}.get) if at_spike and self.lags else node

    def translate(self, node: Tree, place: str) -> Tree:
        def inner(part: Tree) -> Tree:
            return self.translate(part, place)

        match node:
            case ast.Constant(int() | float() as value):
                return number(value)
            case ast.Name(name):
                return self.variable(name, place)
            case ast.BinOp(left, ast.Mod(), right):
                return tree("mod(a, b)", a=inner(left), b=inner(right))
            case ast.BinOp(left, ast.FloorDiv(), right):
                return tree("floor(a / b)", a=inner(left), b=inner(right))
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow() as op, right):
                return operation(inner(left), op, inner(right))
            case ast.UnaryOp(ast.Not(), operand):
                return negation(as_condition(inner(operand)))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return ast.UnaryOp(sign, inner(operand))
            case ast.BoolOp(op, values):
                return ast.BoolOp(op, [as_condition(inner(each)) for each in values])
            case ast.Compare(left, [op], [right]):
                return ast.Compare(inner(left), [op], [inner(right)])
            case ast.Call(ast.Name(name), arguments, []):
                return self.call(name, arguments, place)
        refuse(f"{ast.unparse(node)!r} in {place}", "write it with arithmetic and comparisons")

    def variable(self, name: str, place: str) -> Tree:
        from brian2.core.namespace import DEFAULT_UNITS

        if name in ("t", "pi") or is_noise(name):
            return ast.Name(name)
        own = self.group.user_equations.get(name)
        if own is not None and own.type == "subexpression" and own.var_type == "boolean" and not own.flags:
            return self.expression(own.expr.code, f"the equation of {name}")  # in whose comparison a crossing can be found between steps
        if own is not None or name == "lastspike" or name in self.passing:
            return ast.Name(self.name(name))
        if name in ("not_refractory", "t_in_timesteps", "inf"):
            refuse(f"{name} in {place}", "write it without, as with the flag (unless refractory) or a large number")
        found = self.resolve(name)
        if name in DEFAULT_UNITS and name not in self.group.variables:
            return number(self.units.number(float(found.get_value()), found.dim))
        if name == "e" and name not in self.group.variables:
            return tree("exp(1)")
        self.constants[self.name(name)] = found
        return ast.Name(self.name(name))

    def call(self, name: str, arguments: list[Tree], place: str) -> Tree:
        from brian2 import TimedArray
        from brian2.core.functions import DEFAULT_FUNCTIONS

        function, spelt = self.resolve(name), [ast.unparse(each) for each in arguments]
        if isinstance(function, TimedArray):
            if spelt != ["t", "i"][: function.values.ndim]:
                refuse(
                    f"{name}({', '.join(spelt)}) in {place}", "a TimedArray can only be read at t, and for the neuron i; shift or repeat its values"
                )
            self.arrays[self.name(name)] = function
            return ast.Name(self.name(name))
        if function is not DEFAULT_FUNCTIONS.get(name) or name not in (*FUNCTIONS, "clip"):
            refuse(f"the function {name} in {place}", "write it out, as a subexpression")
        x = self.translate(arguments[0], place) if arguments else number(0)
        if name == "clip":
            for limit, endless, bound in zip(arguments[1:], ("-inf", "inf"), ("max(x, y)", "min(x, y)"), strict=True):
                if ast.unparse(limit).partition(" * ")[0] != endless:
                    x = tree(bound, x=x, y=self.translate(limit, place))
            return x
        if name == "int" and as_condition(x) is x:
            return x
        if name in ("sign", "int") and any(draws_in(x)):
            refuse(f"{name}() of a random number in {place}", "write it with floor(), or with a comparison")
        return tree(FUNCTIONS[name], x=x)

    def reset(self, code: str, parts: Mapping[str, Tree]) -> dict[str, Tree]:
        """Brian's statements follow one another. Ours all see the values from before the spike, so each is put into the later ones."""
        import numpy as np
        from brian2.parsing.statements import parse_statement

        values: dict[str, Tree] = {}

        def present(name: str) -> Tree | None:
            if name in parts and all_names_in(parts[name], parts) & values.keys():
                return replaced(parts[name], present)
            return values.get(name)

        lines = [statement for line in code.splitlines() for statement in line.partition("#")[0].split(";") if statement.strip()]
        for index, line in enumerate(lines):
            target, operator, source, _ = parse_statement(line.strip())
            place, name = f"the reset {line.strip()!r}", self.name(target)
            if target not in self.group.variables:
                self.passing.add(target)
            elif target not in self.group.user_equations.names or self.group.variables[target].scalar:
                refuse(place, "it can only set the cell's own variables")
            value = self.expression(source if operator == "=" else f"{target} {operator[:-1]} ({source})", place, draws=True, at_spike=True)
            for place_in_line, draw in enumerate(draws_in(value)):
                draw.lineno, draw.col_offset = index, place_in_line
            value = replaced(value, present)
            if target not in self.passing and np.issubdtype(self.group.variables[target].dtype, np.integer) and not self.is_whole(source, operator):
                refuse(place, f"{target} is an integer, and would be rounded; make it a float, and round it with floor()")
            values[name] = value
        values = {name: value for name, value in values.items() if name not in map(self.name, self.passing)}
        uses = Counter((draw.lineno, draw.col_offset) for value in values.values() for draw in draws_in(value))
        if max(uses.values(), default=1) > 1:
            refuse(f"the random number in the reset {lines[uses.most_common(1)[0][0][0]].strip()!r}, which is used twice,", "draw one for each use")
        return values

    def is_whole(self, code: str, operator: str) -> bool:
        from brian2.parsing.bast import brian_ast
        from brian2.utils.stringtools import get_identifiers

        names = get_identifiers(code)
        return operator != "/=" and not names & self.passing and brian_ast(code, {name: self.resolve(name) for name in names}).dtype != "float"
