"""Find the changes to the Python package that would break a program written against an older one. Neither is imported."""

import ast
from collections.abc import Iterator
from pathlib import Path

import griffe


def load(folder: Path) -> griffe.Module:
    package = griffe.load("spikesweep", search_paths=[folder], try_relative_path=False, allow_inspection=False)
    assert isinstance(package, griffe.Module), f"{folder} holds no package"
    return package


def attributes(cls: griffe.Class) -> set[str]:
    """Return a class's members, with those that griffe overlooks since they are set as in `self.a, self.b = a, b`."""
    found = set(cls.all_members)
    for node in ast.walk(ast.parse(cls.source)):
        match node:
            case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()):
                found.add(name)
    return found


def bases(cls: griffe.Class) -> set[str]:
    """Return the names of what a class derives from, directly or through the package's other classes."""
    return {str(base) for each in (cls, *cls.mro()) for base in each.bases}


def facts(package: griffe.Module) -> set[str]:
    """Return what a program may rely on, and griffe does not compare in full."""
    found = set()
    for name in map(str, package.exports or []):
        found.add(f"{name} in __all__")
        if name in package.members and package[name].is_class:
            cls = package[name]
            found |= {f"base {base} of {name}" for base in bases(cls)}
            found |= {f"attribute {name}.{attribute}" for attribute in attributes(cls) if not attribute.startswith("_")}
    return found


def lost_flags(function: griffe.Function, commands: set[str]) -> Iterator[str]:
    """A release's **options stood for the flags of the command of the same name. Yield those that a function now has no keyword for."""
    of_every_command = {"help", "events"}
    flags = {line.split()[2].lstrip("-") for line in commands if line.startswith(f"spikesweep {function.name} --")}
    assert flags, f"the release has no command {function.name}"
    keywords = {parameter.name.rstrip("_").replace("_", "-") for parameter in function.parameters}
    return (f"{function.path} has no keyword for --{flag}" for flag in sorted(flags - keywords - of_every_command))


def check(old_folder: Path, new_folder: Path, commands: set[str]) -> Iterator[str]:
    """Yield each break of a name in `__all__`, of a public class's members or bases, or of a signature. `commands` has the release's flags."""
    old, new = load(old_folder), load(new_folder)
    assert old.exports, "nothing was read from the release"
    for breakage in griffe.find_breaking_changes(old, new):
        parameter = breakage.old_value or breakage.new_value
        detail = f" ({parameter.name})" if isinstance(parameter, griffe.Parameter) else ""
        if breakage.kind == griffe.BreakageKind.PARAMETER_REMOVED and parameter.name == "options" and isinstance(breakage.obj, griffe.Function):
            yield from lost_flags(breakage.obj, commands)
        else:
            yield f"{breakage.obj.path}: {breakage.kind.value}{detail}"
    yield from (f"{fact} is gone or changed" for fact in sorted(facts(old) - facts(new)))
