"""The vector algebra of an iteration, compiled: between long kernels, each call to NumPy is dear."""

import math
from typing import NamedTuple

import numpy as np
from numba import uint64
from scipy import sparse

from ..materials.jit import inline, kernel
from ..materials.law import Floats, Ints


def rows_of(matrix: sparse.sparray) -> tuple[Ints, Ints, Floats]:
    rows = sparse.csr_array(matrix)
    return rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data.astype(float)


@inline
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@inline
def _add(to: Floats, times: float, vector: Floats) -> None:
    for i in range(len(to)):
        to[i] += times * vector[i]


@kernel
def affine(
    starts: Ints,
    columns: Ints,
    values: Floats,
    x: Floats,
    offset: Floats,
    times: float,
    other: Floats,
    out: Floats,
) -> None:
    """Fill `out` with a sparse matrix times `x`, plus `offset`, plus a multiple of `other`."""
    for i in range(len(out)):
        total, k = offset[i] + times * other[i], starts[i]
        while k < starts[i + 1]:  # a row is too short to gain from the vector code of a `for`
            total += values[uint64(k)] * x[uint64(columns[uint64(k)])]
            k += 1
        out[i] = total


@kernel
def balance(force: Floats, load: Floats, fit: Floats, arm: Floats, held: bool) -> tuple[float, float]:
    """If `held`, take from `force` the multiple of `load` that fits it best. Returns that, and
    the norm of the rest."""
    more, square = _dot(fit, force) if held else 0.0, 0.0
    for i in range(len(force)):
        force[i] -= more * load[i]
        square += (force[i] / arm[i]) ** 2
    return more, math.sqrt(square)


class Updates(NamedTuple):
    """Room for the BFGS updates on top of a factor (Matthies and Strang 1979), a row for each."""

    steps: Floats
    changes: Floats  # of the out-of-balance forces over those steps
    inverses: Floats  # of their products
    shares: Floats

    @classmethod
    def of(cls, count: int, unknowns: int) -> "Updates":
        return cls(*np.empty((2, count, unknowns)), *np.empty((2, count)))


@kernel
def before_solving(
    steps: Floats, changes: Floats, inverses: Floats, shares: Floats, count: int, force: Floats
) -> None:
    for k in range(count - 1, -1, -1):
        shares[k] = inverses[k] * _dot(steps[k], force)
        _add(force, -shares[k], changes[k])


@kernel
def after_solving(
    steps: Floats, changes: Floats, inverses: Floats, shares: Floats, count: int, direction: Floats
) -> None:
    for k in range(count):
        _add(direction, shares[k] - inverses[k] * _dot(changes[k], direction), steps[k])
