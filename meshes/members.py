"""The places that need small elements: narrow members, and the corners at which stress gathers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ..model import geometry
from ..model.schema.case import Case
from .features import Feature, Rank
from .mesh import Floats


@dataclass(frozen=True)
class Member:
    """The concrete between an opening and the next one, or the panel's edge: a pier, lintel or sill."""

    across: int  # the axis of its width
    box: Floats  # (2, 2) its lowest corner, and its highest
    key: str  # of the opening
    straight: bool  # whether only level and upright sides bound it

    @property
    def width(self) -> float:
        return float(np.ptp(self.box[:, self.across]))


@dataclass(frozen=True)
class Corner:
    """A point at which stress gathers. A coordinate is NaN where a whole line is meant."""

    at: geometry.XY
    width: float = np.inf  # of the bearing that ends there


def members(found: Sequence[Feature]) -> Iterator[Member]:
    holes, extent = [f for f in found if f.rank == Rank.OPENING], found[0].points.max(axis=0)
    boxes = np.array([[f.points.min(axis=0), f.points.max(axis=0)] for f in holes]).reshape(-1, 2, 2)
    boxes, straight = boxes.clip(0, extent), np.array([not f.slanted.any() for f in holes])
    for hole, own, plain in zip(holes, boxes, straight, strict=True):
        for axis in (0, 1):
            abreast = (boxes[:, 0, 1 - axis] < own[1, 1 - axis]) & (boxes[:, 1, 1 - axis] > own[0, 1 - axis])
            for side, way in enumerate((-1, 1)):
                gaps = way * (boxes[:, 1 - side, axis] - own[side, axis])
                gaps = np.where(abreast & (gaps >= 0), gaps, np.inf)
                width, box = min(gaps.min(), abs(side * extent[axis] - own[side, axis])), own.copy()
                box[:, axis] = sorted([own[side, axis], own[side, axis] + way * width])
                if width > 1e-6 * extent[axis]:
                    yield Member(axis, box, hole.key, bool(plain and straight[gaps == width].all()))


def corners(case: Case, found: Sequence[Feature]) -> Iterator[Corner]:
    """Those of openings, the ends of bearings, and the edges and toes of a wall that is built in."""
    extent = found[0].points.max(axis=0)

    def inside(point: Floats) -> np.ndarray:
        return np.asarray((point > 1e-6 * extent) & (point < (1 - 1e-6) * extent))

    for feature in found:
        points, span = feature.points[feature.on_grid(0.0)], np.ptp(feature.points, axis=0)
        if feature.rank == Rank.OPENING and not feature.radius:
            yield from (Corner(tuple(point)) for point in points if inside(point).all())
        elif feature.rank == Rank.ACTION and not feature.key.startswith("link"):
            # A line that runs from edge to edge has no end, and a lone point has no size to converge to.
            ends = (point for point in points if (inside(point) & (span > 0)).any())
            yield from (Corner(tuple(point), np.extract(span > 0, span).min()) for point in ends)
    pushes = [any(load.vector[axis] for load in case.loads) for axis in (0, 1)]
    bent = case.element_kind != "membrane"
    for axis, turn in enumerate(("rx", "ry")):
        for line in _along(geometry.held_edges(case, "x", "y"), axis) if pushes[axis] else []:
            yield from (Corner(tuple(point)) for point in line)
        for line in _along(geometry.held_edges(case, "z", turn), axis) if bent else []:
            yield Corner((np.nan, line[0, 1]) if axis == 0 else (line[0, 0], np.nan))


def _along(lines: shapely.Geometry, axis: int) -> list[Floats]:
    """The ends of those straight stretches that run along an axis."""
    parts = shapely.get_parts(shapely.line_merge(lines).simplify(0.0))
    sides = [np.array(side) for part in parts for side in pairwise(part.coords)]
    return [side for side in sides if side[0, 1 - axis] == side[1, 1 - axis]]
