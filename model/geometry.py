"""The wall's concrete as plane figures."""

from dataclasses import dataclass
from typing import Any, cast, get_args

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .schema.bars import Edge, Hoops
from .schema.base import Patch
from .schema.case import Case
from .schema.frame import Beam, Column
from .schema.frp import Frp
from .schema.load import Load
from .schema.materials import Concrete
from .schema.opening import Opening
from .schema.support import Freedom, Place, Support

XY = tuple[float, float]
_PAIRS = 20_000  # of points and sides that are worked on at once


@dataclass(frozen=True)
class Zone:
    """The panel, a region, a beam or a column. None means: as the zone beneath."""

    key: str
    shape: Polygon
    thickness: float | None
    concrete: Concrete | None
    hoops: Hoops | None
    name: str | None = None
    cover: float | None = None  # to the centre of its bars


@dataclass(frozen=True)
class Void:
    """One tube, from level `bottom` to `top`."""

    x: float
    z: float
    diameter: float
    bottom: float
    top: float


def panel_shape(case: Case) -> Polygon:
    return shapely.box(0.0, 0.0, case.panel.length, case.panel.height)


def patch_shape(case: Case, patch: Patch) -> Polygon:
    if patch.points:
        return Polygon(patch.points)
    if patch.start and patch.to:
        return shapely.MultiPoint([patch.start, patch.to]).envelope
    return panel_shape(case)


def opening_shape(opening: Opening) -> Polygon:
    """An opening's outline; a circle has 128 sides."""
    if opening.points:
        return Polygon(opening.points)
    if opening.diameter:
        return shapely.Point(opening.centre).buffer(opening.diameter / 2, quad_segs=32)
    width, height = opening.width or 0.0, opening.height or 0.0
    x, y = opening.centre or (opening.x or 0.0, (opening.sill or 0.0) + height / 2)
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def outline(case: Case, *, cut: bool = True) -> BaseGeometry:
    """The panel less its openings; with `cut` false, before any stage has cut one."""
    holes = [opening_shape(opening) for opening in case.opening if cut or opening.stage is None]
    return panel_shape(case).difference(shapely.union_all(holes)) if holes else panel_shape(case)


def member_shape(case: Case, member: Column | Beam) -> Polygon:
    if isinstance(member, Column):
        low, high = member.span or (0.0, case.panel.height)
        return shapely.box(member.x - member.width / 2, low, member.x + member.width / 2, high)
    low, high = member.span or (0.0, case.panel.length)
    return shapely.box(low, member.y - member.depth / 2, high, member.y + member.depth / 2)


def zones(case: Case) -> list[Zone]:
    """The panel, beams, columns and regions, each covering those before it."""
    found = [Zone("panel", panel_shape(case), case.panel.thickness, case.concrete, None)]
    members: list[tuple[str, Column | Beam]] = [(f"beam.{i}", beam) for i, beam in enumerate(case.beam)]
    members += [(f"column.{i}", column) for i, column in enumerate(case.column)]
    found += [
        Zone(key, member_shape(case, m), m.thickness, m.concrete, m.hoops, m.name, m.cover)
        for key, m in members
    ]
    found += [
        Zone(f"region.{i}", patch_shape(case, r), r.thickness, r.concrete, r.hoops, r.name)
        for i, r in enumerate(case.region)
    ]
    return found


def thickness_at(case: Case, x: float, y: float) -> float:
    """The wall's thickness at a point."""
    point = shapely.Point(x, y)
    covering = [zone.thickness for zone in zones(case) if zone.thickness and zone.shape.intersects(point)]
    return covering[-1] if covering else case.panel.thickness


def voids(case: Case) -> list[Void]:
    """Every tube, rows spread out."""
    found = []
    for tube in case.tube:
        left, right = tube.span or (0.0, case.panel.length)
        count = tube.count or 1
        if count == 1:
            centres = [(left + right) / 2 if tube.x is None else tube.x]
        else:
            first = tube.cover + tube.diameter / 2 if tube.cover else (right - left) / count / 2
            centres = [left + first + (right - left - 2 * first) * i / (count - 1) for i in range(count)]
        bottom, top = tube.levels or (0.0, case.panel.height)
        found += [Void(x, tube.z, tube.diameter, bottom, top) for x in centres]
    return found


def edge_line(case: Case, edge: Edge, span: tuple[float, float] | None = None) -> tuple[XY, XY]:
    """The ends of an edge or a span of it, the smaller coordinate first."""
    length, height = case.panel.length, case.panel.height
    if edge in ("bottom", "top"):
        (low, high), y = span or (0.0, length), 0.0 if edge == "bottom" else height
        return (low, y), (high, y)
    (low, high), x = span or (0.0, height), 0.0 if edge == "left" else length
    return (x, low), (x, high)


def place_lines(case: Case, place: Place) -> list[tuple[XY, XY]]:
    """The lines of a support, load or link. A point is a line of no length; a face has none."""
    if place.point:
        return [(place.point, place.point)]
    if place.line:
        return [place.line]
    return [edge_line(case, edge, place.span) for edge in place.edge or []]


def edge_under(case: Case, line: tuple[XY, XY]) -> Edge | None:
    """The edge of the panel that a line or point lies on; at a corner, the level one."""
    for edge in get_args(Edge):
        axis = int(edge in ("bottom", "top"))
        if all(abs(end[axis] - edge_line(case, edge)[0][axis]) < 1e-6 for end in line):
            return cast(Edge, edge)
    return None


def pressure_at(case: Case, load: Load, y: NDArray[Any]) -> NDArray[Any]:
    """Along z, at these levels."""
    _, low, _, high = patch_shape(case, load).bounds
    return np.asarray(np.interp(y, (low, high), load.pressures) * (-1.0 if load.face == "front" else 1.0))


def footing(case: Case) -> BaseGeometry:
    """The stretches of the panel's edges that are cast against something rigid."""
    bonded = [support for support in case.support if not support.lift_off]
    return held_edges(case.model_copy(update={"support": bonded}), "x", "y")


def holds(support: Support, freedom: Freedom) -> bool:
    return freedom in support.fix or getattr(support.spring, freedom, None) is not None


def held_edges(case: Case, *freedoms: str) -> BaseGeometry:
    """The stretches of the panel's edges that supports without a platen fix in all of these ways."""
    held = panel_shape(case).boundary
    for freedom in freedoms:
        supports = (support for support in case.support if freedom in support.fix and not support.platen)
        lines = [line for support in supports for line in place_lines(case, support) if line[0] != line[1]]
        parts = shapely.get_parts(held.intersection(shapely.MultiLineString(lines)))
        held = shapely.union_all(parts[shapely.length(parts) > 0])
    return held


def held_share(case: Case, edge: Edge, freedom: str) -> float:
    """The share of an edge's concrete that is fixed in one way."""
    line = shapely.LineString(edge_line(case, edge)).intersection(outline(case, cut=False))
    return float(line.intersection(held_edges(case, freedom)).length / line.length) if line.length else 0.0


def is_two_way_slab(case: Case) -> bool:
    """Whether it spans two ways, and the last stage loads it across."""
    return any(load.vector[2] for load in case.stage[-1].load) and spans_two_ways(case)


def spans_two_ways(case: Case) -> bool:
    """Whether its edges are held across the wall for a third of a side each way."""
    supports = (one for one in case.support if holds(one, "z"))
    lines = [line for one in supports for line in place_lines(case, one) if edge_under(case, line)]
    along_x, along_y = (sum(abs(end[axis] - start[axis]) for start, end in lines) for axis in (0, 1))
    return 3 * along_x >= case.panel.length and 3 * along_y >= case.panel.height


def to_border(shape: BaseGeometry, points: NDArray[Any], ways: NDArray[Any]) -> NDArray[Any]:
    """How far each point (n, 2) is from a figure's border along its unit vector; inf if it never meets it."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape))]
    found = np.full(len(points), np.inf)
    sides = np.concatenate(
        [np.zeros((0, 4)), *(np.hstack([ring[:-1], np.diff(ring, axis=0)]) for ring in rings)]
    )
    (u, v), step = ways.T, max(_PAIRS // max(len(points), 1), 1)
    for first in range(0, len(sides), step):
        x, y, dx, dy = sides[first : first + step].T[..., None]
        x, y, across = x - points[:, 0], y - points[:, 1], u * dy - v * dx
        with np.errstate(divide="ignore", invalid="ignore"):
            distance, share = (x * dy - y * dx) / across, (x * v - y * u) / across
        meets = (share >= -1e-9) & (share <= 1 + 1e-9) & (distance > -1e-6)
        found = np.fmin(found, np.where(meets, np.abs(distance), np.inf).min(axis=0))
    return found


def closed_end(case: Case, sheet: Frp) -> shapely.Geometry:
    """Where a U-jacket turns round the concrete: its `closed_side`, as far as that lies on an edge."""
    left, bottom, right, top = patch_shape(case, sheet).bounds
    sides = {
        "left": [(left, bottom), (left, top)],
        "right": [(right, bottom), (right, top)],
        "bottom": [(left, bottom), (right, bottom)],
        "top": [(left, top), (right, top)],
    }
    side = shapely.LineString(sides[sheet.closed_side] if sheet.closed_side else [])
    return side.intersection(outline(case).boundary.buffer(1e-3, cap_style="flat"))
