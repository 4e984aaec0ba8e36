"""The stiffness matrix of a constrained structure. Its pattern and ordering are worked out once."""

import numpy as np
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
def _scatter(entries: Floats, source: Indices, target: Indices, weight: Floats, values: Floats) -> None:
    for i in range(len(source)):
        values[np.uint32(target[i])] += weight[i] * entries[np.uint32(source[i])]


class Stiffness:
    """Assembles and factorises the tangent in the unknowns of a reduction."""

    def __init__(self, structure: Structure, reduction: Reduction) -> None:
        self.structure, self.reduction = structure, reduction
        basis = reduction.basis
        starts, unknowns = basis.indptr.astype(np.int64), basis.indices.astype(np.int64)
        parts = []
        for dofs, offset in structure.matrices.sets:
            reach = np.diff(starts)[dofs].sum(axis=1)
            size = int((reach * (reach + 1) // 2).sum())
            source, row, column = np.empty((3, size), np.int32)
            weight = np.empty(size)
            _expand(
                dofs, matrix_size(dofs.shape[1]), starts, unknowns, basis.data, source, row, column, weight
            )
            parts.append((source + np.int32(offset), row, column, weight))
        self._source, rows, columns, self._weight = (
            np.concatenate(part) for part in zip(*parts, strict=True)
        )
        del parts
        count = basis.shape[1]
        half = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(count, count))
        pattern = sparse.csr_array(half + half.T + sparse.eye_array(count, dtype=bool))
        self.solver = Solver(pattern, partition(pattern, structure.places[reduction.masters]), structure.crew)
        self._target = self.solver.positions(rows, columns).astype(np.int32)

    def factorise(self, softening: float = 1.0, geometric: float = 1.0, allowed: int = 0) -> int:
        """Factorise the last evaluation's tangent. Returns its negative pivots, or more than `allowed`."""
        entries = self.structure.element_matrices(softening, geometric)
        self.solver.values[:] = 0.0
        _scatter(entries, self._source, self._target, self._weight, self.solver.values)
        return self.solver.factorise(allowed)
