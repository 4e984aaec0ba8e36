"""A wall as a slab: the edges that are held across it, and its section at a place."""

from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from ...model.geometry import holds, place_lines
from ...model.schema.case import Case
from ...model.schema.support import Freedom
from ..wall import TOLERANCE, Wall, across
from .steel import Reinforcement, centroid, spread
from .supports import covers, held, panel_size

Edge = tuple[int, int]  # the axis that it lies across, and -1 or 1 for its end of that axis
EDGES: list[Edge] = [(axis, way) for axis in (0, 1) for way in (-1, 1)]
TURNS: tuple[Freedom, Freedom] = ("ry", "rx")


class Slab(NamedTuple):
    """The section round a patch."""

    thickness: float
    fc: float
    depth: float
    ratios: tuple[float, float]


def edge_place(case: Case, edge: Edge) -> float:
    return panel_size(case, edge[0]) if edge[1] > 0 else 0.0


def is_held(case: Case, edge: Edge, freedom: Freedom) -> bool:
    return covers(case, held(case, freedom), edge[0], edge_place(case, edge))


def z_supports(case: Case) -> BaseGeometry:
    lines = [line for support in case.support if holds(support, "z") for line in place_lines(case, support)]
    return shapely.union_all([shapely.MultiPoint(line).convex_hull for line in lines])


def read_slab(wall: Wall, patch: BaseGeometry, side: float) -> Slab | None:
    """With the steel toward `side` that lies within 3d of the patch; None unless it runs both ways."""
    case, centre, bounds = wall.case, patch.centroid.coords[0], patch.bounds
    block = min(wall.concrete([across(patch)], centre[1]), key=lambda block: (block.width, block.fc))
    depths, ratios = [], []
    for axis in (0, 1):
        pieces = [
            p for p in Reinforcement(case, axis, smeared=True).crossing(centre[axis]) if side * p.z >= 0
        ]
        pieces = spread([p for p in pieces if side * p.z > TOLERANCE] or pieces, 3 * block.width)
        depth = block.width
        for _ in range(2):  # the width that counts depends on the depth
            low = max(bounds[1 - axis] - 3 * depth, 0.0)
            high = min(bounds[3 - axis] + 3 * depth, panel_size(case, 1 - axis))
            area, offset = centroid((piece.within(low, high).area, side * piece.z) for piece in pieces)
            depth = block.width / 2 + offset
        if not area:
            return None
        depths.append(depth)
        ratios.append(area / ((high - low) * depth))
    return Slab(block.width, block.fc, sum(depths) / 2, (ratios[0], ratios[1]))
