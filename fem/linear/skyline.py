"""LDLᵀ of a symmetric matrix as a tree of fronts (Duff and Reid 1983), each in skyline storage.

LAPACK's band routines either need a positive definite matrix or lose the symmetry, and neither counts
negative pivots, which the stability checks rest on. A skyline also takes a platen's long rows at no cost.

A front eliminates its own unknowns. What that leaves of its other rows, the border, is added to its parent.
Rows come in panels of eight, whose entries in a column lie side by side and are worked on as one. Panel p
holds the columns from `first[p]`, a multiple of eight, to its own last row. Its entry in row 8 p + r and
column j is at `origin[p] + 8 j + r`, or in the border's columns at `rest[p] + 8 j + r`.
"""

import numpy as np
from numba import uint64
from numba.core.codegen import get_host_cpu_features

from ...materials.jit import inline, kernel
from ...materials.law import Floats, Ints
from ...materials.simd.lanes import WIDTH, total
from ...materials.simd.tiles import Tile, blank, put, take

PANEL = WIDTH
#: Its first panel, and how many it has of its own and in all; its border's rows; its children, or -1.
FRONT = np.dtype([*((name, np.int64) for name in ("start", "own", "panels", "rows")), ("below", np.int64, 2)])
#: For all fronts in turn, children first: `FRONT`; the `origin`, `rest` and `first` of each panel; and for
#: each row of a border, the parent's row.
Tree = tuple[np.ndarray, Ints, Ints, Ints, Ints]

_AT_ONCE = PANEL if "+avx512f" in get_host_cpu_features() else PANEL // 2  # columns that fit the registers


@inline
def _reduce(a: Floats, at: int, theirs: int, unscaled: Floats, low: int, high: int, columns: Tile) -> None:
    """Fill `columns` with the eight at `at`, less the share of the columns from `low` to `high`."""
    sums = blank(_AT_ONCE)
    for part in range(0, PANEL, _AT_ONCE):
        for c in range(_AT_ONCE):
            sums[c] = take(a, at + PANEL * (part + c))
        for k in range(low, high):
            known = take(unscaled, PANEL * k)
            for c in range(_AT_ONCE):
                sums[c] -= known * a[uint64(theirs + PANEL * k + part + c)]  # unsigned: no index wraps round
        for c in range(_AT_ONCE):
            columns[part + c] = sums[c]


@inline
def _add_child(a: Floats, tree: Tree, start: int, own: int, child: np.void) -> None:
    _, origin, rest, _, into = tree
    top, split = PANEL * (child["start"] + child["own"]), 0
    while split < child["rows"] and into[top + split] < PANEL * own:
        split += 1
    for r in range(child["rows"]):
        row, source = into[top + r], rest[(top + r) // PANEL] + PANEL * PANEL * child["own"] + r % PANEL
        left, right = origin[start + row // PANEL] + row % PANEL, rest[start + row // PANEL] + row % PANEL
        c = 0
        while c <= r:  # the vector code of a `for` is slower here
            target = (left if c < split else right) + PANEL * into[uint64(top + c)]
            a[uint64(target)] += a[uint64(source + PANEL * c)]
            c += 1


@kernel
def factorise(tree: Tree, a: Floats, inverse: Floats, allowed: int, low: int, high: int) -> int:
    """For some fronts, overwrite `a` with L, and `inverse` with 1/D. Returns the number of negative pivots,
    or gives up with `allowed` + 1."""
    fronts, origin, rest, first, _ = tree
    negative, columns = 0, blank(PANEL)
    for f in range(low, high):
        start, own, panels = fronts[f].start, fronts[f].own, fronts[f].panels
        unscaled = np.empty(PANEL * PANEL * own)  # a panel of L D
        for p in range(own, panels):
            for j in range(PANEL * own, PANEL * (p + 1)):
                put(a, rest[start + p] + PANEL * j, 0.0)
        for child in fronts[f].below:
            if child >= 0:
                _add_child(a, tree, start, own, fronts[child])
        for p in range(panels):
            for other in range(first[start + p] // PANEL, p + 1):
                theirs, top = origin[start + other], PANEL * other
                at = (origin[start + p] if other < own else rest[start + p]) + PANEL * top
                common = max(first[start + p], first[start + other])
                _reduce(a, at, theirs, unscaled, common, min(top, PANEL * own), columns)
                if other >= own:
                    for c in range(PANEL):
                        put(a, at + PANEL * c, columns[c])
                    continue
                for c in range(PANEL):
                    j = top + c
                    for k in range(c):
                        columns[c] -= columns[k] * a[uint64(theirs + PANEL * (top + k) + c)]
                    put(unscaled, PANEL * j, columns[c])
                    if other == p:
                        inverse[uint64(PANEL * start + j)] = 1 / unscaled[uint64(PANEL * j + c)]
                    put(a, at + PANEL * c, columns[c] * inverse[uint64(PANEL * start + j)])
            for c in range(PANEL * (p < own)):
                pivot = unscaled[PANEL * (PANEL * p + c) + c]
                if not pivot > 0:
                    negative += 1
                    if negative > allowed or not pivot < 0:
                        return allowed + 1
    return negative


@kernel
def forward(tree: Tree, a: Floats, x: Floats, low: int, high: int) -> None:
    """Overwrite the right-hand side `x` with L⁻¹ x. It has a place for each row of each front."""
    fronts, origin, _, first, into = tree
    for f in range(low, high):
        start, own, base = fronts[f].start, fronts[f].own, PANEL * fronts[f].start
        for child in fronts[f].below:
            top = PANEL * (fronts[child].start + fronts[child].own)
            for r in range(top, top + fronts[child].rows * (child >= 0)):
                x[uint64(base + into[uint64(r)])] += x[uint64(r)]
        for p in range(fronts[f].panels):
            mine, top, even, odd = origin[start + p], PANEL * p, 0.0, 0.0
            for k in range(first[start + p], min(top, PANEL * own), 2):
                even += take(a, mine + PANEL * k) * x[uint64(base + k)]
                odd += take(a, mine + PANEL * (k + 1)) * x[uint64(base + k + 1)]
            put(x, base + top, take(x, base + top) - even - odd)
            if p < own:
                for c in range(PANEL):
                    known = x[uint64(base + top + c)]
                    for r in range(c + 1, PANEL):
                        x[uint64(base + top + r)] -= known * a[uint64(mine + PANEL * (top + c) + r)]


@kernel
def backward(tree: Tree, a: Floats, inverse: Floats, x: Floats, low: int, high: int) -> None:
    """Go on from `forward` to the solution, parents first."""
    fronts, origin, _, first, into = tree
    for f in range(high - 1, low - 1, -1):
        start, own, base = fronts[f].start, fronts[f].own, PANEL * fronts[f].start
        for i in range(base, base + PANEL * own, PANEL):
            put(x, i, take(x, i) * take(inverse, i))
        for p in range(fronts[f].panels - 1, -1, -1):
            mine, top = origin[start + p], PANEL * p
            if p < own:
                for r in range(PANEL - 1, 0, -1):
                    known = x[uint64(base + top + r)]
                    for c in range(r):
                        x[uint64(base + top + c)] -= known * a[uint64(mine + PANEL * (top + c) + r)]
            solved = take(x, base + top)
            for k in range(first[start + p], min(top, PANEL * own)):
                x[uint64(base + k)] -= total(take(a, mine + PANEL * k) * solved)
        for child in fronts[f].below:
            top = PANEL * (fronts[child].start + fronts[child].own)
            for r in range(top, top + fronts[child].rows * (child >= 0)):
                x[uint64(r)] = x[uint64(base + into[uint64(r)])]
