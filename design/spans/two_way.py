"""EN 1992-1-1, 6.2.2, along the edges of a wall under pressure that is held on three or four sides.

The pressure on each point goes straight to the nearest of those edges, which divides the wall at 45° from its
corners; or at 60° from a clamped edge, beside one that is not.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ...materials.law import Floats
from ...model.geometry import panel_shape
from ..actions import Force, Loading
from ..rows import BENDING_UNCHECKED, Estimate, Row, estimate, exceeds
from ..wall import TOLERANCE, Wall
from . import en1992
from .en1992 import METHOD, Factors
from .slab import EDGES, TURNS, Edge, edge_place, is_held, read_slab, z_supports
from .supports import panel_size

_STRIPS, _POINTS = 21, 1000  # along an edge, and along each strip


class _Strip(NamedTuple):
    """Of unit width, at right angles to an edge."""

    factor: float  # on the pattern, at which it shears
    edge: Edge
    depth: float
    stress: float  # that the concrete carries
    fc: float


def _pressure(forces: list[Force], points: Floats) -> Floats:
    found = np.zeros(len(points))
    for force in forces:
        if force.patch:
            found += force.fz / force.patch.area * shapely.intersects_xy(force.patch, *points.T)
    return found


def _strips(
    wall: Wall, loading: Loading, edge: Edge, reach: dict[Edge, float], factors: Factors
) -> Iterator[_Strip]:
    """`reach` is how far each held edge draws its load from, in proportion."""
    (axis, way), case = edge, wall.case
    step = panel_size(case, axis) / _POINTS
    inward = (np.arange(_POINTS) + 0.5) * step
    for place in (np.arange(_STRIPS) + 0.5) * panel_size(case, 1 - axis) / _STRIPS:
        points = np.full((_POINTS, 2), place)
        points[:, axis] = edge_place(case, edge) - way * inward
        far = [np.abs(points[:, other[0]] - edge_place(case, other)) / reach[other] for other in reach]
        own = inward / reach[edge] <= np.min(far, axis=0) + 1e-6
        standing, pattern = (_pressure(part, points) * own for part in (loading.standing, loading.pattern))
        side = math.copysign(1.0, pattern.sum())
        near = shapely.Point(points[min(int(case.panel.thickness / step), _POINTS // 2)]).buffer(1.0)
        if any(hole.intersects(near) for hole in wall.holes):
            continue
        # A clamp pulls the loaded face.
        slab = read_slab(wall, near, -side if reach[edge] > 1 else side) or read_slab(wall, near, side)
        if slab is None:
            continue
        beyond = np.clip(inward + step / 2 - slab.depth, 0.0, step) * side  # 6.2.1(8)
        stress = en1992.concrete_shear(slab.fc, slab.depth, slab.ratios[axis], 0.0, factors)
        if (added := float(pattern @ beyond)) > 0:
            spare = max(stress * slab.depth - float(standing @ beyond), 0.0)
            yield _Strip(spare / added, edge, slab.depth, stress, slab.fc)


def two_way_rows(wall: Wall, loading: Loading, factors: Factors) -> list[Row]:
    """Of the strip that shears first. A patch that reaches no support is left to punching."""
    case, supports = wall.case, z_supports(wall.case)
    held = [edge for edge in EDGES if is_held(case, edge, "z")]
    spread = any(force.patch and force.patch.distance(supports) <= TOLERANCE for force in loading.pattern)
    if loading.axis != 2 or len(held) < 3 or not spread:
        return []
    reach = {edge: math.sqrt(3) if is_held(case, edge, TURNS[edge[0]]) else 1.0 for edge in held}
    strips = [strip for edge in held for strip in _strips(wall, loading, edge, reach, factors)]
    if not strips:
        return []
    first, forces = min(strips), loading.standing + loading.pattern
    limits = {
        "fc above 90 MPa": exceeds(first.fc, en1992.HIGHEST_FC),
        "the shear round openings is left out": bool(wall.holes),
        "supports within the wall are left out": supports.intersects(panel_shape(case).buffer(-TOLERANCE)),
        "loads on lines and points are left out": any(force.fz and not force.patch for force in forces),
        "the earlier stages break it": not first.factor,
    }
    stress = estimate(first.stress, limits)
    name = (("left", "right"), ("bottom", "top"))[first.edge[0]][first.edge[1] > 0]
    capacity = first.factor * math.hypot(*loading.first)
    note = f"6.2.2 governs at the {name} edge, with no axial stress or shear steel; {BENDING_UNCHECKED}"
    return [
        Row(METHOD, "effective depth", Estimate(first.depth), "mm"),
        Row(METHOD, "shear stress at the edges", stress, "MPa", note, capacity),
    ]
