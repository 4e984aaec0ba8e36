"""The constants that `rcpanel calibrate` fits to laboratory tests. Their values stand in calibrated.json."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

FILE = Path(__file__).with_name("calibrated.json")


class Constant(NamedTuple):
    meaning: str
    low: float  # its physical range
    high: float
    prior: float  # what it would be without the tests: the source's value, or the middle of the range


CONSTANTS = {
    "lateral_slope": Constant("how fast lateral cracks weaken compression", 0.6, 2.0, 1.2),
    "stiffening": Constant("the share of Collins and Mitchell's tension that bond keeps", 0.2, 1.0, 0.6),
    "footing_pressure": Constant("the confinement by a footing, over fc", 0.0, 0.2, 0.1),
    "ratchet": Constant("the growth of strain beyond yield in a cycled test", 0.0, 2.0, 1.0),
    "closed_crack": Constant("the shear strength of a closed critical crack, over √fc", 0.33, 0.5, 0.42),
    "peeling": Constant("the factor in Said and Wu's strain at which FRP peels", 0.17, 0.29, 0.23),
}

_TRIED: ContextVar[Mapping[str, float] | None] = ContextVar("tried", default=None)


@cache
def shipped() -> Mapping[str, float]:
    values: Mapping[str, float] = json.loads(FILE.read_text("utf-8"))["values"]
    return values


def value(name: str) -> float:
    return (_TRIED.get() or shipped())[name]


@contextmanager
def trying(values: Mapping[str, float]) -> Iterator[None]:
    """Let what is analysed inside use other values."""
    token = _TRIED.set({**shipped(), **values})
    try:
        yield
    finally:
        _TRIED.reset(token)
