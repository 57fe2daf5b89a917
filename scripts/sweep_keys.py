"""List the keys and choices that `spikesweep schema` offers, and those of them that a sweep uses.

A key is named by its tables, as in `measure.state`, and a choice as in `plot.kind = "trace"`.
The models' parameters are left out: `spikesweep models` lists them.
"""

from collections.abc import Iterator
from typing import Any

Schema = dict[str, Any]


def forms(schema: Schema, node: Schema, path: str) -> Iterator[tuple[Schema, str]]:
    """Yield each form that a value may take, with its name. A definition has one name wherever it is used."""
    yield node, path
    if "$ref" in node:
        name = node["$ref"].removeprefix("#/definitions/")
        yield from forms(schema, schema["definitions"][name], name)
    for choice in node.get("anyOf", []):
        yield from forms(schema, choice, path)
    if "items" in node:
        yield from forms(schema, node["items"], path)


def join(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def path_within(path: str, key: str) -> str:
    """Return the name for what lies within a key. A case's key takes what the sweep's own does."""
    return key if path == "case" else join(path, key)


def offered(schema: Schema) -> set[str]:
    def walk(node: Schema, name: str) -> Iterator[str]:
        for form, path in forms(schema, node, name):
            yield from (f'{path} = "{choice}"' for choice in form.get("enum", []))
            for key, child in form.get("properties", {}).items():
                yield join(path, key)
                yield from walk(child, path_within(path, key))

    return set(walk(schema, ""))


def used(schema: Schema, sweep: dict[str, Any]) -> set[str]:
    def walk(node: Schema, name: str, value: object) -> Iterator[str]:
        if isinstance(value, list):
            for item in value:
                yield from walk(node, name, item)
            return
        for form, path in forms(schema, node, name):
            if value in form.get("enum", []):
                yield f'{path} = "{value}"'
            if not isinstance(value, dict):
                continue
            for key, inner in value.items():
                if key in form.get("properties", {}):
                    yield join(path, key)
                    yield from walk(form["properties"][key], path_within(path, key), inner)
                elif isinstance(form.get("additionalProperties"), dict):
                    yield from walk(form["additionalProperties"], path, inner)

    return set(walk(schema, "", sweep))
