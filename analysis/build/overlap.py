"""How much of each cell lies in each of many boxes."""

import numpy as np

from ...materials.jit import kernel
from ...materials.law import Floats, Ints


def overlaps(
    centres: Floats, axes: Floats, points: Floats, ways: Floats, halves: Floats, radius: float
) -> tuple[Ints, Ints, Floats]:
    """Pairs of a box and a cell within `radius` of it, and the share of the cell that lies in the box.

    Cells have `centres` (cells, 3) and edge vectors `axes` (cells, d, d). Boxes stand round `points`
    (boxes, 3), with unit vectors `ways` (boxes, sides, 3) and half their sizes along those.
    """
    # Cells are sorted along x in bands that are `radius` high, so those near a box make three runs.
    low, pitch = centres.min(axis=0), np.ptp(centres[:, 0]) + 4 * radius
    keys, mine = (np.floor((at[:, 1] - low[1]) / radius) * pitch + at[:, 0] for at in (centres, points))
    order = np.argsort(keys)
    runs = keys[order].searchsorted(mine[:, None, None] + [[-pitch], [0], [pitch]] + [-radius, radius])
    centres, axes, points, ways, halves = (
        np.ascontiguousarray(a, float) for a in (centres[order], axes[order], points, ways, halves)
    )
    room = 32 * len(points)
    while True:
        box, cell, share = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)
        count = _fill(centres, axes, points, ways, halves, runs, float(radius), box, cell, share)
        if count <= room:
            return box[:count], order[cell[:count]], share[:count]
        room = count


@kernel
def _fill(
    centres: Floats,
    axes: Floats,
    points: Floats,
    ways: Floats,
    halves: Floats,
    runs: Ints,
    radius: float,
    boxes: Ints,
    cells: Ints,
    shares: Floats,
) -> int:
    """Returns the number of pairs, and stores as many as fit."""
    count = 0
    for box in range(len(points)):
        for run in range(3):
            for cell in range(runs[box, run, 0], runs[box, run, 1]):
                dx, dy = centres[cell, 0] - points[box, 0], centres[cell, 1] - points[box, 1]
                dz = centres[cell, 2] - points[box, 2]
                share = 1.0 if dx * dx + dy * dy + dz * dz <= radius * radius else 0.0
                for side in range(ways.shape[1]):
                    if share <= 0:
                        break
                    width, half = 0.0, halves[box, side]
                    for i in range(axes.shape[1]):
                        along = 0.0
                        for j in range(axes.shape[2]):
                            along += axes[cell, i, j] * ways[box, side, j]
                        width += abs(along)
                    at = dx * ways[box, side, 0] + dy * ways[box, side, 1] + dz * ways[box, side, 2]
                    share *= (min(at + width / 2, half) - max(at - width / 2, -half)) / width
                if share > 1e-10:
                    if count < len(shares):
                        boxes[count], cells[count], shares[count] = box, cell, share
                    count += 1
    return count
