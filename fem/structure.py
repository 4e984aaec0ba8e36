"""All blocks together: internal forces and element matrices, on several threads where that pays."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..materials.law import Floats, Ints, Request
from .block import Block
from .elements.matrices import ElementMatrices
from .elements.resting import Resting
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
        self._due = self._all = [(block, _parts(block, np.arange(block.size))) for block in blocks]
        self.exact, self._u = True, np.zeros(self.size)  # of the last evaluation
        self.matrices = ElementMatrices([block.elements.dofs for block in blocks], lever)
        #: What couples points with one another. Each reads the blocks' last evaluation, of a forecast or of a
        #: step that was kept, and sets their states for the step to come.
        self.after_forecast: list[Callable[[], None]] = []
        self.after_commit: list[Callable[[], None]] = []
        #: The longest next step, as a share of the way so far, for limits that only hold in short steps.
        self.headroom: Callable[[], float] = lambda: np.inf
        self._request = Request()
        self._committed: list[tuple[Floats, Any, Floats]] = []  # what `anticipate` wrote over
        # A brick's tangent is dear and seldom needed; any other comes cheaply with the stress.
        self._solid = any(block.stress.shape[1] == 6 for block in blocks)

    def internal_force(self, u: Floats, request: Request, slack: float = 0.0) -> Floats:
        """With a `slack`, elements may rest while their movement stands for less than that force.

        The answer is then a forecast, and not `exact`.
        """
        self._request = request = Request(*request[:3], not self._solid)
        self._u, self.exact, total = u, not slack, np.zeros(self.size)
        for block in self.blocks if request.finish else []:
            block.free_trial()
        for resting in self.matrices.resting:
            resting.answer(u, slack, total)
        self._due = self._all if self.exact else self._awake()
        self.crew.run(partial(block.evaluate, u, request, due) for block, parts in self._due for due in parts)
        for block, parts in self._due:
            for due in parts:
                block.add_forces(total, due)
        return total

    def wake(self) -> None:
        """Make the last evaluation exact."""
        if not self.exact:
            self.internal_force(self._u, self._request)

    def finished_at(self, u: Floats) -> bool:
        """Whether the last evaluation was that of `u`, and can be committed."""
        return self._u is u and self._request.finish and self.exact

    def element_matrices(self, softening: float = 1.0, geometric: float = 1.0) -> Floats:
        """The entries of `matrices` at the last evaluation. Elements that rested in it keep their own."""
        request = self._request._replace(softening=softening, tangent=True)
        stale, self._request = request != self._request, request

        def work(block: Block, resting: Resting, slots: Ints, due: Ints) -> None:
            if stale:
                block.respond(request._replace(finish=False), due)
            block.stiffen(geometric, resting.matrices, slots, due)
            resting.keep(due, slots, block.padded_force)

        for resting in self.matrices.resting:
            resting.clear(self._u)
        for i, (block, parts) in enumerate(self._due):  # blocks add to the same matrices, so they take turns
            self.crew.run(partial(work, block, *self.matrices.of_block[i], due) for due in parts)
        for resting in self.matrices.resting:
            resting.made(faithful=geometric == 1)
        return self.matrices.entries

    def _awake(self) -> list[tuple[Block, list[Ints]]]:
        return [
            (block, _parts(block, resting.awake_among(slots)))
            for block, (resting, slots) in zip(self.blocks, self.matrices.of_block, strict=True)
        ]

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
        self._request = self._request._replace(finish=False)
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


def _parts(block: Block, due: Ints) -> list[Ints]:
    """Some elements, in chunks. Two cells fill whole lanes, so no such pair is parted."""
    count = -(-len(due) * len(block.group) // (block.size * _CHUNK))
    if count <= 1:
        return [due] * count
    count += count % 2
    cuts = due.searchsorted(due[np.arange(count) * len(due) // count] // 2 * 2).tolist()
    return [due[first:last] for first, last in pairwise([*cuts, len(due)]) if last > first]
