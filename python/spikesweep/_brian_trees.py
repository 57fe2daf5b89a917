"""Algebra on expressions, as trees of Python's syntax, which is also Brian's."""

import ast
import copy
from collections.abc import Callable, Iterator, Mapping

from ._brian_units import rounded

RANDOM = {"uniform", "normal", "poisson"}

Tree = ast.expr


def tree(template: str, **parts: Tree) -> Tree:
    """Parse an expression, with some trees in the place of names."""
    return replaced(ast.parse(template, mode="eval").body, parts.get)


def replaced(node: Tree, by: Callable[[str], Tree | None]) -> Tree:
    """Return a copy in which names give way to the trees that a function has for them."""

    class Replacer(ast.NodeTransformer):
        def visit_Name(self, name: ast.Name) -> Tree:
            return copy.deepcopy(by(name.id)) or name

    result: Tree = Replacer().visit(copy.deepcopy(node))
    return result


def number(value: float) -> Tree:
    plain = int(value) if float(value).is_integer() and abs(value) < 1e9 else value
    return ast.UnaryOp(ast.USub(), ast.Constant(-plain)) if plain < 0 else ast.Constant(plain)


def value_of(node: Tree) -> float | None:
    """Return None unless it is a number."""
    match node:
        case ast.Constant(int() | float() as value):
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as value)):
            return -value
    return None


def operation(left: Tree, op: ast.operator, right: Tree) -> Tree:
    """Leave out the factors of 1 that units turn into, and multiply those that are plain numbers."""
    a, b = value_of(left), value_of(right)
    match op:
        case ast.Mult() if a is not None and b is not None:
            return number(rounded(a * b))
        case ast.Mult() | ast.Div() | ast.Pow() if b == 1:
            return left
        case ast.Mult() if a == 1:
            return right
        case ast.Pow() if a == 1:
            return left
    return ast.BinOp(left, op, right)


def negation(condition: Tree) -> Tree:
    """Our `not` binds more tightly than Python's, and so is written as a call."""
    return ast.Call(ast.Name("not "), [condition], [])


def as_condition(node: Tree) -> Tree:
    """A number counts as true unless it is 0."""
    match node:
        case ast.Compare() | ast.BoolOp() | ast.Call(ast.Name("not ")):
            return node
    return tree("x != 0", x=node)


def names_in(node: Tree) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def all_names_in(node: Tree, parts: Mapping[str, Tree]) -> set[str]:
    """Also look into the named parts that it uses."""
    direct = names_in(node)
    return direct.union(*(all_names_in(parts[name], parts) for name in direct & parts.keys()))


def draws_in(node: Tree) -> Iterator[ast.Call]:
    return (each for each in ast.walk(node) if isinstance(each, ast.Call) and isinstance(each.func, ast.Name) and each.func.id in RANDOM)


def without_draws(node: Tree, by: Callable[[ast.Call], Tree]) -> Tree:
    """Put something else in the place of each random number."""
    draws = list(draws_in(node))

    class Replacer(ast.NodeTransformer):
        def visit_Call(self, call: ast.Call) -> ast.AST:
            return by(call) if call in draws else self.generic_visit(call)

    result: Tree = Replacer().visit(node)
    return result


def is_noise(name: str) -> bool:
    return name == "xi" or name.startswith("xi_")


def terms_of(node: Tree) -> dict[str, Tree]:
    """Return the factor of each white noise, and under "" what has none. It raises ValueError unless the noise enters linearly."""

    def is_noisy(part: Tree) -> bool:
        return any(map(is_noise, names_in(part)))

    match node:
        case _ if not is_noisy(node):
            return {"": node}
        case ast.Name(name):
            return {name: number(1)}
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return {name: ast.UnaryOp(sign, term) for name, term in terms_of(operand).items()}
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
            terms = terms_of(left)
            for name, term in terms_of(right).items():
                alone = term if isinstance(op, ast.Add) else ast.UnaryOp(ast.USub(), term)
                terms[name] = ast.BinOp(terms[name], op, term) if name in terms else alone
            return terms
        case ast.BinOp(left, ast.Mult() | ast.Div() as op, right) if not is_noisy(right):
            return {name: operation(term, op, right) for name, term in terms_of(left).items()}
        case ast.BinOp(left, ast.Mult() as op, right) if not is_noisy(left):
            return {name: operation(left, op, term) for name, term in terms_of(right).items()}
    raise ValueError(ast.unparse(node))


def written(node: Tree) -> str | float:
    """Return it as a sweep has it."""
    value = value_of(node)
    return ast.unparse(node) if value is None else value


def all_written(named: Mapping[str, Tree]) -> dict[str, str | float]:
    return {name: written(node) for name, node in named.items()}
