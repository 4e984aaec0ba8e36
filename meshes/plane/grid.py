"""Regular grids: where their lines fall, and their cells."""

from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..features import Feature, Rank
from ..mesh import Floats, Ints
from ..sizing import Sizing

#: Lines closer than this part of the element size become one.
MERGE = 0.04
#: An optional line is followed if it is this part of the element size clear of all others.
CLEAR = 0.4
_SAMPLES = 100  # of the element size, between two breaks


@dataclass(frozen=True)
class Axis:
    """The lines of a grid along x or y."""

    breaks: Floats  # the coordinates that features call for, rising
    counts: Floats  # elements between each two; whole numbers, which may be too large to build
    moved: float  # the furthest that a feature lies from its break
    shares: Floats | None = None  # (intervals, samples + 1) of their elements so far, if those are unequal

    def coordinates(self, group: int = 1) -> Floats:
        """Of the lines between cells that are each `group` elements long."""
        counts = np.ceil(self.counts / group)
        if self.shares is None:
            return divide(self.breaks, counts)
        samples = divide(self.breaks, np.full(len(counts), _SAMPLES))
        shares = np.append(self.shares[:, :-1] + np.arange(len(counts))[:, None], len(counts))
        return np.interp(divide(np.arange(len(counts) + 1.0), counts), shares, samples)

    def snap(self, values: Floats) -> Floats:
        """The break nearest to each value."""
        return self.breaks[np.searchsorted((self.breaks[:-1] + self.breaks[1:]) / 2, values)]


def parts(lengths: Floats, size: float | Floats) -> Floats:
    """How many equal elements each length takes; up to 1% of `size` left over adds none."""
    return np.maximum(np.ceil(lengths / size - 0.01), 1)


def divide(breaks: Floats, counts: Floats) -> Floats:
    """The coordinates that split each interval into its count of equal parts."""
    steps = np.concatenate([[0], np.cumsum(counts)])
    return np.interp(np.arange(steps[-1] + 1), steps, breaks)


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """For all the parts of things that have these counts of them: the thing, and the part's number in it."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def merge_distance(found: Sequence[Feature], size: float) -> float:
    """The furthest that a line is moved to meet another; small beside the panel however coarse the mesh."""
    return MERGE * min(size, float(found[0].points.max(axis=0).min()) / 8)


def grid_axis(found: Sequence[Feature], axis: int, sizing: Sizing) -> Axis:
    """Grid lines through the corners of the features along `axis`, with the intervals between divided."""
    breaks, moved = _breaks(found, axis, sizing.size)
    lengths = np.diff(breaks)
    at = breaks[:-1, None] + lengths[:, None] * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    sizes = np.full(at.shape, sizing.size)
    for spot in {spot for spot in sizing.spots if spot.axis == axis and spot.size < sizing.size}:
        # A spot that does not grow holds for whole intervals.
        places = at.mean(axis=1, keepdims=True) if spot.growth == np.inf else at
        away = np.maximum(spot.low - places, places - spot.high).clip(0)
        sizes = np.minimum(sizes, spot.size + min(spot.growth, 1e30) * away)
    shares = np.pad(np.cumsum(1 / sizes, axis=1), ((0, 0), (1, 0)))
    counts, equal = parts(lengths, _SAMPLES / shares[:, -1]), not np.ptp(sizes, axis=1).any()
    return Axis(breaks, counts, moved, None if equal else shares / shares[:, -1:])


def tensor_grid(x: Floats, y: Floats) -> tuple[Floats, Ints]:
    """The nodes and anticlockwise cells of a grid, row by row."""
    nodes = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    return nodes, grid_cells(np.arange(len(nodes)).reshape(len(y), len(x)))


def grid_cells(index: Ints) -> Ints:
    """The cells between the nodes of a (rows, columns) table."""
    return np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1).reshape(-1, 4)


def _breaks(found: Sequence[Feature], axis: int, size: float) -> tuple[Floats, float]:
    extent = float(found[0].points[:, axis].max())
    same, near = 1e-9 * extent, merge_distance(found, size)
    # Working inward from both edges treats the halves of a symmetric wall alike.
    wanted = sorted(
        (feature.rank, -abs(value - extent / 2), value, number)
        for number, feature in enumerate(found)
        for value in set(feature.points[feature.on_grid(size), axis].clip(0, extent).tolist())
    )
    kept, moved = [0.0, extent], 0.0
    users: dict[float, set[int]] = defaultdict(set)
    for rank, _, value, number in wanted:
        after = min(bisect(kept, value), len(kept) - 1)
        nearest = min(kept[after - 1 : after + 1], key=lambda at: abs(at - value))
        gap = abs(nearest - value)
        if rank == Rank.OPTIONAL:
            mirrored = abs(2 * value - extent)
            if gap >= CLEAR * size and not same < mirrored < CLEAR * size:
                insort(kept, value)
            continue
        # The two sides of something narrow stay apart: a saw cut must not close.
        narrow = gap > near / 20 or (rank != Rank.ZONE and np.ptp(found[number].points[:, axis]) < near)
        if gap <= same or (gap < near and not (narrow and number in users[nearest])):
            users[nearest].add(number)
            moved = max(moved, gap)
        else:
            insort(kept, value)
            users[value].add(number)
    return np.array(kept), moved
