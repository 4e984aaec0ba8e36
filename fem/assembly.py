"""The stiffness matrix of a constrained structure. Its pattern and ordering are worked out once."""

import numpy as np
from numba import uint64
from numpy.typing import NDArray
from scipy import sparse

from ..materials.jit import kernel
from ..materials.law import Floats, Ints
from .constraints import Reduction
from .elements.integration import entry, matrix_size
from .linear.ordering import partition
from .linear.solvers import Solver
from .structure import Structure

Indices = NDArray[np.int32]


@kernel
def _expand(
    dofs: Ints,
    size: int,
    starts: Ints,
    unknowns: Ints,
    factors: Floats,
    source: Indices,
    row: Indices,
    column: Indices,
    weight: Floats,
) -> None:
    """List where each entry of the element matrices goes, and with what weight. Each matrix has `size`."""
    count = 0
    for e in range(dofs.shape[0]):
        for a in range(dofs.shape[1]):
            for b in range(a + 1):
                for i in range(starts[dofs[e, a]], starts[dofs[e, a] + 1]):
                    for j in range(starts[dofs[e, b]], i + 1 if a == b else starts[dofs[e, b] + 1]):
                        source[count], row[count], column[count] = (
                            e * size + entry(a, b),
                            unknowns[i],
                            unknowns[j],
                        )
                        mirrored = a != b and unknowns[i] == unknowns[j]
                        weight[count] = factors[i] * factors[j] * (2.0 if mirrored else 1.0)
                        count += 1


@kernel
def _by_piece(target: Indices, cuts: Ints) -> tuple[Ints, Ints, Ints]:
    """Each target's piece, an order that sorts them by it, and where each piece starts in that."""
    pieces, starts, piece = np.empty(len(target), np.int64), np.zeros(len(cuts), np.int64), 0
    for i, place in enumerate(target):
        while not cuts[piece] <= place < cuts[piece + 1]:
            piece += 1 if place >= cuts[piece] else -1
        pieces[i] = piece
        starts[piece + 1] += 1
    for piece in range(1, len(cuts)):
        starts[piece] += starts[piece - 1]
    order, filled = np.empty(len(target), np.int64), starts.copy()
    for i, own in enumerate(pieces):
        order[filled[own]] = i
        filled[own] += 1
    return pieces, order, starts


@kernel
def _scatter(
    entries: Floats, source: Indices, target: Indices, weight: Floats, values: Floats, low: int, high: int
) -> None:
    for i in range(uint64(low), uint64(high)):
        values[i] = 0.0
    for i in range(len(source)):
        values[np.uint32(target[i])] += weight[i] * entries[np.uint32(source[i])]


class Stiffness:
    """Assembles and factorises the tangent in the unknowns of a reduction."""

    def __init__(self, structure: Structure, reduction: Reduction) -> None:
        self.structure, self.reduction = structure, reduction
        basis = reduction.basis
        starts, unknowns = basis.indptr.astype(np.int64), basis.indices.astype(np.int64)
        parts, counts = [], []
        for dofs, offset in structure.matrices.sets:
            reach = np.diff(starts)[dofs].sum(axis=1)
            counts.append(reach * (reach + 1) // 2)
            size = int(counts[-1].sum())
            source, row, column = np.empty((3, size), np.int32)
            weight = np.empty(size)
            _expand(
                dofs, matrix_size(dofs.shape[1]), starts, unknowns, basis.data, source, row, column, weight
            )
            parts.append((source + np.int32(offset), row, column, weight))
        source, rows, columns, weight = (np.concatenate(part) for part in zip(*parts, strict=True))
        del parts
        count = basis.shape[1]
        half = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(count, count))
        pattern = sparse.csr_array(half + half.T + sparse.eye_array(count, dtype=bool))
        self.solver = Solver(pattern, partition(pattern, structure.places[reduction.masters]), structure.crew)
        target = self.solver.positions(rows, columns).astype(np.int32)
        del rows, columns
        pieces, order, cuts = _by_piece(target, self.solver.cuts)
        self._lists = list(
            zip(*(np.split(a[order], cuts[1:-1]) for a in (source, target, weight)), strict=True)
        )
        # The lowest piece that each element adds to. The others lie above that one.
        sizes = np.concatenate(counts)
        self._piece = np.full(len(sizes), len(cuts) - 2)
        self._piece[sizes > 0] = np.minimum.reduceat(pieces, (np.cumsum(sizes) - sizes)[sizes > 0])

    def factorise(self, softening: float = 1.0, geometric: float = 1.0, allowed: int = 0) -> int:
        """Factorise the last evaluation's tangent. Returns its negative pivots, or more than `allowed`.

        If that evaluation was not exact, the last matrices before it must have been made for this object.
        """
        structure, solver = self.structure, self.solver
        entries = structure.element_matrices(softening, geometric)

        def assemble(piece: int) -> None:
            (source, target, weight), cuts = self._lists[piece], solver.cuts
            _scatter(entries, source, target, weight, solver.values, cuts[piece], cuts[piece + 1])

        changed = None
        if not structure.exact and len(self._lists) > 1:
            renewed = np.concatenate([resting.renewed for resting in structure.matrices.resting])
            changed = np.bincount(self._piece[renewed]).nonzero()[0]
        return solver.factorise(allowed, assemble, changed)
