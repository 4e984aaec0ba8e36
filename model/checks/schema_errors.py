"""Pydantic's findings, in the words of a case file."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from ..errors import closest, suggestion

_BOUNDS = {"gt": "greater than", "ge": "at least", "lt": "less than", "le": "at most"}
_EXPECTED = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "bool": "true or false",
    "string": "text in quotes",
    "tuple": "a list in brackets, such as [0, 100]",
    "list": "a list in brackets",
}


def table_keys(table: type[BaseModel]) -> dict[str, type[BaseModel] | None]:
    """A table's keys as they are typed, each with the table that it holds, if it does."""
    return {field.alias or name: _table_in(field.annotation) for name, field in table.model_fields.items()}


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_in, get_args(annotation))), None)


def explain(error: ValidationError, root: type[BaseModel]) -> Iterator[tuple[str, str]]:
    """The dotted key and the message of each fault, unknown keys first."""
    found = sorted(error.errors(include_url=False), key=lambda fault: fault["type"] != "extra_forbidden")
    meant = set()
    for fault in found[:1000]:
        path, keys = _follow(fault["loc"], root, fault["type"] == "extra_forbidden")
        if fault["type"] == "literal_error" and path[-1].isdigit():
            path.pop()  # the message shows the word, which may have been typed alone
        if fault["type"] == "extra_forbidden":
            meant.add((*path[:-1], closest(path[-1], keys)))
            yield ".".join(path), _unknown(path[-1], keys, root)
        elif fault["type"] == "missing" and path[-1].isdigit():
            yield ".".join(path[:-1]), "has too few values; give two, such as [x, y]"
        elif tuple(path) not in meant:  # a key that is missing because it was mistyped is one fault
            yield ".".join(path), _message(fault, path, keys)


def _follow(
    place: tuple[int | str, ...], root: type[BaseModel], unknown: bool
) -> tuple[list[str], list[str]]:
    """A location without the labels that pydantic gives to alternatives, and the keys of the table there."""
    path, keys = [], table_keys(root)
    for depth, part in enumerate(place, 1):
        if isinstance(part, int) or (unknown and depth == len(place)):
            path.append(str(part)[:80])
        elif part in keys:
            path.append(part)
            keys = table_keys(inner) if (inner := keys[part]) else {}
    return path, list(keys)


def _unknown(key: str, keys: list[str], root: type[BaseModel]) -> str:
    top = table_keys(root)
    if key in top and not top[key]:
        return "belongs at the top of the file, above the first [table]"
    homes = [f"`{name}`" for name, table in top.items() if table and key in table_keys(table)]
    if len(homes) == 1 and not closest(key, keys):
        return f"unknown key here; it belongs in the table {homes[0]}. Here, {suggestion(key, keys)}"
    return f"unknown key; {suggestion(key, keys)}"


def _message(fault: Mapping[str, Any], path: list[str], keys: list[str]) -> str:
    kind, typed, context = fault["type"], fault["input"], fault.get("ctx", {})
    shown = "a table" if isinstance(typed, dict) else repr(typed)[:60]
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return f"is missing; add a [{path[0]}] table" if len(path) == 1 else "is missing; add it"
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"]) or [context["expected"]]
        return f"cannot be {shown}; {suggestion(typed, choices)}"
    if bound := next((name for name in _BOUNDS if name in context), None):
        percent = (
            bound in ("lt", "le") and context[bound] <= 1 and isinstance(typed, int | float) and typed < 100
        )
        fix = f'; for a percentage write "{typed:g} %"' if percent and path[-1] != "nu" else ""
        return f"must be {_BOUNDS[bound]} {context[bound]:.10g}, not {shown}{fix}"
    if kind in ("too_short", "too_long"):
        needed = f"least {context['min_length']}" if kind == "too_short" else f"most {context['max_length']}"
        return f"has {len(typed)} entries; give at {needed}"
    if kind == "list_type" and isinstance(typed, dict) and keys:
        return f"can repeat, so it takes double brackets: [[{'.'.join(p for p in path if not p.isdigit())}]]"
    if kind == "list_type" and path[-1] == "force":
        return f"expected the total force as a list in brackets, [x, y] or [x, y, z], not {shown}"
    if kind == "model_type" and isinstance(typed, list) and len(path) == 1:
        return f"stands once, so it takes single brackets: [{path[0]}]"
    if kind == "model_type":
        return f"expected a table with keys such as {', '.join(keys[:4])}, not {shown}"
    expected = _EXPECTED.get(kind.partition("_")[0])
    return f"expected {expected}, not {shown}" if expected else str(fault["msg"])
