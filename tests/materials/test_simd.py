"""The vector arithmetic of the kernels, against numpy's."""

import math

import numba
import numpy as np
import pytest

from rcpanel.materials.law import Named, named, record
from rcpanel.materials.simd.lanes import WIDTH, decay, some, total, where
from rcpanel.materials.simd.tiles import (
    blend,
    by_columns,
    columns,
    copy,
    load,
    look_up,
    padded,
    put,
    run,
    store,
    store_columns,
    take,
    view,
)

RANDOM = np.random.default_rng(1)


@numba.njit
def arithmetic(a, b, out):
    x, y = take(a, 0), take(b, 0)
    put(out, (0, 0), (x + 2) * y - x / y)
    put(out, (1, 0), min(x, y) + max(x, 0.5) - abs(-y))
    put(out, (2, 0), math.copysign(math.sqrt(abs(x)), y))
    put(out, (3, 0), where((x > 0) & ~(y >= x) | (y < -1), x, 7.0))
    return total(x), some(x > a.max()), some(x == a[-1])


def test_lanes_take_the_arithmetic_of_floats():
    (x, y), found = RANDOM.normal(size=(2, WIDTH)), np.zeros((4, WIDTH))
    assert arithmetic(x, y, found) == (pytest.approx(x.sum()), False, True)
    expected = [
        (x + 2) * y - x / y,
        np.minimum(x, y) + np.maximum(x, 0.5) - abs(y),
        np.copysign(np.sqrt(abs(x)), y),
        np.where((x > 0) & (y < x) | (y < -1), x, 7.0),
    ]
    np.testing.assert_allclose(found, expected, rtol=1e-14)


@numba.njit
def decayed(x):
    for first in range(0, len(x), WIDTH):
        put(x, first, decay(take(x, first)))
    return x


def test_the_exponential_has_eleven_digits():
    x = padded(np.linspace(0, 50, 1001))
    np.testing.assert_allclose(decayed(x.copy()), np.exp(-x), rtol=2e-11)


@numba.njit
def sorted_pairs(source, order, out):
    for first in range(0, len(order), WIDTH):
        rows = run(first, len(order))
        point = load(source, look_up(order, rows))
        one, swap = copy(point.pair[0]), point.pair[0].key > point.pair[1].key
        blend(point.pair[0], swap, point.pair[1])
        blend(point.pair[1], swap, one)
        point.last += point.many[4]
        store(out, rows, point)


@pytest.mark.parametrize("count", [1, 7, 8, 9, 21])
def test_tiles_read_and_write_only_their_rows(count):
    kind = record(("many", float, 5), ("pair", record("key", "value"), 2), "last")
    source, out = (RANDOM.normal(size=(30, 10)).view(kind)[:, 0] for _ in range(2))
    order, expected = RANDOM.permutation(30)[:count], out.copy()
    expected[:count] = source[order]
    expected["pair"][:count] = np.sort(source["pair"][order], order="key")
    expected["last"][:count] += source["many"][order, 4]
    sorted_pairs(source, order, out)
    assert out.tobytes() == expected.tobytes()


@numba.njit
def doubled(source, like, count, out):
    for first in range(0, count, WIDTH):
        rows = run(first, count)
        point = copy(view(source, rows, like))
        point.pair[1].key *= 2
        store_columns(out, rows, point)


@pytest.mark.parametrize("count", [1, 8, 21])
@pytest.mark.parametrize("zeros", [by_columns, lambda *shape: np.zeros(shape)])
def test_views_take_either_layout_and_write_only_their_rows(count, zeros):
    kind = record("first", ("pair", record("key", "value"), 2))
    source, out = zeros(30, 5), zeros(30, 5)
    source[:] = RANDOM.normal(size=(30, 5))
    doubled(columns(source[:count]), np.empty(0, kind), count, columns(out[:count]))
    assert (out[:count] == source[:count] * [1, 1, 1, 2, 1]).all() and not out[count:].any()
    assert (Named(out, kind)["pair"]["key"] == named(out.copy(), kind)["pair"]["key"]).all()
