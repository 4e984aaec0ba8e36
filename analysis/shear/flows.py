"""The part of a shell's transverse shear that a shear crack feels, and the forces that act along with it.

The crack feels the mean of a cell. Beside a support it feels only what runs towards that: the shear along a
supported edge is that of twisting, whose size hangs on the cell's width, and the support keeps the faces of a
crack from passing each other that way. Concrete under a heavy thrust splits under all of it.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from ...materials.jit import kernel
from ...materials.law import Floats
from ...model.geometry import place_lines
from ..build.body import Body


class Felt(NamedTuple):
    """For each cell. Forces are for a unit width."""

    at_points: Floats  # (cells, 4) the size of the whole shear
    dyad: Floats  # (cells, 3) x², y² and 2 x y of the way of the shear that is felt
    shear: Floats
    share: Floats  # of the mean shear
    pull: Floats  # that way
    moment: Floats
    width: Floats  # of the cell


class Flows:
    def __init__(self, body: Body) -> None:
        self._axes, self._along = body.axes, _along_supports(body)

    def felt(self, flow: Floats, resultants: Floats, pressed: Floats) -> Felt:
        """From the shear at the points, the (cells, 2, 3) forces and moments, and how far those press."""
        count = len(pressed)
        found = Felt(np.empty((count, 4)), np.empty((count, 3)), *np.empty((5, count)))
        _fill(flow, resultants, pressed, self._axes, self._along, found)
        return found


@kernel
def _fill(flow: Floats, resultants: Floats, pressed: Floats, axes: Floats, along: Floats, out: Felt) -> None:
    for e in range(len(pressed)):
        x = y = 0.0
        for k in range(4):
            qx, qy = flow[4 * e + k, 0], flow[4 * e + k, 1]
            x, y, out.at_points[e, k] = x + qx / 4, y + qy / 4, math.sqrt(qx * qx + qy * qy)
        whole, spared = math.sqrt(x * x + y * y) + 1e-9, 1 - pressed[e]
        xx, yy, xy = spared * along[e, 0], spared * along[e, 1], spared * along[e, 2]
        x, y = x - xx * x - xy * y, y - xy * x - yy * y
        shear = math.sqrt(x * x + y * y) + 1e-9
        x, y = (x / shear, y / shear) if shear > 2e-9 else (1.0, 0.0)
        xx, yy, xy = x * x, y * y, 2 * x * y
        out.dyad[e, 0], out.dyad[e, 1], out.dyad[e, 2] = xx, yy, xy
        out.shear[e], out.share[e] = shear, shear / whole
        out.pull[e] = resultants[e, 0, 0] * xx + resultants[e, 0, 1] * yy + resultants[e, 0, 2] * xy
        out.moment[e] = resultants[e, 1, 0] * xx + resultants[e, 1, 1] * yy + resultants[e, 1, 2] * xy
        out.width[e] = abs(axes[e, 0, 0] * x + axes[e, 0, 1] * y) + abs(axes[e, 1, 0] * x + axes[e, 1, 1] * y)


def _along_supports(body: Body) -> Floats:
    """(cells, 3) xx, yy and xy of the projection on a cell's sides that are held across the wall."""
    cells, points = body.mesh.cells, shapely.points(body.nodes[:, :2])
    runs = body.nodes[np.roll(cells, -1, axis=1), :2] - body.nodes[cells, :2]
    held = np.zeros(cells.shape, bool)
    for support in body.case.support:
        for line in place_lines(body.case, support) if "z" in support.fix else []:
            on = shapely.dwithin(shapely.MultiPoint(line).convex_hull, points, body.mesh.tolerance)[cells]
            held |= on & np.roll(on, -1, axis=1)
    x, y = np.moveaxis(runs / np.linalg.norm(runs, axis=2, keepdims=True), 2, 0)
    # Two opposite sides run the same way; two that meet in a corner leave no way free.
    corner = held & np.roll(held, 1, axis=1)
    along = (np.stack([x * x, y * y, x * y], axis=2) * held[..., None]).sum(axis=1)
    along /= np.maximum(held.sum(axis=1), 1)[:, None]
    return np.where(corner.any(axis=1, keepdims=True), [1.0, 1.0, 0.0], along)
