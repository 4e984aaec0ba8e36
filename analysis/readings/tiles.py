"""The standing wall as seen from the front: plane tiles, with the forces of all that lies in them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...fem.elements import shapes
from ...materials.law import Floats, Ints
from ..build.body import Body, Mask
from .snapshot import Snapshot

#: The pairs of columns of `resolved`.
IN_PLANE, BENDING, ACROSS = slice(0, 2), slice(2, 4), slice(4, 6)
_ENDS = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])


class Tiles:
    """A tile is a quadrilateral cell or, in a solid, the bricks behind one another.

    Side k of a tile runs anticlockwise from its corner k to the next, and is numbered 4 × tile + k, as the
    corner is. A joint is the corners that meet at a point and hold together by their sides.
    """

    def __init__(self, now: Snapshot) -> None:
        self._body = body = now.problem.body
        points, quads, tile, blend = _footprints(body)
        self._cells = np.flatnonzero(now.active)
        standing, self._tile = np.unique(tile[self._cells], return_inverse=True)
        self._blend = blend[self._cells] if blend.ndim == 3 else blend
        self.corners: Floats = points[quads[standing]]  # (tiles, 4, 2)
        self.sides: Floats = np.stack([self.corners, np.roll(self.corners, -1, axis=1)], 2).reshape(-1, 2, 2)
        self.runs: Floats = self.sides[:, 1] - self.sides[:, 0]
        self.lengths: Floats = np.linalg.norm(self.runs, axis=1)
        #: (sides, 2) the corners at the ends of each side
        self.ends: Ints = (4 * np.arange(len(standing))[:, None, None] + _ENDS).reshape(-1, 2)
        point = quads[standing].ravel()
        #: (sides,) the same side of the neighbouring tile, or −1 on the wall's outline
        self.twin: Ints = _twins(point[self.ends])
        inner = np.flatnonzero(self.twin >= 0)
        meeting = self.ends[inner, 0], self.ends[self.twin[inner], 1]
        graph = sparse.coo_array((np.ones(len(inner)), meeting), shape=(len(point),) * 2)
        self.joint: Ints = connected_components(graph, directed=False)[1]  # of each corner
        self.points = np.zeros((self.joint.max() + 1, 2))  # of each joint
        self.points[self.joint] = points[point]
        #: (joints,) whether it has lost a tile to an opening, or touches a tile by a corner alone
        self.parted: Mask = np.zeros(len(self.points), bool)
        self.parted[self.joint] = np.bincount(self.joint)[self.joint] < np.bincount(quads.ravel())[point]

        areas = shapes.gauss_weights(self.corners) @ shapes.values(shapes.GAUSS[2])
        self.areas: Floats = areas.sum(axis=1)
        self.centres: Floats = np.einsum("ta,tai->ti", areas, self.corners) / self.areas[:, None]
        #: (corners, 6) what holds the concrete, steel and FRP of each tile strained; see `resolved`
        self.forces = self._gather(resolved(body, _cell_forces(now), body.mesh.cells)[self._cells])

    def at_joints(self, values: Floats) -> Floats:
        """The sums of values at the corners, (corners, n), as (joints, n)."""
        return np.column_stack([np.bincount(self.joint, column, len(self.points)) for column in values.T])

    def of_nodes(self, forces: Floats) -> Floats:
        """Forces on the mesh's nodes, (nodes, n), as forces on the joints."""
        nodes = self._body.mesh.cells[self._cells]
        return self.at_joints(self._gather(forces[nodes] / np.bincount(nodes.ravel())[nodes, None]))

    def of_cells(self, totals: Floats) -> Floats:
        """(corners,) the shares of what is spread evenly through each cell, (cells,)."""
        body = self._body
        shares = body.gauss_weights[self._cells] @ shapes.values(shapes.GAUSS[body.host.dimensions])
        shares *= (totals[self._cells] / shares.sum(axis=1))[:, None]
        return self._gather(shares[:, :, None])[:, 0]

    def _gather(self, nodal: Floats) -> Floats:
        total = np.zeros((len(self.corners), 4, nodal.shape[2]))
        np.add.at(total, self._tile, self._blend @ nodal)
        return total.reshape(-1, nodal.shape[2])


def resolved(body: Body, forces: Floats, nodes: Ints) -> Floats:
    """Forces on nodes, (..., freedoms of a node), as (..., 6): along x and y, the moments of those about the
    mid-plane, along z, and nothing. Each of the three pairs passes from tile to tile as the first does."""
    found = np.zeros((*forces.shape[:-1], 6))
    found[..., :2] = forces[..., :2]
    if body.kind != "membrane":
        found[..., 2:4] = forces[..., :2] * body.nodes[nodes, 2:] if body.mesh.solid else forces[..., 3:]
        found[..., 4] = forces[..., 2]
    return found


def _cell_forces(now: Snapshot) -> Floats:
    """(cells, nodes, freedoms of a node). An element's first freedoms are those of its cell; slips follow."""
    body = now.problem.body
    count = body.mesh.cells.shape[1]
    total = np.zeros((*body.mesh.cells.shape, body.host.per_node))
    for block in now.problem.structure.blocks:
        if (hosted := block.elements.cell >= 0).any():
            forces = now.of(block).force[hosted, : count * body.host.per_node]
            np.add.at(total, block.elements.cell[hosted], forces.reshape(len(forces), count, -1))
    return total


def _footprints(body: Body) -> tuple[Floats, Ints, Ints, Floats]:
    """Points, the quadrilaterals between them, the one that holds each cell, and the shares of a cell's
    nodes that its corners take: (4, nodes), or that for each cell."""
    nodes, cells = body.nodes[:, :2], body.mesh.cells
    if not body.mesh.solid:
        return nodes, cells, np.arange(len(cells)), np.eye(4)
    if not body.case.tube:
        points, point = np.unique(nodes, axis=0, return_inverse=True)
        quads, tile = np.unique(point.ravel()[cells[:, :4]], axis=0, return_inverse=True)
        return points, quads, tile.ravel(), np.tile(np.eye(4), 2)
    # Bricks round tubes overlap when seen from the front, so a tile reaches from one clean plane to the next.
    x, y = (_planes(nodes[cells, axis]) for axis in (0, 1))
    column, row = (np.searchsorted(at, body.centres[:, axis]) - 1 for axis, at in enumerate((x, y)))
    first, tile = np.unique(row * len(x) + column, return_inverse=True)
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    quads = first[:, None] + np.array([0, 1, len(x) + 1, len(x)])
    low, high = points[quads[tile, :1]], points[quads[tile, 2:3]]
    return points, quads, tile, shapes.values(2 * (nodes[cells] - low) / (high - low) - 1).mT


def _planes(coordinates: Floats) -> Floats:
    """The places along an axis that no cell, (cells, nodes), reaches across."""
    order = coordinates.min(axis=1).argsort()
    low, reached = coordinates.min(axis=1)[order], np.maximum.accumulate(coordinates.max(axis=1)[order])
    noise = 1e-9 * reached[-1]
    clear = low[1:] > reached[:-1] - noise
    found = np.sort(np.concatenate([low[:1], reached[:-1][clear], low[1:][clear], reached[-1:]]))
    return found[np.diff(found, prepend=-np.inf) > noise]


def _twins(ends: Ints) -> Ints:
    keys = ends.min(axis=1) * (ends.max() + 1) + ends.max(axis=1)
    order = keys.argsort()
    pairs = np.flatnonzero(np.diff(keys[order]) == 0)
    twin = np.full(len(ends), -1)
    twin[order[pairs]], twin[order[pairs + 1]] = order[pairs + 1], order[pairs]
    return twin
