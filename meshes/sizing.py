"""How large the elements are, and the limits on a mesh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..model.errors import InputError
from ..model.geometry import place_lines
from ..model.schema.case import Case
from .features import Feature, features
from .members import Member, corners, members

MAX_QUADRILATERALS = 500_000
MAX_BRICKS = 200_000
DEFAULT_LAYERS = 4
#: The elements round a circular opening at the default size, and the most at any finer one.
AROUND, MOST_AROUND = 32, 128
#: With a given size: elements across a pier, and the smallest part of that size that they shrink to for it.
ACROSS_PIER, FINEST = 3, 0.25
_FEWEST = 2  # times a given size: a member no wider than that draws a warning

# The default mesh. Elements in the width of a member: across it, along it, and at its ends.
_ACROSS, _ALONG, _AT_ENDS = 4, 2, 6
_ON_A_BEARING = 4
_AT_CORNERS, _SMALLEST = 0.3, 0.1  # of the default size
_GROWTH = 0.5  # of the element size with the distance from a fine spot


class Spot(NamedTuple):
    """A stretch of an axis with small elements, which grow with the distance from it."""

    axis: int
    low: float
    high: float
    size: float
    growth: float


@dataclass(frozen=True)
class Sizing:
    size: float  # of the elements in plain areas
    spots: tuple[Spot, ...] = ()
    around: int = AROUND  # the fewest elements round a circle


def sizing(case: Case, found: Sequence[Feature], fineness: float = 1.0) -> Sizing:
    """The sizes that a case asks for, or that its members need, divided by `fineness`."""
    default = default_size(case)
    size = (case.mesh.size or default) / fineness
    # A multiple of 8 puts nodes at a circle's four extremes.
    around = np.clip(AROUND * default / size, AROUND * min(max(fineness, 0.5), 1.0), MOST_AROUND)
    spots = _at_piers(found, size) if case.mesh.size else _graded(case, found, default, fineness)
    return Sizing(size, tuple(spots), 8 * round(around / 8))


def _at_piers(found: Sequence[Feature], size: float) -> list[Spot]:
    return [
        Spot(
            m.across,
            m.box[0, m.across],
            m.box[1, m.across],
            max(m.width / ACROSS_PIER, FINEST * size),
            math.inf,
        )
        for m in members(found)
        if m.straight
    ]


def _graded(case: Case, found: Sequence[Feature], default: float, fineness: float) -> list[Spot]:
    wanted: list[tuple[int, float, float, float]] = []
    for member in members(found):
        across, along, (low, high) = member.across, 1 - member.across, member.box
        wanted += [(across, low[across], high[across], member.width / _ACROSS)]
        if member.straight:
            wanted += [(along, low[along], high[along], member.width / _ALONG)]
            wanted += [(along, end, end, member.width / _AT_ENDS) for end in member.box[:, along]]
    for corner in corners(case, found):
        size = min(_AT_CORNERS * default, corner.width / _ON_A_BEARING)
        wanted += [(axis, at, at, size) for axis, at in enumerate(corner.at) if not math.isnan(at)]
    return [
        Spot(axis, low, high, max(size, _SMALLEST * default) / fineness, _GROWTH / fineness)
        for axis, low, high, size in wanted
    ]


def too_narrow(case: Case) -> Member | None:
    """The narrowest member, if the size that the case gives is too coarse for it."""
    narrowest = min(members(features(case)), key=lambda member: member.width, default=None)
    return narrowest if narrowest and narrowest.width <= _FEWEST * (case.mesh.size or 0.0) else None


def default_size(case: Case) -> float:
    """The size of the elements in plain areas."""
    if case.element_kind == "membrane":
        return _for_shear(case)
    size = _for_bending(case)
    if any(load.vector[0] for load in case.loads):
        size = min(size, _for_shear(case))
    return size * 4 / 3 if case.element_kind == "solid" else size


def check_count(case: Case, count: float, *, solid: bool) -> None:
    """Refuse a mesh of `count` cells if that is beyond the limit."""
    limit, cells = (MAX_BRICKS, "bricks") if solid else (MAX_QUADRILATERALS, "quadrilaterals")
    if count > limit:
        fix = "use a coarser mesh" if case.mesh.file else "give a larger mesh.size"
        raise InputError(
            f"the mesh would have about {count:,.0f} {cells}, and the limit is {limit:,}; {fix}"
            + (" or fewer mesh.layers" if solid else ""),
            "mesh.file" if case.mesh.file else "mesh.size",
            case.source,
        )


def _for_shear(case: Case) -> float:
    length, height = case.panel.length, case.panel.height
    if height >= length:
        return length / _across(height / length, 8, 15)
    return min(length / 15, height / _across(length / height, 7, 11))


def _for_bending(case: Case) -> float:
    length, height = case.panel.length, case.panel.height
    if height < length:
        return min(length / 16, height / _across(length / height, 6, 12))
    lines = [line for support in case.support for line in place_lines(case, support)]
    held_at_sides = any(start[1] != end[1] for start, end in lines)
    return min(height / 16, length / (8 if held_at_sides or case.opening else 3))


def _across(aspect: float, fewest: int, most: int) -> int:
    """Elements across the short side that give about 400 in all."""
    return min(max(round(math.sqrt(400 / aspect)), fewest), most)
