"""All blocks together: internal forces and element matrices, on several threads where that pays."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..materials.law import Floats, Request
from .block import Block
from .elements.matrices import ElementMatrices
from .threads import Crew

_CHUNK = 4_000  # material points: few enough to stay in the cache, enough to outweigh a call
_SHARED = 12_000  # material points from which threads gain more than it costs to wake them


class Structure:
    """`places` (freedoms, 3) says where each freedom is. `lever` is 1 for a displacement, and for a rotation
    the length that makes its moment comparable with a force.

    Threads write to separate elements, and sums are taken afterwards in one order, so their number
    never changes a result.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        places: Floats,
        lever: Floats,
        pool: Executor | None = None,
        threads: int = 2,
    ) -> None:
        self.blocks, self.places, self.lever = list(blocks), places, lever
        self.size, self.extent = len(places), float(np.ptp(places, axis=0).max())
        self.second_order = any(len(block.elements.slopes) for block in blocks)
        self.lags = any(getattr(block.law, "lagged", None) for block in blocks)
        self.points = sum(len(block.group) for block in blocks)
        self.crew = Crew(pool, threads) if self.points > _SHARED else Crew()
        self._chunks = [_spans(block) for block in blocks]
        self.matrices = ElementMatrices([block.elements.dofs for block in blocks])
        #: What couples points with one another. Each reads the blocks' last evaluation, of a forecast or of a
        #: step that was kept, and sets their states for the step to come.
        self.after_forecast: list[Callable[[], None]] = []
        self.after_commit: list[Callable[[], None]] = []
        #: The share by which the load may grow before it meets a limit that only holds in short steps.
        self.headroom: Callable[[], float] = lambda: np.inf
        self._request = Request()
        self._committed: list[tuple[Floats, Any, Floats]] = []  # what `anticipate` wrote over
        # A brick's tangent is dear and seldom needed; any other comes cheaply with the stress.
        self._solid = any(block.stress.shape[1] == 6 for block in blocks)

    def internal_force(self, u: Floats, request: Request) -> Floats:
        self._request = request = Request(*request[:3], not self._solid)
        self.crew.run(
            partial(block.evaluate, u, request, *span)
            for block, spans in zip(self.blocks, self._chunks, strict=True)
            for span in spans
        )
        total = np.zeros(self.size)
        for block in self.blocks:
            block.add_forces(total)
        return total

    def element_matrices(self, softening: float = 1.0, geometric: float = 1.0) -> Floats:
        """The entries of `matrices` at the last evaluation."""
        request = self._request._replace(softening=softening, tangent=True)
        stale, self._request = request != self._request, request

        def work(i: int, first: int, last: int) -> None:
            if stale:
                self.blocks[i].respond(request, first, last)
            self.blocks[i].stiffen(geometric, *self.matrices.of_block[i], first, last)

        self.matrices.entries[:] = 0.0
        for i, spans in enumerate(self._chunks):  # blocks add to the same matrices, so they take turns
            self.crew.run(partial(work, i, *span) for span in spans)
        return self.matrices.entries

    def anticipate(self, u: Floats, request: Request) -> None:
        """Set the materials' couplings for a step that is forecast to end at `u`."""
        self.forget()
        lagging = [(block, lagged) for block in self.blocks if (lagged := getattr(block.law, "lagged", None))]
        if lagging:
            self.internal_force(u, request._replace(finish=True))
        for block, lagged in lagging:
            self._committed.append((block.state, lagged, block.state[:, lagged].copy("K")))
            block.state[:, lagged] = block.trial[:, lagged]
        for rule in self.after_forecast if lagging else []:
            rule()

    def forget(self) -> None:
        """Undo `anticipate`, so that a step that was rejected leaves no trace."""
        while self._committed:
            state, lagged, values = self._committed.pop()
            state[:, lagged] = values

    def commit(self) -> None:
        """Keep the trial state of the last evaluation, which must have been asked to finish."""
        self._committed.clear()
        for block in self.blocks:
            block.commit()
        for rule in self.after_commit:
            rule()

    def utilisation(self, u: Floats, change: Floats) -> float:
        """The stresses that `change` would add at `u`, over those at which materials stop being linear."""
        self.anticipate(u + change, Request())
        self.internal_force(u, Request())
        before = [block.stress.copy() for block in self.blocks]
        self.internal_force(u + change, Request())
        most = 0.0
        for block, stress in zip(self.blocks, before, strict=True):
            present = np.repeat(block.weight > 0, len(stress) // len(block.weight))
            most = max(most, block.law.utilisation(block.group, (block.stress - stress) * present[:, None]))
        self.forget()
        return most


def _spans(block: Block) -> list[tuple[int, int]]:
    parts = -(-len(block.group) // _CHUNK)
    parts = min(parts + (parts > 1) * (parts % 2), block.size)
    starts = np.linspace(0, block.size, parts + 1).astype(int)[:-1] // 2 * 2  # two cells fill whole lanes
    return list(pairwise(sorted({*starts.tolist(), block.size})))
