"""Pressed concrete splits across a shell's thickness, under a shear that its plane layers do not feel.

In N, mm and MPa. A `stress` is (cells, layers, 3), in the plane.
"""

import math
from typing import NamedTuple

import numpy as np

from .cracking.curves import LINEAR_LIMIT, TENSION_LOSS
from .jit import inline, kernel
from .law import Floats


class Layered(NamedTuple):
    """Sections of unit width."""

    thickness: Floats  # (cells, layers)
    ft: Floats  # (cells,)
    peak_stress: Floats  # (cells,) in compression
    pressure: Floats  # (cells,) on the faces, by a wrap


@kernel
def strength_left(section: Layered, stress: Floats, dyad: Floats, unsplit: Floats) -> Floats:
    """What splitting leaves of the shear strength `unsplit`. `dyad` is x², y² and 2 x y of the shear's way.

    A layer splits when its principal tension in space reaches what compression has left of ft. Interlock and
    arching carry more than that only in sound concrete, so their reserve fades as the section is `pressed`.
    """
    left = np.empty(len(unsplit))
    for e in range(len(left)):
        splits = 0.0
        for layer in range(stress.shape[1]):
            most, least, cos2, sin2 = _compressions(stress, e, layer)
            to_least = (1 + (dyad[e, 0] - dyad[e, 1]) * cos2 + dyad[e, 2] * sin2) / 2  # cos² of the way to it
            ft = section.ft[e] * (1 - TENSION_LOSS * min(most / section.peak_stress[e], 1.0) ** 2)
            give = to_least / (ft + least) + (1 - to_least) / (ft + most)
            splits += 2 / 3 * math.sqrt((ft + section.pressure[e]) / give) * section.thickness[e, layer]
        left[e] = unsplit[e] - _share(section, stress, e) * max(unsplit[e] - splits, 0.0)
    return left


@kernel
def pressed(section: Layered, stress: Floats) -> Floats:
    """The mean compression of each section over that at which concrete stops being linear; at most 1."""
    shares = np.empty(len(stress))
    for e in range(len(shares)):
        shares[e] = _share(section, stress, e)
    return shares


def by_thrust(section: Layered, forces: Floats) -> Floats:
    """As `pressed`, but by the (cells, 3) forces in the plane alone, without bending and twisting."""
    height = section.thickness.sum(axis=1, keepdims=True)
    return pressed(section._replace(thickness=height), (forces / height)[:, None])


@inline
def _share(section: Layered, stress: Floats, e: int) -> float:
    force = height = 0.0
    for layer in range(stress.shape[1]):
        force += _compressions(stress, e, layer)[0] * section.thickness[e, layer]
        height += section.thickness[e, layer]
    return float(min(force / (height * LINEAR_LIMIT * section.peak_stress[e]), 1.0))


@inline
def _compressions(stress: Floats, e: int, layer: int) -> tuple[float, float, float, float]:
    """The greater and the lesser principal one, and the cosine and sine of twice the lesser's angle."""
    xx, yy, xy = stress[e, layer, 0], stress[e, layer, 1], stress[e, layer, 2]
    centre, half = (xx + yy) / 2, (xx - yy) / 2
    radius = math.sqrt(half * half + xy * xy) + 1e-12
    return max(radius - centre, 0.0), max(-radius - centre, 0.0), half / radius, xy / radius
