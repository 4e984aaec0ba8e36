"""Kernels that take any element from displacements to strains, and from stresses to forces and stiffness.

Each works on the elements that are `due`. An element's points are `start[e]` to `start[e + 1]`.
Freedoms are worked on in runs of eight, and their axis is padded to that. The tuple `runs` is as long as
there are runs, so that their number is known when compiling. `rows` and `slopes` come as `Shared`.

`slopes` (elements, 2 or 4, freedoms) gives ∂v/∂x, ∂u/∂y and perhaps ∂w/∂x, ∂w/∂y; it is empty in a
first-order analysis. A pair (a, b) of them adds ½a² along x and ½b² along y, and that of w also the shear
a·b (von Kármán). `stretch` (points or 1, ≤ 3, 3) takes those three to the first strains.
"""

import math
from typing import Any

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from ...materials.jit import inline, kernel
from ...materials.law import Floats, Ints
from ...materials.simd.lanes import WIDTH, total
from ...materials.simd.tiles import Tile, blank, padded, put, take

#: The distinct arrays, and which each point or element has. A grid has few, and they then stay in the cache.
Shared = tuple[Floats, NDArray[np.uint64]]

ROWS = WIDTH // 2  # an element's matrix is stored in patches of this many rows by one run


@inline
def entry(row: int, column: int) -> int:
    """Where an entry of the lower triangle lies in an element's matrix."""
    band = row // ROWS
    patch = band + (band - 1) ** 2 // 4 + column // WIDTH
    return (patch * ROWS + row % ROWS) * WIDTH + column % WIDTH


def matrix_size(freedoms: int) -> int:
    return entry(-(-freedoms // ROWS) * ROWS, 0)


def shared(arrays: Floats) -> Shared:
    """Arrays that agree to twelve digits of the largest entry count as one."""
    flat = arrays.reshape(len(arrays), math.prod(arrays.shape[1:]))
    probes = np.random.default_rng(0).random((flat.shape[1], 2)) / np.abs(flat).max(initial=1e-300)
    marks = (flat @ probes).round(12).view(complex).ravel()
    _, first, which = np.unique(marks, return_index=True, return_inverse=True)
    return padded(arrays[first]), which.astype(np.uint64)


@inline
def _dot(rows: Floats, p: int, i: int, local: Tile) -> float:
    sums = 0.0
    for k in range(len(local)):
        sums += take(rows, (p, i, WIDTH * k)) * local[k]
    return float(total(sums))


@kernel
def strains(
    due: Ints,
    dofs: Ints,
    start: Ints,
    all_rows: Shared,
    all_slopes: Shared,
    stretch: Floats,
    bow: Floats,
    unstrained: Floats,
    u: Floats,
    strain: Floats,
    tilt: Floats,
    runs: tuple[int, ...],
) -> None:
    """Fill `strain`, and `tilt` with each element's slopes, the initial `bow` included."""
    (rows, of_point), (slopes, of_element) = all_rows, all_slopes
    moved, local = np.zeros((len(due), rows.shape[2])), blank(runs)
    for n, e in enumerate(due):
        for a in range(dofs.shape[1]):
            moved[uint64(n), a] = u[uint64(dofs[uint64(e), a])]
    for n, e in enumerate(due):
        for k in range(len(runs)):
            local[k] = take(moved, (n, WIDTH * k))
        xx = yy = xy = 0.0
        for s in range(0, slopes.shape[1] if len(slopes) else 0, 2):
            sx, sy, bx, by = (
                _dot(slopes, of_element[e], s, local),
                _dot(slopes, of_element[e], s + 1, local),
                bow[e, s],
                bow[e, s + 1],
            )
            tilt[e, s], tilt[e, s + 1] = sx + bx, sy + by
            xx, yy = xx + sx * (sx / 2 + bx), yy + sy * (sy / 2 + by)
            xy = (s > 0) * (sx * sy + sx * by + sy * bx)
        for p in range(uint64(start[e]), uint64(start[e + 1])):
            q: Any = min(p, uint64(len(stretch) - 1))
            for i in range(rows.shape[1]):
                value = _dot(rows, of_point[p], i, local) - unstrained[p, i]
                if len(slopes) and i < stretch.shape[1]:
                    value += stretch[q, i, 0] * xx + stretch[q, i, 1] * yy + stretch[q, i, 2] * xy
                strain[p, i] = value


@kernel
def forces(
    due: Ints,
    start: Ints,
    all_rows: Shared,
    all_slopes: Shared,
    stretch: Floats,
    tilt: Floats,
    weight: Floats,
    stress: Floats,
    force: Floats,
    thrust: Floats,
    runs: tuple[int, ...],
) -> None:
    """Fill each element's nodal `force`, and its `thrust`: the in-plane stresses times the volume."""
    (rows, of_point), (slopes, of_element) = all_rows, all_slopes
    sums = blank(runs)
    for e in due:
        for k in range(len(runs)):
            sums[k] = 0.0
        xx = yy = xy = 0.0
        for p in range(uint64(start[e]), uint64(start[e + 1])):
            q: Any = min(p, uint64(len(stretch) - 1))
            for i in range(rows.shape[1]):
                size = weight[p] * stress[p, i]
                for k in range(len(runs)):
                    sums[k] += size * take(rows, (of_point[p], i, WIDTH * k))
                if len(slopes) and i < stretch.shape[1]:
                    xx += size * stretch[q, i, 0]
                    yy += size * stretch[q, i, 1]
                    xy += size * stretch[q, i, 2]
        thrust[e, 0], thrust[e, 1], thrust[e, 2] = xx, yy, xy
        for s in range(0, slopes.shape[1] if len(slopes) else 0, 2):
            along_x = xx * tilt[e, s] + (s > 0) * xy * tilt[e, s + 1]
            along_y = yy * tilt[e, s + 1] + (s > 0) * xy * tilt[e, s]
            for k in range(len(runs)):
                sums[k] += along_x * take(slopes, (of_element[e], s, WIDTH * k))
                sums[k] += along_y * take(slopes, (of_element[e], s + 1, WIDTH * k))
        for k in range(len(runs)):
            put(force, (e, WIDTH * k), sums[k])


@inline
def _add_product(b: Floats, db: Floats, count: int, matrix: Floats, slot: int) -> None:
    """Add the lower triangle of bᵀ db, over their first `count` rows."""
    patch, at, row = blank(ROWS), 0, 0
    while at < matrix.shape[1]:
        for column in range(0, row + 1, WIDTH):
            for i in range(ROWS):
                patch[i] = take(matrix, (slot, at + WIDTH * i))
            for r in range(count):
                right = take(db, (r, column))
                for i in range(ROWS):
                    patch[i] += b[r, uint64(row + i)] * right
            for i in range(ROWS):
                put(matrix, (slot, at + WIDTH * i), patch[i])
            at += ROWS * WIDTH
        row += ROWS


@kernel
def stiffness(
    due: Ints,
    start: Ints,
    all_rows: Shared,
    all_slopes: Shared,
    stretch: Floats,
    tilt: Floats,
    weight: Floats,
    tangent: Floats,
    thrust: Floats,
    geometric: float,
    matrix: Floats,
    slots: Ints,
    runs: tuple[int, ...],
) -> None:
    """Add each element to the matrix in its slot, with the share `geometric` of the thrust's stiffness."""
    (rows, of_point), (slopes, of_element) = all_rows, all_slopes
    components, pairs, most = rows.shape[1], slopes.shape[1] if len(slopes) else 0, 0
    for e in due:
        most = max(most, start[e + 1] - start[e])
    shape = most * components + pairs, rows.shape[2]
    b, db = np.empty(shape), np.empty(shape)
    for e in due:
        for at in range(0, WIDTH * len(runs), WIDTH):
            gx = gy = gxy = 0.0  # the three second-order strains by displacement
            for s in range(0, pairs, 2):
                x, y, bends = (
                    take(slopes, (of_element[e], s, at)),
                    take(slopes, (of_element[e], s + 1, at)),
                    1.0 * (s > 0),
                )
                gx, gy = gx + tilt[e, s] * x, gy + tilt[e, s + 1] * y
                gxy += bends * (tilt[e, s + 1] * x + tilt[e, s] * y)
                put(b, (s, at), x)
                put(b, (s + 1, at), y)
                put(db, (s, at), geometric * (thrust[e, 0] * x + bends * thrust[e, 2] * y))
                put(db, (s + 1, at), geometric * (bends * thrust[e, 2] * x + thrust[e, 1] * y))
            r = pairs
            for p in range(uint64(start[e]), uint64(start[e + 1])):
                q: Any = min(p, uint64(len(stretch) - 1))
                for i in range(components):
                    row = take(rows, (of_point[p], i, at))
                    if pairs and i < stretch.shape[1]:
                        row += stretch[q, i, 0] * gx + stretch[q, i, 1] * gy + stretch[q, i, 2] * gxy
                    put(b, (r + i, at), row)
                for i in range(components):
                    sums = 0.0
                    for j in range(components):
                        sums += tangent[p, i, j] * take(b, (r + j, at))
                    put(db, (r + i, at), weight[p] * sums)
                r += components
        _add_product(b, db, pairs + components * (start[e + 1] - start[e]), matrix, slots[e])


@kernel
def add_forces(due: Ints, dofs: Ints, force: Floats, sums: Floats) -> None:
    for e in due:
        for a in range(dofs.shape[1]):
            sums[uint64(dofs[e, a])] += force[e, a]


@kernel
def point_spans(due: Ints, start: Ints, each: int) -> Ints:
    """(spans, 2) where the runs of those elements' material points start and end, with `each` in a point."""
    spans, count = np.empty((len(due), 2), np.int64), 0
    for e in due:
        if not count or spans[count - 1, 1] < start[e] * each:
            spans[count, 0], count = start[e] * each, count + 1
        spans[count - 1, 1] = start[e + 1] * each
    return spans[:count]


@kernel
def take_off(spans: Ints, imposed: Floats, rate: Floats, time: float, strain: Floats) -> None:
    """Take an imposed strain, which grows with the time, off that of some material points."""
    for span in range(len(spans)):
        for p in range(spans[span, 0], spans[span, 1]):
            for i in range(strain.shape[1]):
                strain[p, i] -= imposed[p, i] + time * rate[p, i]
