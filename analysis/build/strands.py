"""A grid's bars on a mesh that is about as fine as their spacing, or finer.

As bare lines they would leave cells with no steel between them, and crush the cells that they pull on, the
more the finer the mesh. Bond spreads a real bar's force, so each becomes strands across the width it holds.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ...materials.law import Floats, Ints
from ...model.geometry import opening_shape, panel_shape, patch_shape
from ...model.steel_layout import BarLine
from .body import Body, Mask

WIDEST_GRID = 450.0  # mm; a grid up to this spacing holds all of its concrete (ACI 318, 11.7)
_SLIVER = 0.1  # of the width; a narrower strand joins its neighbour


@dataclass(frozen=True)
class Strands:
    line: Ints  # the bar that each is part of
    ends: Floats  # (strands, 2, 3)
    share: Floats  # of the bar's area
    offset: Floats  # (strands, 3) from the bar's axis
    holds_axis: Mask  # one strand of each bar


def strands(body: Body, lines: list[BarLine]) -> Strands:
    """One for each row of cells that a bar's width reaches into. The rows are those at the panel's edge."""
    ends = np.array([[(*line.start, line.z), (*line.end, line.z)] for line in lines])
    across = np.array([line.start[0] != line.end[0] for line in lines], int)  # grids are level or upright
    on_edge = (body.nodes[:, :2] < 1e-6) | (body.nodes[:, :2] > body.nodes[:, :2].max(axis=0) - 1e-6)
    rows = [np.unique(body.nodes[on_edge[:, 1 - axis], axis].round(6)) for axis in (0, 1)]
    borders = []
    for start, axis, width in zip(ends[:, 0], across, _held_widths(body, lines, across), strict=True):
        inner = rows[axis] - start[axis]
        borders.append(np.array([-width / 2, *inner[np.abs(inner) < (0.5 - _SLIVER) * width], width / 2]))
    line = np.repeat(np.arange(len(lines)), [len(one) - 1 for one in borders])
    low, high = np.concatenate([one[:-1] for one in borders]), np.concatenate([one[1:] for one in borders])
    offset, width = np.eye(3)[across[line]] * (low + high)[:, None] / 2, np.bincount(line, high - low)[line]
    share = np.divide(high - low, width, out=np.ones(len(line)), where=width > 0)
    return Strands(line, ends[line] + offset[:, None], share, offset, (low < 0) & (high >= 0) | (width == 0))


def _held_widths(body: Body, lines: list[BarLine], across: Ints) -> Floats:
    """The spacing, or less beside an edge, so that each member keeps the bars that it has. 0 off a grid."""
    case = body.case
    shapes = [panel_shape(case), *(patch_shape(case, grid) for grid in case.grid)]
    shapes += [opening_shape(hole) for hole in case.opening if not hole.diameter]
    at = np.array([line.start[axis] for line, axis in zip(lines, across, strict=True)])
    room = np.abs(shapely.get_coordinates(shapes)[:, across] - at).min(axis=0)
    return np.minimum([line.spacing * (line.spacing <= WIDEST_GRID) for line in lines], 2 * room)
