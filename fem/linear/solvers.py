"""The linear solver for one symmetric pattern: lays out its fronts, and shares them between threads."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from ...materials.law import Floats, Ints
from ...materials.simd.tiles import aligned
from ..threads import Crew
from . import skyline
from .ordering import Part
from .skyline import PANEL

_KEPT = 4  # the depth to which branches keep their borders, so that each can be renewed alone
_SHARED = 1e6  # entries of the factor from which threads gain on a solve


@dataclass
class _Front:
    unknowns: Ints
    below: list[int]
    lowest: int  # the first front of its branch
    turns: tuple[int, ...]  # on the way to it from the root


def _flatten(part: Part, turns: tuple[int, ...], fronts: list[_Front]) -> int:
    lowest = len(fronts)
    below = [_flatten(one, (*turns, i), fronts) for i, one in enumerate(part.below)]
    fronts.append(_Front(part.unknowns, below, lowest, turns))
    return len(fronts) - 1


class Solver:
    """The matrix is assembled straight into `values`. `work` is a factorisation's multiplications.

    Every sum is taken in one order, so that no result hangs on the threads.
    """

    def __init__(self, pattern: sparse.csr_array, root: Part, crew: Crew | None = None) -> None:
        fronts, self._crew = list[_Front](), crew or Crew()
        _flatten(root, (), fronts)
        order = np.concatenate([front.unknowns for front in fronts])
        self._rank = np.argsort(order)
        table, first, into = self._find_rows(pattern[order], fronts)
        shared = (self._crew.size - 1).bit_length()
        depth = max(shared, _KEPT)
        self._waves, self._solving = _waves(fronts, depth), _waves(fronts, shared)
        owner = np.repeat(np.arange(len(fronts)), table["panels"])
        ends = PANEL * (np.arange(len(owner)) - table["start"][owner] + 1)
        split = np.minimum(ends, PANEL * table["own"][owner])
        sizes, beyond = PANEL * (split - first), PANEL * (ends - split)
        self._origin, filled = np.cumsum(sizes) - PANEL * split, np.cumsum(beyond)
        rooms, size = _rooms(fronts, np.add.reduceat(beyond, table["start"]), depth)
        rest = sizes.sum() + (rooms - (filled - beyond)[table["start"]])[owner] + filled - PANEL * ends
        self._store = aligned(sizes.sum() + size)
        self.values, self._inverse = self._store[: sizes.sum()], np.empty(len(into))
        if len(self.values) <= _SHARED:
            self._solving = _waves(fronts, 0)
        pieces = sorted(span for wave in self._waves for span in wave)
        self._piece = {low: i for i, (low, _) in enumerate(pieces)}
        self._lowest = [self._piece[fronts[high - 1].lowest] for _, high in pieces]
        self._negative = [-1] * len(pieces)  # pivots of each piece; -1 while it has no factor
        #: Where each piece of `values` starts, and the last ends.
        self.cuts = np.append(0, np.cumsum(sizes))[[*table["start"][list(self._piece)], len(sizes)]]
        self._tree = table, self._origin, rest, first, into
        reached = np.bincount(table["start"][owner] + first // PANEL, minlength=len(owner))
        heights = (np.cumsum(reached) - np.arange(len(owner)))[ends == split]
        self.work = float(heights @ heights * PANEL**3 / 2)
        spare = np.setdiff1d(np.flatnonzero(np.repeat(ends == split, PANEL)), self._row)
        padding = self._place(spare, spare - PANEL * table["start"][owner[spare // PANEL]])
        self._padding = np.split(padding, padding.searchsorted(self.cuts[1:-1]))
        self._rows = self._row[self._rank]

    def _find_rows(self, pattern: sparse.csr_array, fronts: list[_Front]) -> tuple[np.ndarray, Ints, Ints]:
        """The fronts, `first` and `into` of a `skyline.Tree`. The rows of `pattern` are in their order."""
        table, count = np.zeros(len(fronts), skyline.FRONT), len(self._rank)
        columns, owners = self._rank[pattern.indices], np.repeat(np.arange(count), np.diff(pattern.indptr))
        ranks, rows, firsts, intos = (list[Ints]() for _ in range(4))
        low = start = 0
        for front in fronts:
            high = low + len(front.unknowns)
            span = slice(pattern.indptr[low], pattern.indptr[high])
            later = columns[span] >= low
            passed_up = [ranks[child][len(fronts[child].unknowns) :] for child in front.below]
            mine = np.unique(np.concatenate([columns[span][later], *passed_up]))
            own, border = max(-(-(high - low) // PANEL), 1), len(mine) - (high - low)
            panels = own - (-border // PANEL)
            local = np.append(np.arange(high - low), PANEL * own + np.arange(border))
            first = np.minimum(np.arange(PANEL * panels), PANEL * own) * (not front.below)
            np.minimum.at(first, local[mine.searchsorted(columns[span][later])], owners[span][later] - low)
            for child, its in zip(front.below, passed_up, strict=True):
                intos[child][PANEL * table["own"][child] :][: len(its)] = local[mine.searchsorted(its)]
            table[len(ranks)] = start, own, panels, border, [*front.below, -1, -1][:2]
            ranks.append(mine)
            rows.append(PANEL * start + local)
            firsts.append(first.reshape(-1, PANEL).min(axis=1) // PANEL * PANEL)
            intos.append(np.zeros(PANEL * panels, np.int64))
            low, start = high, start + panels
        sizes = [len(front.unknowns) for front in fronts]
        # By rank: its row among those of all fronts, and the first row of the front that eliminates it.
        self._row = np.concatenate([own[:size] for own, size in zip(rows, sizes, strict=True)])
        self._top = np.repeat(PANEL * table["start"], sizes)
        keys = [PANEL * top * count + own for top, own in zip(table["start"], ranks, strict=True)]
        self._keys, self._of_key = np.concatenate(keys), np.concatenate(rows)
        return table, np.concatenate(firsts), np.concatenate(intos)

    def _place(self, rows: Ints, columns: Ints) -> Ints:
        return np.asarray(self._origin[rows // PANEL] + PANEL * columns + rows % PANEL)

    def positions(self, rows: Ints, columns: Ints) -> Ints:
        """Where entries of the pattern lie in `values`."""
        rows, columns = self._rank[rows], self._rank[columns]
        rows, columns = np.maximum(rows, columns), np.minimum(rows, columns)
        top, found = self._top[columns], self._row[rows]
        border = self._top[rows] != top
        found[border] = self._of_key[self._keys.searchsorted(top[border] * len(self._rank) + rows[border])]
        return self._place(found, self._row[columns] - top)

    def factorise(
        self, allowed: int, assemble: Callable[[int], None] = lambda _: None, changed: Ints | None = None
    ) -> int:
        """The number of negative pivots; more than `allowed` leaves no usable factor.

        `assemble` fills a piece of `values`. If only some pieces have `changed`, the others keep their
        factor, unless they lie above one of those.
        """
        negative = self._negative
        for piece in range(len(negative)) if changed is None else changed:
            negative[piece] = -1
        for piece, lowest in enumerate(self._lowest):
            if -1 in negative[lowest:piece]:
                negative[piece] = -1
        found = [count for count in negative if count > 0]

        def work(low: int, high: int) -> None:
            piece = self._piece[low]
            if (left := allowed - sum(found)) >= 0:
                assemble(piece)
                self.values[self._padding[piece]] = 1.0
                count = skyline.factorise(self._tree, self._store, self._inverse, left, low, high)
                found.append(count)
                negative[piece] = count if count <= left else -1

        self._share(
            work, [[span for span in wave if negative[self._piece[span[0]]] < 0] for wave in self._waves]
        )
        return min(sum(found), allowed + 1)

    def solve(self, right: Floats) -> Floats:
        x = np.zeros(len(self._inverse))
        x[self._rows] = right
        self._share(partial(skyline.forward, self._tree, self.values, x), self._solving)
        self._share(partial(skyline.backward, self._tree, self.values, self._inverse, x), self._solving[::-1])
        return x[self._rows]

    def _share(self, work: Callable[..., None], waves: list[list[tuple[int, int]]]) -> None:
        for wave in waves:
            if len(wave) == 1:
                work(*wave[0])
            else:
                self._crew.run(partial(work, *span) for span in wave)


def _waves(fronts: list[_Front], depth: int) -> list[list[tuple[int, int]]]:
    """Spans of fronts that may be worked on side by side: the branches from a depth on, and then the fronts
    of each depth above."""
    return [
        [
            (front.lowest if level == depth else f, f + 1)
            for f, front in enumerate(fronts)
            if len(front.turns) == level
        ]
        for level in range(min(depth, max(len(front.turns) for front in fronts)), -1, -1)
    ]


def _rooms(fronts: list[_Front], sizes: Ints, depth: int) -> tuple[Ints, int]:
    """Where each front keeps its border until its parent has taken it, and the room that all need.

    Fronts share a room unless they can be waiting at the same time.
    """
    names = [(front.turns[:depth], len(front.turns), front.turns[-1:]) for front in fronts]
    needs: dict[object, int] = defaultdict(int)
    for name, size in zip(names, sizes, strict=True):
        needs[name] = max(needs[name], size)
    starts = dict(zip(needs, np.cumsum([0, *needs.values()]), strict=False))
    return np.array([starts[name] for name in names]), sum(needs.values())
