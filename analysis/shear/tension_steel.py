"""All bars and FRP of a wall as one list of fibres, for the sections that they keep from opening."""

import numpy as np

from ...materials.law import Floats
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
        forces = (stress * self.volume)[:, None] * self.dyad
        columns = np.hstack([forces, forces * self.point[:, 2:]]).T
        return (
            np.column_stack([np.bincount(self.cell, c, self._cells) for c in columns])
            .reshape(-1, 2, 3)
            .astype(float)
        )

    def on_a_face(self, dyad: Floats, front: np.ndarray) -> tuple[Floats, Floats]:
        """In one half of each cell's thickness: E times the volume along a direction, and its offset."""
        offset = self.point[:, 2] * np.where(front[self.cell], 1, -1)
        each = self.stiffness * np.einsum("fi,fi->f", self.dyad, dyad[self.cell])
        # With no steel in that half, the other's is pulled.
        own = each * (offset > -1e-6)
        each = np.where(np.bincount(self.cell, own, self._cells)[self.cell] > 1e-6 * each, own, each)
        total = np.bincount(self.cell, each, self._cells)
        return total.astype(float), np.bincount(self.cell, each * offset, self._cells) / (total + 1e-30)
