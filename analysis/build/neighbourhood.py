"""How far cracking has spread around each cell, for laws that were measured over several cracks."""

import numpy as np
from scipy.spatial import KDTree

from ...materials.jit import kernel
from ...materials.law import Floats, Ints

_MOST = 80  # cells; on a very fine mesh the reach shrinks to that many


@kernel
def _add_shortfalls(cell: Ints, other: Ints, weight: Floats, opening: Floats, found: Floats) -> None:
    for k in range(len(cell)):
        for layer in range(opening.shape[1]):
            own, theirs = opening[cell[k], layer], opening[other[k], layer]
            if theirs <= own:
                found[cell[k], layer] += weight[k] * (1 - theirs / (own + 1e-300))


class Neighbourhood:
    """Weights fall as a bell to zero at each cell's `reach`, and add up to 1."""

    def __init__(self, centres: Floats, sizes: Floats, reach: Floats) -> None:
        nearest = range(1, min(_MOST, len(centres)) + 1)
        distance, other = KDTree(centres).query(centres, nearest, distance_upper_bound=reach.max())
        reach = np.minimum(reach, distance[:, -1]) if len(centres) > _MOST else reach
        cell, rank = np.nonzero(distance < reach[:, None])
        weight = (1 - (distance[cell, rank] / reach[cell]) ** 2) ** 2 * sizes[other[cell, rank]]
        weight /= np.bincount(cell, weight)[cell]
        self._pairs = cell[rank > 0], other[cell, rank][rank > 0], weight[rank > 0]

    def gathered(self, opening: Floats) -> Floats:
        """(cells, layers) the share of each crack strain that the concrete around falls short of.

        It is 0 in evenly cracked concrete, and 1 less the cell's width over the reach in a lone crack.
        """
        found = np.zeros(opening.shape)
        _add_shortfalls(*self._pairs, np.ascontiguousarray(opening), found)
        return found
