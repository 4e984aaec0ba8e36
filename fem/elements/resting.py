"""Elements that have hardly moved since their matrix was made answer by that matrix, not by their materials.

Most iterations of a step go to a few cracks, while the rest of the wall is all but linear. An element rests
from when its matrix is made until its movement since then would have caused some force in the sound
material. What it answers meanwhile is a forecast, so no state is accepted until all have been woken.
"""

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from ...materials.jit import inline, kernel
from ...materials.law import Floats, Ints
from ...materials.simd.lanes import WIDTH, total
from ...materials.simd.tiles import Tile, blank, padded, put, take
from .integration import ROWS, Shared, entry, shared

Flags = NDArray[np.bool_]


@inline
def _energy(matrices: Floats, slot: int, moved: Floats, e: int, runs: tuple[int, ...]) -> float:
    sums, at = 0.0, 0
    for row in range(0, WIDTH * len(runs), ROWS):
        for run in range(row // WIDTH + 1 if at < matrices.shape[1] else 0):
            part = 0.0
            for i in range(ROWS):
                part += take(matrices, (slot, at + WIDTH * i)) * moved[e, row + i]
            sums += part * take(moved, (e, WIDTH * run)) * (1.0 + (run < row // WIDTH))
            at += ROWS * WIDTH
    return float(total(sums))


@inline
def _multiply(matrices: Floats, e: int, moved: Floats, down: Tile, across: Floats) -> None:
    """Add the stored patches, transposed, times the movement to `down`. Fill `across` with the product of
    those that lie below the diagonal."""
    at, dots = 0, blank(ROWS)
    for row in range(0, WIDTH * len(down), ROWS):
        for i in range(ROWS):
            dots[i] = 0.0
        for run in range(row // WIDTH + 1 if at < matrices.shape[1] else 0):
            part = 0.0
            for i in range(ROWS):
                line = take(matrices, (e, at + WIDTH * i))
                part += line * moved[e, row + i]
                if run < row // WIDTH:
                    dots[i] += line * take(moved, (e, WIDTH * run))
            down[run] += part
            at += ROWS * WIDTH
        for i in range(ROWS if row >= WIDTH else 0):
            across[row + i] = total(dots[i])


@kernel
def _answer(
    dofs: Ints,
    matrices: Floats,
    all_gauges: Shared,
    limits: Floats,
    kept: Floats,
    awake: Flags,
    u: Floats,
    slack: float,
    sums: Floats,
    runs: tuple[int, ...],
) -> None:
    (gauges, of_element), since, force, moved = all_gauges, kept[0], kept[1], kept[2]
    for e in range(len(dofs)):
        if not awake[e]:
            for a in range(min(dofs.shape[1], WIDTH * len(runs))):
                moved[e, a] = u[uint64(dofs[e, a])] - since[e, a]
    down, found = blank(runs), np.zeros((2, WIDTH * len(runs)))
    across = found[1]
    for e in range(len(dofs)):
        if awake[e] or not _energy(gauges, of_element[e], moved, e, runs) < limits[e] * slack * slack:
            awake[e] = True
            continue
        for k in range(len(runs)):
            down[k] = take(force, (e, WIDTH * k))
        _multiply(matrices, e, moved, down, across)
        for k in range(len(runs)):
            put(found, (0, WIDTH * k), down[k])
        a = 0
        while a < dofs.shape[1]:  # the vector code of a `for` is slower here
            sums[uint64(dofs[e, a])] += found[0, a] + across[a]
            a += 1


@kernel
def _clear(dofs: Ints, matrices: Floats, kept: Floats, awake: Flags, u: Floats) -> None:
    for e in range(len(dofs)):
        if awake[e]:
            for at in range(0, matrices.shape[1], WIDTH):
                put(matrices, (e, at), 0.0)
            for at in range(0, kept.shape[2], WIDTH):
                put(kept, (1, e, at), 0.0)
            for a in range(dofs.shape[1]):
                kept[0, e, a] = u[uint64(dofs[e, a])]


@kernel
def _keep(due: Ints, slots: Ints, force: Floats, kept: Floats) -> None:
    for e in due:
        for at in range(0, force.shape[1], WIDTH):
            put(kept, (1, slots[e], at), take(kept, (1, slots[e], at)) + take(force, (e, at)))


@kernel
def _among(awake: Flags, slots: Ints) -> Ints:
    found, count = np.empty(len(slots), np.int64), 0
    for e, slot in enumerate(slots):
        found[uint64(count)], count = e, count + awake[uint64(slot)]
    return found[:count]


class Resting:
    """The elements whose `matrices` are of one size. `lever` is as in `Structure`."""

    def __init__(self, dofs: Ints, matrices: Floats, lever: Floats) -> None:
        self.matrices, self._dofs, self._lever = matrices, dofs, lever
        self._awake, self._may_rest = np.ones(len(dofs), bool), False
        #: For each: where it came to rest, its forces there, and room for its movement since.
        self._kept = padded(np.zeros((3, *dofs.shape)))
        self._runs = (0,) * (self._kept.shape[2] // WIDTH)
        #: Each one's first matrix, that of sound material, and its energy under a unit force. The energy is 0
        #: for one that has yet to join the structure.
        self._gauges = padded(matrices[:1]), np.zeros(len(dofs), np.uint64)
        self._limits = np.zeros(len(dofs))
        self._springs = dofs.shape[1] < WIDTH  # which cost less to evaluate than to forecast
        #: Whose matrices were changed when they were last made.
        self.renewed, self._before = self._awake, matrices[:1].copy()
        self._ungauged = np.arange(0 if self._springs else len(dofs))

    def answer(self, u: Floats, slack: float, sums: Floats) -> None:
        """Wake those that have moved by more than the force `slack` stands for. Add the others' forces."""
        if self._springs or not slack:
            self._awake[:] = True
        else:
            if self._may_rest:
                self._awake[:] = False
            gauged = self._gauges, self._limits, self._kept, self._awake
            _answer(self._dofs, self.matrices, *gauged, u, slack, sums, self._runs)
        self._may_rest = False

    def awake_among(self, slots: Ints) -> Ints:
        """Those of a block's elements that the last `answer` left out."""
        return _among(self._awake, slots)

    def clear(self, u: Floats) -> None:
        """Make room for their matrices and forces at `u`."""
        _clear(self._dofs, self.matrices, self._kept, self._awake, u)

    def keep(self, due: Ints, slots: Ints, force: Floats) -> None:
        """Add the forces of some elements of a block."""
        _keep(due, slots, force, self._kept)

    def made(self, faithful: bool) -> None:
        """Their matrices are complete. They may rest again if those are `faithful` enough to answer by."""
        self._may_rest = faithful
        if self._springs:
            self.renewed, self._before = (self.matrices != self._before).any(axis=1), self.matrices.copy()
        if len(self._ungauged) and (joined := self.matrices[self._ungauged, 0] > 0).any():
            new, self._ungauged = self._ungauged[joined], self._ungauged[~joined]
            (known, which), (more, theirs) = self._gauges, shared(self.matrices[new])
            which[new] = theirs + np.uint64(len(known))
            self._gauges = padded(np.concatenate([known, more])), which
            diagonal = self.matrices[new[:, None], [entry(a, a) for a in range(self._dofs.shape[1])]]
            self._limits[new] = 1 / (diagonal / self._lever[self._dofs[new]] ** 2).max(axis=1)
