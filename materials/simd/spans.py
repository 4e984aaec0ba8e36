"""The points that a law must answer for, as rising spans (n, 2) of first and end."""

import numpy as np

from ..jit import inline
from ..law import Batch, Ints
from .lanes import WIDTH


def everywhere(batch: Batch) -> Ints:
    """The one span of all its points."""
    return np.array([[0, len(batch.group)]], np.int64)


@inline
def points_within(spans: Ints) -> Ints:
    points, count = np.empty(spans[-1, 1] - spans[0, 0], np.uint64), 0
    for span in range(len(spans)):
        for point in range(spans[span, 0], spans[span, 1]):
            points[count], count = point, count + 1
    return points[:count]


@inline
def runs_within(spans: Ints) -> Ints:
    """The first rows of the runs that cover some rising spans (n, 2). Each is a multiple of eight."""
    firsts, count, done = np.empty((spans[-1, 1] - spans[0, 0]) // WIDTH + 2, np.int64), 0, 0
    for span in range(len(spans)):
        for first in range(max(spans[span, 0] // WIDTH * WIDTH, done), spans[span, 1], WIDTH):
            firsts[count], count, done = first, count + 1, first + WIDTH
    return firsts[:count]
