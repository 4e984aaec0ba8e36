"""All bars and FRP of a wall as one list of fibres, for the sections that they keep from opening."""

import numpy as np

from ...materials.jit import kernel
from ...materials.law import Floats, Ints
from ..build.body import Body
from ..build.frp import Strengthening
from ..build.rebar import Reinforcement


class Fibres:
    """The arrays have a row for each fibre, whether it is in the wall yet or not."""

    def __init__(self, body: Body, steel: Reinforcement, frp: Strengthening) -> None:
        self._cells, self._blocks = len(body.volume), [block for block in (steel.block, *frp.blocks) if block]
        points, constants = [steel.fibres["point"]], [np.zeros((0, 2))]
        if steel.block:
            constants.append(
                np.column_stack([np.array([one.E for one in steel.steels])[steel.kind], steel.fy])
            )
        for members in frp.members:
            modulus = np.array([strip.spec.E for strip in frp.strips])[frp.pieces.strip[members]]
            points.append(frp.pieces.ends[members].mean(axis=1))
            constants.append(np.column_stack([modulus, frp.pull_off()[members]]))
        self.point, (self._modulus, self._strength) = np.concatenate(points), np.concatenate(constants).T
        self.is_frp = np.arange(len(self.point)) >= len(steel.fibres)
        self.cell = np.concatenate([np.zeros(0, int), *(b.elements.cell[b.owner] for b in self._blocks)])
        #: xx, yy and xy of d⊗d
        self.dyad = np.concatenate([np.zeros((0, 3)), *(b.elements.stretch[:, 0] for b in self._blocks)])

    @property
    def volume(self) -> Floats:
        """Zero for a fibre that is not in the wall now."""
        return np.concatenate([np.zeros(0), *(block.weight for block in self._blocks)])

    @property
    def stiffness(self) -> Floats:
        return self._modulus * self.volume

    @property
    def strength(self) -> Floats:
        return self._strength * self.volume

    def resultants(self) -> Floats:
        """(cells, 2, 3) the stresses times the volumes, and their moments about the mid-plane."""
        stress = np.concatenate([np.zeros(0), *(block.stress[:, 0] for block in self._blocks)])
        total = np.zeros((self._cells, 2, 3))
        _add_resultants(self.cell, stress * self.volume, self.dyad, self.point, total)
        return total

    def on_a_face(self, dyad: Floats, front: np.ndarray) -> tuple[Floats, Floats]:
        """In one half of each cell's thickness: E times the volume along a direction, and its offset."""
        sums = np.zeros((3, self._cells))
        _add_halves(self.cell, self.stiffness, self.dyad, self.point, dyad, front, sums)
        return sums[1], sums[2] / (sums[1] + 1e-30)


@kernel
def _add_resultants(cell: Ints, force: Floats, dyad: Floats, point: Floats, total: Floats) -> None:
    for f in range(len(cell)):
        for i in range(3):
            total[cell[f], 0, i] += force[f] * dyad[f, i]
            total[cell[f], 1, i] += force[f] * dyad[f, i] * point[f, 2]


@kernel
def _add_halves(
    cell: Ints, stiffness: Floats, dyad: Floats, point: Floats, way: Floats, front: np.ndarray, sums: Floats
) -> None:
    """To each cell's `sums`: the stiffness in its own half, all that is pulled, and the moment of that."""
    for again in range(2):
        for f in range(len(cell)):
            e = cell[f]
            each = stiffness[f] * (dyad[f, 0] * way[e, 0] + dyad[f, 1] * way[e, 1] + dyad[f, 2] * way[e, 2])
            offset = point[f, 2] if front[e] else -point[f, 2]
            if not again:
                sums[0, e] += each * (offset > -1e-6)
            elif offset > -1e-6 or sums[0, e] <= 1e-6 * each:  # with no steel in that half, the other's
                sums[1, e] += each
                sums[2, e] += each * offset
