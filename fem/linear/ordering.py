"""The order in which unknowns are eliminated: one band for a small wall, nested dissection (George 1973) for
a large one."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...materials.law import Floats, Ints
from .skyline import PANEL

_BAND = 8e6  # multiplications up to which one band is the faster
_LEAF = 160  # unknowns, up to which a part is not cut further


class Part(NamedTuple):
    """The unknowns that are eliminated together, after those of the parts that they keep apart."""

    unknowns: Ints
    below: tuple["Part", ...] = ()


def partition(pattern: sparse.csr_array, places: Floats) -> Part:
    """`pattern` is symmetric, with a full diagonal; `places` locates the unknowns."""
    degree = np.diff(pattern.indptr)
    hub = degree > 2.5 * np.percentile(degree, 90)  # such as the ends of a platen; these go last
    plain, hubs, places = np.flatnonzero(~hub), np.flatnonzero(hub), places.round(6)
    x, y, z = places[plain].T
    bands = [np.append(plain[np.lexsort(keys)], hubs) for keys in ((z, y, x), (z, x, y))]
    works = [_band_work(pattern, band) for band in bands]
    if min(works) <= _BAND:
        return Part(bands[int(np.argmin(works))])
    sides = np.where(hub[pattern.indices], -np.inf, places.T[:, pattern.indices])
    whole = _dissect(plain, places.T, np.maximum.reduceat(sides, pattern.indptr[:-1], axis=1))
    return Part(np.append(whole.unknowns, hubs), whole.below)


def _band_work(pattern: sparse.csr_array, order: Ints) -> float:
    rank = np.argsort(order)
    first = np.minimum.reduceat(rank[pattern.indices], pattern.indptr[:-1])
    heights = np.cumsum(np.bincount(first, minlength=len(first))) - np.arange(len(first)) + PANEL
    return float((heights.astype(float) ** 2).sum() / 2)


def _dissect(unknowns: Ints, at: Floats, reach: Floats) -> Part:
    """Cut where the fewest unknowns keep the most apart, as through openings.

    `at` (3, all unknowns) has their coordinates, and `reach` the largest of their neighbours'.
    """
    own, best, axis, place = at[:, unknowns], 0.0, 0, 0.0
    for way in range(3 if len(unknowns) > _LEAF else 0):
        cuts = np.sort(own[way])
        up_to = cuts.searchsorted(cuts, "right")
        before = np.sort(reach[way, unknowns]).searchsorted(cuts, "right")
        merit = before * (len(cuts) - up_to) / (up_to - before + 1)
        if merit.max() > best:
            best, axis, place = merit.max(), way, cuts[merit.argmax()]
    if not best:
        return Part(unknowns[np.lexsort(own[np.ptp(own, axis=1).argsort(kind="stable")])])
    clear, beyond = reach[axis, unknowns] <= place, own[axis] > place
    seam = ~(clear | beyond)
    below = tuple(_dissect(unknowns[side], at, reach) for side in (clear, beyond))
    return Part(unknowns[seam][np.lexsort(own[::-1, seam])], below)
