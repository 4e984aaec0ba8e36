"""Linear solvers for one symmetric pattern: a skyline for small models, supernodal LDLᵀ for large ones."""

from contextlib import suppress
from typing import Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ...materials.law import Floats, Ints
from ...materials.simd.tiles import aligned
from . import skyline
from .skyline import PANEL

_SKYLINE_WIDTH = 260  # root-mean-square row length up to which the skyline is the faster


class LinearSolver(Protocol):
    values: Floats  # the matrix is assembled straight into this
    work: float  # rough cost of a factorisation, in multiplications

    def positions(self, rows: Ints, columns: Ints) -> Ints:
        """Where entries of the pattern lie in `values`."""

    def factorise(self, allowed: int) -> int:
        """The number of negative pivots; more than `allowed` leaves no usable factor."""

    def solve(self, right: Floats) -> Floats: ...


class Skyline:
    def __init__(self, rank: Ints, first: Ints) -> None:
        self._rank, self._first = rank, first[::PANEL].copy()
        ends = PANEL * np.arange(1, len(self._first) + 1)
        sizes = PANEL * (ends - self._first)
        self._origin = np.cumsum(sizes) - PANEL * ends
        spare = np.arange(len(rank), len(first))
        self._padding = self._place(spare, spare)
        self._inverse, self._unscaled = np.empty(len(first)), aligned(PANEL * len(first))
        self.values = aligned(sizes.sum())
        self.work = _work(first)

    def _place(self, rows: Ints, columns: Ints) -> Ints:
        return np.asarray(self._origin[rows // PANEL] + PANEL * columns + rows % PANEL)

    def positions(self, rows: Ints, columns: Ints) -> Ints:
        rows, columns = self._rank[rows], self._rank[columns]
        return self._place(np.maximum(rows, columns), np.minimum(rows, columns))

    def factorise(self, allowed: int) -> int:
        self.values[self._padding] = 1.0
        return skyline.factorise(
            self.values, self._origin, self._first, self._inverse, self._unscaled, allowed
        )

    def solve(self, right: Floats) -> Floats:
        x = np.zeros(len(self._inverse))
        x[self._rank] = right
        skyline.substitute(self.values, self._origin, self._first, self._inverse, x)
        return x[self._rank]


class Supernodal:
    def __init__(self, pattern: sparse.csr_array, threads: int) -> None:
        import rslab

        lower = sparse.csc_matrix(sparse.tril(pattern), dtype=float)
        lower.sort_indices()
        self._size = size = lower.shape[0]
        self._keys = np.repeat(np.arange(size), np.diff(lower.indptr)) * size + lower.indices
        self._symbolic = rslab.analyze(sparse.csc_matrix(pattern, dtype=float), path="ldlt", threads=threads)
        self.values = np.zeros(lower.nnz)
        self.work = float(self._symbolic.factor_nnz) ** 2 / size

    def positions(self, rows: Ints, columns: Ints) -> Ints:
        keys = np.minimum(rows, columns).astype(np.int64) * self._size + np.maximum(rows, columns)
        return np.searchsorted(self._keys, keys)

    def factorise(self, allowed: int) -> int:
        self._factor = None  # frees the old factor first
        try:
            factor = self._symbolic.factor(self.values)
        except (RuntimeError, ValueError):
            return allowed + 1
        self._factor = factor
        return int(factor.inertia[1])

    def solve(self, right: Floats) -> Floats:
        assert self._factor is not None
        return np.asarray(self._factor.solve(right))


def choose_solver(pattern: sparse.csr_array, places: Floats, threads: int) -> LinearSolver:
    """The faster solver for a symmetric pattern with a full diagonal; `places` locates the unknowns."""
    degree = np.diff(pattern.indptr)
    hub = degree > 2.5 * np.percentile(degree, 90)  # such as the ends of a platen; these go last
    plain = np.flatnonzero(~hub)
    x, y, z = places[plain].round(6).T
    orders = [np.lexsort((z, y, x)), np.lexsort((z, x, y))]
    orders.append(reverse_cuthill_mckee(sparse.csr_matrix(pattern[plain][:, plain]), symmetric_mode=True))
    profiles = [_profile(pattern, np.concatenate([plain[order], np.flatnonzero(hub)])) for order in orders]
    rank, first = min(profiles, key=lambda profile: _work(profile[1]))
    if _work(first) > len(first) * _SKYLINE_WIDTH**2 / 2:
        with suppress(ImportError):  # rslab is not built for every platform; the skyline takes any width
            return Supernodal(pattern, threads)
    return Skyline(rank, first)


def _profile(pattern: sparse.csr_array, order: Ints) -> tuple[Ints, Ints]:
    """Each unknown's place in an order, and the first column of each row, padded to whole panels."""
    rank = np.argsort(order)
    first = np.arange(-(-len(order) // PANEL) * PANEL)
    first[rank] = np.minimum.reduceat(rank[pattern.indices], pattern.indptr[:-1])
    return rank, np.repeat(first.reshape(-1, PANEL).min(axis=1) // PANEL * PANEL, PANEL)


def _work(first: Ints) -> float:
    reaching = np.cumsum(np.bincount(first, minlength=len(first))) - np.arange(len(first))
    return float((reaching.astype(float) ** 2).sum() / 2)
