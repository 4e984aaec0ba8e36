"""Dotted keys of a case, as a study names them."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from ...model import units
from ...model.errors import closest
from ...model.schema.case import Case

_DIMENSIONS = (units.LENGTH, units.AREA, units.STRESS, units.FORCE, units.ENERGY, units.MOMENT)


def _entries(annotation: Any) -> dict[str, Any]:
    """The types of what a type holds, by key; "0" stands for any place in a list."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = annotation.model_fields.items()
        return {field.alias or name: field.rebuild_annotation() for name, field in fields}
    if get_origin(annotation) in (list, tuple):
        return {"0": get_args(annotation)[0]}
    return {key: kind for option in get_args(annotation) for key, kind in _entries(option).items()}


@cache
def case_key(key: str) -> str:
    """A key as the case schema spells it, whatever its letter case; ValueError if it has no such key."""
    annotation: Any = Case
    parts: list[str] = []
    for place, part in enumerate(key.split(".")):
        entries = _entries(annotation)
        index = part.isascii() and part.isdigit()
        name = "0" if index else next((n for n in entries if n.lower() == part.lower()), part)
        if name not in entries:
            if "0" in entries:
                example = ".".join([*parts, "0", *key.split(".")[place:]])
                raise ValueError(f"a case has no such key; entries count from 0, as in {example}")
            if near := closest(part, entries):
                meant = ".".join([*parts, near, *key.split(".")[place + 1 :]])
                raise ValueError(f"a case has no such key; did you mean {meant}?")
            held = ", ".join(entries) or "nothing under it"
            raise ValueError(f"a case has no such key; {'.'.join(parts) or 'it'} has {held}")
        annotation = entries[name]
        parts.append(str(int(part)) if index else name)
    return ".".join(parts)


@cache
def is_case_key(key: str) -> bool:
    """Whether a name stands for a key of a case, as spelt there."""
    try:
        return case_key(key) == key
    except ValueError:
        return False


def unit_of(key: str, system: str) -> str:
    """Of a bare number at a key of a case; empty if it has none."""
    if not is_case_key(key):
        return ""
    annotation: Any = Case
    for part in key.split("."):
        annotation = _entries(annotation)["0" if part.isdigit() else part]
    found = {dimension.bare(system)[0] for dimension in _dimensions(annotation)}
    return found.pop() if len(found) == 1 else ""


def _dimensions(annotation: Any) -> list[units.Dimension]:
    own = getattr(getattr(annotation, "func", None), "dimension", None)
    return [own] if own else [found for part in get_args(annotation) for found in _dimensions(part)]


def value_at(data: Any, key: str) -> Any:
    """The value of a dotted key; None where it is not given."""
    for part in key.split("."):
        if isinstance(data, list | tuple) and part.isdigit() and int(part) < len(data):
            data = data[int(part)]
        elif isinstance(data, Mapping):
            data = data.get(part)
        else:
            return None
    return data


def bare(key: str, value: Any, system: str) -> Any:
    """A quantity such as "0.9 m" as the bare number that its key would take; anything else as it is."""
    if not (isinstance(value, str) and value.lstrip("+-. ")[:1].isdigit() and is_case_key(key)):
        return value
    if key.endswith(("name", "title", "stage", "gauge", "file", "history")):
        return value
    # N/mm and a pure number each serve two kinds of key, which only the key tells apart.
    special = [units.SPRING] if "spring" in key else [units.ANGLE] if key.endswith("angle") else []
    for dimension in (*special, *_DIMENSIONS, units.RIGIDITY, units.WEIGHT, units.RATIO):
        with suppress(ValueError):
            return tidy(units.to_internal(value, dimension, system) / dimension.bare(system)[1])
    return value


def tidy(value: Any) -> Any:
    """A number without rounding noise, and whole if it can be, so that it suits a count."""
    if not isinstance(value, float) or not math.isfinite(value):
        return value
    value = float(f"{value:.12g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
