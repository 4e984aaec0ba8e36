"""The rows of EN 1992-1-1 for shear and punching, of which the weakest gives the capacity."""

from dataclasses import replace

from ..actions import Loading
from ..rows import Row
from ..wall import Wall
from .en1992 import DESIGN, NOMINAL, Factors
from .member import read_member
from .one_way import one_way_rows
from .punching import punching_rows
from .two_way import two_way_rows


def _capacity(rows: list[Row]) -> float:
    return min(row.capacity for row in rows if row.capacity is not None)


def _one_direction(wall: Wall, loading: Loading, factors: Factors) -> list[Row]:
    member = read_member(wall, loading)
    rows = one_way_rows(member, loading, factors) if member else two_way_rows(wall, loading, factors)
    rows += punching_rows(wall, loading, factors)
    weakest = next((row for row in rows if row.capacity == _capacity(rows)), None)
    return [row if row is weakest else replace(row, capacity=None) for row in rows]


def span_rows(wall: Wall, loading: Loading, factored: bool) -> list[Row]:
    """Along the first load; or with `both_directions`, the weaker way."""
    if not any(loading.first):
        return []
    factors = DESIGN if factored else NOMINAL
    rows = _one_direction(wall, loading, factors)
    if rows and wall.case.stage[-1].both_directions:
        back = [force._replace(fx=-force.fx, fy=-force.fy, fz=-force.fz) for force in loading.pattern]
        other = _one_direction(wall, replace(loading, pattern=back), factors)
        if not other:
            rows = [row.beyond("the other way has no steel in tension, and is not checked") for row in rows]
        elif _capacity(other) < _capacity(rows) * (1 - 1e-9):
            rows = [row.noting("for the load reversed") for row in other]
    return [row.beyond(*loading.doubts) if row.unit == "kN" else row for row in rows]
