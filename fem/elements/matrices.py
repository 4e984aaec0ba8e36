"""Where the element matrices are kept. A cell's concrete, steel and shear share one."""

import numpy as np

from ...materials.law import Floats, Ints
from ...materials.simd.tiles import aligned
from .integration import matrix_size
from .resting import Resting


class ElementMatrices:
    """`dofs` holds the freedoms of each block's elements. `integration.entry` finds an entry in a matrix."""

    def __init__(self, dofs: list[Ints], lever: Floats) -> None:
        widths = sorted({one.shape[1] for one in dofs})
        members = [[i for i, one in enumerate(dofs) if one.shape[1] == width] for width in widths]
        shared = [_shared([dofs[i] for i in blocks]) for blocks in members]
        sizes = [len(freedoms) * matrix_size(freedoms.shape[1]) for freedoms, _ in shared]
        self.entries = aligned(sum(sizes))
        #: For the matrices of each size: their freedoms, and where the first starts in `entries`.
        self.sets: list[tuple[Ints, int]] = []
        #: For each block: the matrices of its size, and the one that each of its elements adds to.
        self.of_block: list[tuple[Resting, Ints]] = []
        self.resting: list[Resting] = []
        found: dict[int, tuple[Resting, Ints]] = {}
        for blocks, (freedoms, slots), end, size in zip(
            members, shared, np.cumsum(sizes), sizes, strict=True
        ):
            self.sets.append((freedoms, int(end - size)))
            matrices = self.entries[end - size : end].reshape(len(freedoms), -1)
            self.resting.append(Resting(freedoms, matrices, lever))
            found |= {i: (self.resting[-1], own) for i, own in zip(blocks, slots, strict=True)}
        self.of_block += [found[i] for i in range(len(dofs))]


def _shared(dofs: list[Ints]) -> tuple[Ints, list[Ints]]:
    """The distinct rows of freedoms, and which each element has. No two of one block share, so that threads
    may work on them at once."""
    known: dict[tuple[bytes, int], int] = {}
    slots = []
    for block in dofs:
        repeats: dict[bytes, int] = {}
        own = []
        for row in map(bytes, np.ascontiguousarray(block, dtype=np.int64)):
            repeats[row] = repeats.get(row, 0) + 1
            own.append(known.setdefault((row, repeats[row]), len(known)))
        slots.append(np.array(own, np.int64))
    rows = np.frombuffer(b"".join(row for row, _ in known), np.int64)
    return rows.reshape(len(known), -1).copy(), slots
