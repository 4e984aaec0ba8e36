"""The loads and supports as the formulas see them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..materials.defaults import UNIT_WEIGHT
from ..model.geometry import holds, outline, panel_shape, patch_shape, place_lines, pressure_at
from ..model.schema.case import Case
from ..model.schema.load import Load
from ..model.schema.stage import Stage
from ..model.schema.support import Freedom, Support
from .wall import TOLERANCE, Span, Wall, across, extent, upward

_MOST = 0.9  # of an edge, to count as all of it
_BANDS = 24  # of even pressure, which stand for one that varies with height


class Force(NamedTuple):
    """A resultant in N, spread over `xs` and `ys` at offset `z`."""

    xs: Span
    ys: Span
    z: float
    fx: float
    fy: float
    fz: float
    patch: BaseGeometry | None = None
    """What a pressure covers."""
    weight: bool = False

    @property
    def x(self) -> float:
        return sum(self.xs) / 2

    @property
    def y(self) -> float:
        return sum(self.ys) / 2

    def above(self, level: float) -> Force:
        """The part that acts above a level."""
        low, high = self.ys
        share = float(low > level) if high == low else min(max((high - level) / (high - low), 0.0), 1.0)
        ys = (max(low, level), max(high, level))
        return Force(self.xs, ys, self.z, share * self.fx, share * self.fy, share * self.fz)


@dataclass(frozen=True)
class Loading:
    """The forces that stay as they are, and the pattern of the last stage."""

    standing: list[Force]
    pattern: list[Force]
    first: tuple[float, float, float]
    """The resultant of the first load, which is the one reported."""
    doubts: tuple[str, ...]

    @property
    def axis(self) -> int:
        """The axis that the first load mostly follows."""
        return max(range(3), key=lambda axis: abs(self.first[axis]))

    def reported(self, total: float, axis: int) -> float | None:
        """The size of the first load when the pattern sums to `total` along `axis`."""
        pattern = abs(sum((force.fx, force.fy, force.fz)[axis] for force in self.pattern))
        if axis != self.axis or not pattern:
            return None
        return float(total * sum(part**2 for part in self.first) ** 0.5 / pattern)


def forces_of(case: Case, load: Load) -> list[Force]:
    """A displacement stands for a force along it."""
    if load.face:
        patch = patch_shape(case, load).buffer(0) & (
            panel_shape(case) if load.over_openings else outline(case)
        )
        if patch.is_empty:
            return []
        left, low, right, high = patch.bounds
        levels = np.linspace(low, high, 2 if len(set(load.pressures)) == 1 else _BANDS + 1)
        bands = [band for a, b in pairwise(levels) if (band := patch & shapely.box(left, a, right, b)).area]
        sizes = pressure_at(case, load, np.array([band.centroid.y for band in bands]))
        return [
            Force(across(band), upward(band), 0.0, 0.0, 0.0, float(size) * band.area, band)
            for band, size in zip(bands, sizes, strict=True)
        ]
    lines = place_lines(case, load)
    fx, fy, fz = (part / len(lines) for part in load.vector)
    return [
        Force((min(x0, x1), max(x0, x1)), (min(y0, y1), max(y0, y1)), load.z, fx, fy, fz)
        for (x0, y0), (x1, y1) in lines
    ]


def is_scaled(stage: Stage) -> bool:
    return bool(stage.until or stage.cycles or stage.history)


def _weight(wall: Wall, gravity: str) -> list[Force]:
    case, weights = wall.case, []
    density = UNIT_WEIGHT if case.concrete.unit_weight is None else case.concrete.unit_weight
    for low, high in [*wall.levels, (wall.top, case.panel.height)]:
        section = wall.section((low + high) / 2)
        weight = density * (section.gross_area - section.hole_area) * (high - low)
        fy, fz = (-weight, 0.0) if gravity == "-y" else (0.0, -weight)
        weights.append(Force((wall.left, wall.right), (low, high), 0.0, 0.0, fy, fz, weight=True))
    return weights


def read_loading(wall: Wall) -> Loading:
    case = wall.case
    if not case.stage or not case.stage[-1].moves:
        return Loading([], [], (0.0, 0.0, 0.0), ())
    loaded, weighed = case.standing(len(case.stage) - 1)
    standing, doubts = [], []
    for name, stage in ((case.stage_names[index], case.stage[index]) for index in loaded):
        if is_scaled(stage) or any(load.displacement for load in stage.load):
            doubts.append(f"the forces that stage {name} leaves are unknown and left out")
        else:
            standing += [force for load in stage.load for force in forces_of(case, load)]
    if weighed is not None:
        standing += _weight(wall, case.stage[weighed].gravity)
    if case.imposes_strain:
        doubts.append("prestress, temperature, shrinkage and creep are left out")
    if any(support.lift_off for support in case.support):
        doubts.append("supports are taken to pull as well as push")
    loads = [load for load in case.stage[-1].load if any(load.vector)]
    alike = [load for load in loads if bool(load.displacement) == bool(loads[0].displacement)]
    if len(alike) < len(loads):
        doubts.append("the last stage mixes forces and displacements; only those like the first count")
    first = forces_of(case, loads[0])
    resultant = (sum(f.fx for f in first), sum(f.fy for f in first), sum(f.fz for f in first))
    return Loading(standing, [f for load in alike for f in forces_of(case, load)], resultant, tuple(doubts))


def held_levels(wall: Wall, freedom: Freedom) -> dict[float, list[Support]]:
    """The levels at which supports hold at least half of the wall's concrete."""
    lines: dict[float, list[tuple[Span, Support]]] = {}
    for support in wall.case.support:
        for (x0, y0), (x1, y1) in place_lines(wall.case, support) if holds(support, freedom) else []:
            if y0 == y1:
                lines.setdefault(y0, []).append(((min(x0, x1), max(x0, x1)), support))
    needed = max(extent(wall.piers) / 2, TOLERANCE)
    return {
        level: [support for _, support in found]
        for level, found in sorted(lines.items())
        if extent(span for span, _ in found) >= needed
    }


def is_side_held(wall: Wall, x: float) -> bool:
    """Whether supports hold the upright line at `x` out of the plane."""
    spans = [
        (min(y0, y1), max(y0, y1))
        for support in wall.case.support
        if holds(support, "z")
        for (x0, y0), (x1, y1) in place_lines(wall.case, support)
        if max(abs(x0 - x), abs(x1 - x)) <= wall.web.width
    ]
    return extent(spans) >= _MOST * (wall.top - wall.base)


def is_top_guided(wall: Wall) -> bool:
    """Whether the top cannot turn in the plane, so that the wall bends in double curvature."""
    turning = [level for level in held_levels(wall, "rz") if level >= wall.top - TOLERANCE]
    lifting = held_levels(wall, "y").items()
    return bool(turning) or any(y >= wall.top - TOLERANCE and not s[0].platen for y, s in lifting)


def is_cantilever(wall: Wall) -> bool:
    """Whether the wall stands on its base and nothing above that holds it along its length."""
    low = wall.base + TOLERANCE
    propped = any(
        holds(support, "x") and max(y0, y1) > low
        for support in wall.case.support
        for (_, y0), (_, y1) in place_lines(wall.case, support)
    )
    return not propped and stands_on_base(wall)


def stands_on_base(wall: Wall) -> bool:
    return any(level <= wall.base + TOLERANCE for level in held_levels(wall, "y"))


class Bracing(NamedTuple):
    """How the wall is held out of its plane from the base up."""

    height: float
    """Between lateral supports, or twice that of a free top."""
    clamped: bool
    outside: tuple[str, ...] = ()
    note: str = ""


def read_bracing(wall: Wall) -> Bracing:
    case = wall.case
    if case.element_kind == "membrane":
        height = max(storey.height for storey in wall.storeys) if wall.storeys[1:] else case.panel.height
        return Bracing(height, False, note="taken as hinged out of the plane at the top and bottom")
    levels = list(held_levels(wall, "z"))
    if not levels or levels[0] > wall.base + TOLERANCE:
        return Bracing(case.panel.height, False, ("the base is not held out of the plane",))
    springs = any(support.spring and support.spring.z for support in case.support)
    outside = ("springs are taken as rigid",) if springs else ()
    spans = [high - low for low, high in pairwise(levels)]
    if levels[-1] < wall.top - TOLERANCE:
        free = 2 * (case.panel.height - levels[-1])
        return Bracing(max([free, *spans]), False, (*outside, "the top is free, so the height is doubled"))
    fixed = [y for y, found in held_levels(wall, "rx").items() if all("rx" in s.fix for s in found)]
    return Bracing(max(spans, default=case.panel.height), fixed == levels, outside)


def covers_length(wall: Wall, forces: list[Force]) -> bool:
    """Whether the forces are spread along the wall, and centred on it."""
    total = sum(force.fy for force in forces)
    offset = abs(sum(force.fy * (force.x - wall.centre) for force in forces))
    spread = extent(force.xs for force in forces) >= _MOST * extent(wall.piers)
    return spread and offset <= 0.05 * wall.length * abs(total)
