"""The shares of cells that lie in boxes."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from rcpanel.analysis.build.overlap import overlaps

CUBES = np.array(list(product(range(12), range(12), range(4)))) + 0.5
EDGES = np.tile(np.eye(3), (len(CUBES), 1, 1))


@pytest.mark.parametrize("largest", [0.4, 1.9])  # the second finds more pairs than there is room for at first
def test_the_shares_of_unit_cubes_add_up_to_the_volume_of_a_box(largest):
    dice = np.random.default_rng(0)
    points, halves = (
        dice.uniform([2, 2, 1.9], [10, 10, 2.1], (50, 3)),
        dice.uniform(0.5, 1, (50, 3)) * largest,
    )
    box, _, share = overlaps(CUBES, EDGES, points, EDGES[:50], halves, 5.0)
    assert np.bincount(box, share) == approx(8 * halves.prod(axis=1))


def test_a_box_on_a_border_takes_the_same_from_both_sides():
    point, halves = np.array([[11.0, 0.5, 0.5]]), np.array([[0.25, 0.5, 0.5]])
    _, cell, share = overlaps(CUBES, EDGES, point, EDGES[:1], halves, 1.0)
    assert sorted(CUBES[cell].tolist()) == [[10.5, 0.5, 0.5], [11.5, 0.5, 0.5]]
    assert share == approx([0.25, 0.25])
