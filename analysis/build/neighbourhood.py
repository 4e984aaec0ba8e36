"""How far cracking has spread around each cell, for laws that were measured over several cracks."""

import numpy as np
from scipy.spatial import KDTree

from ...materials.jit import kernel
from ...materials.law import Floats, Ints

_MOST = 80  # cells; on a finer mesh, that many spread over the reach stand for all


@kernel
def _add_shortfalls(cell: Ints, other: Ints, weight: Floats, opening: Floats, found: Floats) -> None:
    for k in range(len(cell)):
        for layer in range(opening.shape[1]):
            own, theirs = opening[cell[k], layer], opening[other[k], layer]
            if theirs <= own:
                found[cell[k], layer] += weight[k] * (1 - theirs / (own + 1e-300))


class Neighbourhood:
    """Weights fall as a bell to zero at each cell's `reach`, and add up to 1.

    `sizes` are the cells' areas or volumes, and `faces` their areas in the elevation.
    """

    def __init__(self, centres: Floats, sizes: Floats, faces: Floats, reach: Floats) -> None:
        nearest = range(1, min(_MOST, len(centres)) + 1)
        tree = KDTree(centres)
        distance, other = tree.query(centres, nearest, distance_upper_bound=reach.max())
        crowded = np.flatnonzero((distance[:, -1] < reach) & (len(centres) > _MOST))
        weight = np.append(sizes, 0.0)[other] * (1 - np.minimum(distance / reach[:, None], 1.0) ** 2) ** 2
        if crowded.size:
            # A sunflower's seeds, as dense as the bell is high. The first place stays for the cell itself.
            rank = np.arange(1, _MOST)
            radius, turn = np.sqrt(1 - np.cbrt(1 - (rank - 0.5) / len(rank))), rank * np.pi * (3 - np.sqrt(5))
            seeds = radius[:, None] * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
            gap, hit = tree.query(centres[crowded, None] + reach[crowded, None, None] * seeds)
            counts = (gap < np.sqrt(faces[hit])) & (hit != crowded[:, None])
            other[crowded, 1:], weight[crowded, 0] = hit, faces[crowded]
            weight[crowded, 1:] = np.pi / 3 * reach[crowded, None] ** 2 / len(rank) * counts
        cell, rank = np.nonzero(weight)
        weight = weight[cell, rank]
        weight /= np.bincount(cell, weight)[cell]
        self._pairs = cell[rank > 0], other[cell, rank][rank > 0], weight[rank > 0]

    def gathered(self, opening: Floats) -> Floats:
        """(cells, layers) the share of each crack strain that the concrete around falls short of.

        It is 0 in evenly cracked concrete, and 1 less the cell's width over the reach in a lone crack.
        """
        found = np.zeros(opening.shape)
        _add_shortfalls(*self._pairs, np.ascontiguousarray(opening), found)
        return found
