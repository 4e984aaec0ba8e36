"""The nodes along a line of the case, and how the line moves at each."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...fem.block import Block, spring_elements
from ...materials.law import Floats, Ints, Law
from ...model.geometry import XY
from ..build.body import Body


@dataclass(frozen=True)
class Stations:
    """A station is a node or, in a solid, the nodes behind one another through the thickness."""

    along: Floats  # (stations,) distance from the line's start, rising
    share: Floats  # (stations,) of the line's length that lies in concrete; adds up to 1
    tangent: Floats  # (3,)
    nodes: Ints  # every node on the line
    #: Each station's displacement in the mid-plane, and its change with z; (stations, freedoms) by axis.
    middle: dict[str, sparse.csr_array]
    turn: dict[str, sparse.csr_array]
    plane: sparse.csr_array  # equations that keep a solid's section plane

    @property
    def normal(self) -> Floats:
        return np.array([-self.tangent[1], self.tangent[0], 0.0])

    def movement(self, direction: Floats | tuple[float, float, float], z: float) -> sparse.csr_array:
        """Each station's displacement along a vector, at offset `z`."""
        parts = [size * self.freedom(axis, z) for axis, size in zip("xyz", direction, strict=True) if size]
        return sum(parts[1:], parts[0])

    def freedom(self, name: str, z: float) -> sparse.csr_array:
        """x, y or z at offset `z`, or the rotation rx or ry; empty where the elements do not have it."""
        none = sparse.csr_array(self.middle["x"].shape)
        if name in ("rx", "ry"):
            return -self.turn.get("y", none) if name == "rx" else self.turn.get("x", none)
        return (
            self.middle[name] + z * self.turn[name]
            if z and name in self.turn
            else self.middle.get(name, none)
        )

    def mean(self, rows: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(self.share[None]) @ rows


def find_stations(body: Body, start: XY, end: XY) -> Stations | None:
    """The stations of the wall as it now stands; None if the line meets no concrete."""
    tolerance = 1.01 * body.mesh.tolerance + 1e-9
    run = np.array([end[0] - start[0], end[1] - start[1], 0.0])
    length = float(np.linalg.norm(run))
    tangent = run / length if length else np.array([1.0, 0.0, 0.0])
    offset = body.nodes[:, :2] - start
    along, across = offset @ tangent[:2], offset @ [-tangent[1], tangent[0]]
    on = (
        body.live_nodes()
        & (np.abs(across) <= tolerance)
        & (along >= -tolerance)
        & (along <= length + tolerance)
    )
    nodes = np.flatnonzero(on)
    if not len(nodes):
        return None
    nodes = nodes[np.argsort(along[nodes], kind="stable")]
    if body.mesh.solid:
        at, middle, turn, plane = _sections(body, nodes, along[nodes])
    else:
        forms = [_pick(body, nodes[:, None], np.ones((len(nodes), 1)), i) for i in range(body.host.per_node)]
        at, middle, turn = (
            along[nodes],
            dict(zip("xyz", forms, strict=False)),
            dict(zip("xy", forms[3:], strict=False)),
        )
        plane = sparse.csr_array((0, len(body.lever)))
    share = _shares(body, on, along, at) if length else np.ones(len(at))
    if not share.sum():
        return None
    return Stations(at, share / share.sum(), tangent, nodes, middle, turn, plane)


def widened(rows: sparse.csr_array, size: int) -> sparse.csr_array:
    """The same rows, over freedoms that have been added to since."""
    return sparse.csr_array((rows.data, rows.indices, rows.indptr), shape=(rows.shape[0], size))


def springs_along(extensions: list[sparse.csr_array], stiffness: Floats, law: Law) -> Block:
    """Springs whose strains, a matrix for each component, are its rows times the displacements."""
    used = sum((abs(rows) for rows in extensions[1:]), abs(extensions[0]))
    counts = np.diff(used.indptr)
    dofs = used.indices[np.minimum(np.arange(counts.max()), counts[:, None] - 1) + used.indptr[:-1, None]]
    spring, real = np.repeat(np.arange(len(dofs)), dofs.shape[1]), np.arange(counts.max()) < counts[:, None]
    factors = np.stack([rows[spring, dofs.ravel()].reshape(dofs.shape) * real for rows in extensions], axis=1)
    elements = replace(spring_elements(dofs.astype(np.int64), factors[:, 0], stiffness), rows=factors)
    return Block(elements, law, np.zeros(len(stiffness), np.int64))


def interpolation(at: Floats, points: Floats) -> sparse.csr_array:
    """(points, stations): linear interpolation between stations that lie `at` rising distances."""
    right = np.clip(np.searchsorted(at, points), 0, len(at) - 1)
    left = np.maximum(right - 1, 0)
    share = np.clip((points - at[left]) / np.maximum(at[right] - at[left], 1e-300), 0, 1).round(12)
    rows = np.tile(np.arange(len(points)), 2)
    return sparse.csr_array(
        (np.append(1 - share, share), (rows, np.append(left, right))), shape=(len(points), len(at))
    )


def _pick(body: Body, nodes: Ints, factors: Floats, freedom: int) -> sparse.csr_array:
    rows, columns = (
        np.repeat(np.arange(len(nodes)), nodes.shape[1]),
        nodes.ravel() * body.host.per_node + freedom,
    )
    return sparse.csr_array((factors.ravel(), (rows, columns)), shape=(len(nodes), len(body.lever)))


def _shares(body: Body, on: np.ndarray, along: Floats, at: Floats) -> Floats:
    """Half of each stretch between stations that a cell's side runs along."""
    cells = body.mesh.cells[body.active]
    cells = cells[on[cells].sum(axis=1) >= 2]
    low = np.where(on[cells], along[cells], np.inf).min(axis=1)
    high = np.where(on[cells], along[cells], -np.inf).max(axis=1)
    middles = (at[1:] + at[:-1])[:, None] / 2
    stretch = np.diff(at) * ((low <= middles) & (middles <= high)).any(axis=1)
    return np.asarray(np.append(stretch, 0) + np.append(0, stretch))


def _sections(
    body: Body, nodes: Ints, along: Floats
) -> tuple[Floats, dict[str, sparse.csr_array], dict[str, sparse.csr_array], sparse.csr_array]:
    """Stations of a solid. The nodes on the two faces lead, and the others follow in the wall's plane."""
    z = body.nodes[nodes, 2]
    columns = np.split(np.arange(len(nodes)), np.flatnonzero(np.diff(along) > 1e-6) + 1)
    columns = [column[np.argsort(z[column])] for column in columns]
    half = (1 - 1e-6) * body.mesh.thickness.min() / 2
    columns = [column for column in columns if z[column[0]] <= -half and z[column[-1]] >= half]
    faces = np.array([(column[0], column[-1]) for column in columns])
    at, (back, front) = along[faces[:, 0]], z[faces].T
    mean, slope = np.column_stack([front, -back]), np.tile([-1.0, 1.0], (len(at), 1))
    middle, turn = (
        {axis: _pick(body, nodes[faces], factors / (front - back)[:, None], i) for i, axis in enumerate("xy")}
        for factors in (mean, slope)
    )
    # Across the wall only the mean is held, so that the section can still swell.
    depths = [
        np.diff(z[column], prepend=z[column[0]]) + np.diff(z[column], append=z[column[-1]])
        for column in columns
    ]
    middle["z"] = sparse.vstack(
        [
            _pick(body, nodes[column][None], depth[None] / depth.sum(), 2)
            for column, depth in zip(columns, depths, strict=True)
        ],
        format="csr",
    )
    rest = np.setdiff1d(np.arange(len(nodes)), faces)
    between = interpolation(at, along[rest])
    plane = [
        _pick(body, nodes[rest, None], np.ones(len(rest)), i)
        - between @ middle[axis]
        - sparse.diags_array(z[rest], shape=(len(rest),) * 2) @ between @ turn[axis]
        for i, axis in enumerate("xy")
    ]
    return at, middle, turn, sparse.vstack(plane, format="csr")
