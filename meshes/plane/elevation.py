"""The wall's elevation in quadrilaterals."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ...model import geometry
from ...model.schema.case import Case
from ..features import Feature, Rank, outline
from ..labels import labelled
from ..mesh import Cells, Mesh
from ..sizing import Sizing, check_count
from .grid import grid_axis, tensor_grid


def elevation(case: Case, found: Sequence[Feature], sizing: Sizing, layers: int = 0) -> Mesh:
    """The mesh of the mid-plane; `layers` tells how many bricks each cell will become."""
    x, y = grid_axis(found, 0, sizing), grid_axis(found, 1, sizing)
    circles = sum(bool(feature.radius) for feature in found)
    count = x.counts.sum() * y.counts.sum() + sizing.around**2 / 4 * circles
    check_count(case, count * (layers or 1), solid=bool(layers))
    if any(feature.slanted.any() for feature in found):
        bare = _irregular(case, found, sizing)
        check_count(case, len(bare.cells), solid=False)
    else:
        nodes, cells = tensor_grid(x.coordinates(), y.coordinates())
        bare = Cells(nodes, cells, nodes[cells].mean(axis=1), math.hypot(x.moved, y.moved))
    return labelled(case, bare, sizing.size)


def _irregular(case: Case, found: Sequence[Feature], sizing: Sizing) -> Cells:
    """Cells for a wall with curved or slanted lines. Of a symmetric wall, the left half is mirrored."""
    # A rectilinear wall does without these, and without the time that scipy takes to load.
    from .quads import welded
    from .rectangle import free_cells

    holes = shapely.union_all([geometry.opening_shape(hole) for hole in case.opening if hole.stage is None])
    if not _symmetric(found):
        return free_cells(found, sizing, holes)
    flip, shift = np.array([-1.0, 1.0]), np.array([case.panel.length, 0.0])
    left = outline(Rank.PANEL, shapely.box(0.0, 0.0, case.panel.length / 2, case.panel.height))
    both_sides = holes & shapely.transform(holes, lambda points: points * flip + shift)
    half = free_cells([left, *found[1:]], sizing, both_sides)
    nodes = np.concatenate([half.nodes, half.nodes * flip + shift])
    cells = welded(nodes, 1e-8 * sizing.size)[
        np.concatenate([half.cells, half.cells[:, ::-1] + len(half.nodes)])
    ]
    return Cells(nodes, cells, np.concatenate([half.probes, half.probes * flip + shift]), half.moved)


def _symmetric(found: Sequence[Feature]) -> bool:
    """Whether the features mirror about mid-length; whole edges and corners of the panel do not count."""
    extent = found[0].points.max(axis=0)
    marks: set[tuple[float, ...]] = set()
    for feature in found:
        points = feature.points / extent
        if feature.slanted.any() or not np.isin(points, (0, 1)).all():
            points = np.concatenate([points, (points[:-1] + points[1:]) / 2]) - (0.5, 0.0)
            marks.update(map(tuple, points.round(9).tolist()))
    return marks == {(-x, y) for x, y in marks}
