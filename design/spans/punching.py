"""EN 1992-1-1, 6.4, applied to a pressure on a patch of a slab or wall without shear steel."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import shapely
from shapely.affinity import scale, translate
from shapely.geometry.base import BaseGeometry

from ...model.geometry import panel_shape
from ...model.schema.case import Case
from ..actions import Force, Loading
from ..rows import BENDING_UNCHECKED, Estimate, Row, estimate, exceeds
from ..wall import TOLERANCE, Wall
from . import en1992
from .en1992 import METHOD, Factors
from .one_way import load_factor
from .slab import EDGES, TURNS, Edge, edge_place, is_held, read_slab, z_supports
from .statics import Action, resultant
from .supports import anchor, panel_size


class Perimeter(NamedTuple):
    """The control perimeter u1, what it encloses, and the edges that cut it."""

    length: float
    inside: BaseGeometry
    edges: list[Edge]


def _effective(wall: Wall, patch: BaseGeometry, depth: float, loose: list[Edge]) -> BaseGeometry:
    """Where a perimeter counts: within the `loose` edges, and out of the shadow of openings within 6d."""
    case, bounds = wall.case, []
    far = 10 * (case.panel.length + case.panel.height + depth)
    for way, axis in product((-1, 1), (0, 1)):
        bounds.append(edge_place(case, (axis, way)) - way * 1e-6 if (axis, way) in loose else way * far)
    near = [hole for hole in wall.holes if hole.area and hole.distance(patch) <= 6 * depth]
    centre = patch.centroid
    shadows = [
        shapely.union_all([centre, scale(hole, *[far / max(hole.distance(centre), 1.0)] * 2, origin=centre)])
        for hole in near
    ]
    return shapely.box(*bounds).difference(shapely.union_all([shadow.convex_hull for shadow in shadows]))


def _perimeters(
    case: Case, patch: BaseGeometry, depth: float, loose: list[Edge], effective: BaseGeometry
) -> Iterator[Perimeter]:
    """6.4.2: at 2d round the patch, and run straight out to each loose edge or corner."""
    panel, supports = panel_shape(case), z_supports(case)
    far = case.panel.length + case.panel.height
    for ways in product(*([0, *(way for own, way in loose if own == axis)] for axis in (0, 1))):
        copies = [translate(patch, far * x, far * y) for x, y in product((0, ways[0]), (0, ways[1]))]
        swept = shapely.union_all(copies).convex_hull
        if not any(ways) or not swept.intersects(supports):
            inside = swept.buffer(2 * depth, quad_segs=64)
            reach = inside.bounds
            cut = [
                (a, way) for a, way in loose if way * (reach[a + 1 + way] - edge_place(case, (a, way))) > 0
            ]
            yield Perimeter(inside.exterior.intersection(effective).length, inside.intersection(panel), cut)


def _within(forces: list[Force], area: BaseGeometry) -> float:
    """The force along z on an area."""
    total = 0.0
    for force in forces:
        shape = force.patch or shapely.MultiPoint(list(product(force.xs, force.ys))).convex_hull
        part = shape.intersection(area)
        size, inside = (shape.area, part.area) if shape.area else (shape.length, part.length)
        total += force.fz * (inside / size if size else not part.is_empty)
    return total


def _squeeze(case: Case, forces: list[Force], patch: BaseGeometry, thickness: float) -> float | None:
    """σcp: the mean of the stresses along x and y. None if the supports share a force in the plane."""
    stress = 0.0
    for axis in (0, 1):
        actions = [Action((f.xs, f.ys)[axis], 0.0, along) for f in forces if (along := (f.fx, f.fy)[axis])]
        if actions:
            if not (tie := anchor(case, axis)):
                return None
            actions.append(Action((tie[0], tie[0]), 0.0, -sum(action.along for action in actions)))
            axial = resultant(actions, patch.centroid.coords[0][axis]).axial
            stress += axial / (panel_size(case, 1 - axis) * thickness) / 2
    return stress


def _patch_rows(wall: Wall, loading: Loading, patch: BaseGeometry, factors: Factors) -> list[Row]:
    case, own = wall.case, _within(loading.pattern, patch)
    side = math.copysign(1.0, own)
    if not own or not (slab := read_slab(wall, patch, side)):
        return []
    loose = [edge for edge in EDGES if not is_held(case, edge, "z")]
    effective = _effective(wall, patch, slab.depth, loose)
    perimeter = min(_perimeters(case, patch, slab.depth, loose, effective), key=lambda found: found.length)
    if perimeter.length < TOLERANCE or any((axis, -way) in perimeter.edges for axis, way in perimeter.edges):
        return []  # it reaches right across, so the shear is one-way
    before, added = (side * _within(part, perimeter.inside) for part in (loading.standing, loading.pattern))
    squeezes = [_squeeze(case, part, patch, slab.thickness) for part in (loading.standing, loading.pattern)]

    def squeeze(factor: float) -> float:
        return (squeezes[0] or 0.0) + factor * (squeezes[1] or 0.0)

    def concrete(factor: float) -> float:
        stress = en1992.punching_shear(slab.fc, slab.depth, slab.ratios, squeeze(factor), factors)
        return stress * perimeter.length * slab.depth

    face = patch.convex_hull.exterior.intersection(effective).length
    crushing = en1992.punching_crushing(slab.fc, factors) * face * slab.depth
    crushes = max(crushing - side * _within(loading.standing, patch), 0.0) / abs(own)
    punches = load_factor(lambda factor: concrete(factor) - before - factor * added, crushes or 1.0)
    factor = min(punches, crushes)
    limits = {
        "fc above 90 MPa": exceeds(slab.fc, en1992.HIGHEST_FC),
        "a support lies within 2d of the load": exceeds(2 * slab.depth, patch.distance(z_supports(case))),
        "the shear is taken as even beside a free edge": any(
            not is_held(case, edge, TURNS[edge[0]]) for edge in perimeter.edges
        ),
        "the forces in the plane are left out": None in squeezes,
        "axial stress above 0.2 fc": squeeze(factor) > 0.2 * slab.fc / factors.concrete,
        "the earlier stages break it": not factor,
    }
    outside = tuple(reason for reason, holds in limits.items() if holds)
    strength = estimate(concrete(factor) if punches <= crushes else crushing).beyond(*outside)
    note = f"{'6.4.4' if punches <= crushes else 'crushing round the load'} governs; {BENDING_UNCHECKED}"
    return [
        Row(METHOD, "punching depth", Estimate(slab.depth), "mm"),
        Row(METHOD, "control perimeter", Estimate(perimeter.length), "mm"),
        Row(METHOD, "punching crushing", estimate(crushing).beyond(*outside)),
        Row(METHOD, "punching strength", strength, note=note, capacity=factor * math.hypot(*loading.first)),
    ]


def punching_rows(wall: Wall, loading: Loading, factors: Factors) -> list[Row]:
    """Of the patch that punches first. Patches that touch are one, and one that reaches a support is none."""
    supports = z_supports(wall.case)
    if loading.axis != 2 or supports.is_empty:
        return []
    patches = [f.patch for f in loading.pattern if f.patch and f.patch.distance(supports) > TOLERANCE]
    found = [
        _patch_rows(wall, loading, part, factors) for part in shapely.get_parts(shapely.union_all(patches))
    ]
    return min(filter(None, found), key=lambda rows: rows[-1].capacity or 0.0, default=[])
