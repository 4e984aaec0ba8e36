"""Pressed concrete splits across a shell's thickness, under a shear that its plane layers do not feel.

In N, mm and MPa. A `stress` is (cells, layers, 3), in the plane.
"""

from dataclasses import dataclass

import numpy as np

from .cracking.curves import LINEAR_LIMIT, TENSION_LOSS
from .law import Floats


@dataclass(frozen=True)
class Layered:
    """Sections of unit width."""

    thickness: Floats  # (cells, layers)
    ft: Floats  # (cells,)
    peak_stress: Floats  # (cells,) in compression
    pressure: Floats  # (cells,) on the faces, by a wrap


def strength_left(section: Layered, stress: Floats, dyad: Floats, unsplit: Floats) -> Floats:
    """What splitting leaves of the shear strength `unsplit`. `dyad` is x², y² and 2 x y of the shear's way.

    A layer splits when its principal tension in space reaches what compression has left of ft. Interlock and
    arching carry more than that only in sound concrete, so their reserve fades as the section is `pressed`.
    """
    most, least, cos2, sin2 = _compressions(stress)
    to_least = (1 + (dyad[:, :1] - dyad[:, 1:2]) * cos2 + dyad[:, 2:] * sin2) / 2  # cos² of the way to it
    ft = section.ft[:, None] * (1 - TENSION_LOSS * np.minimum(most / section.peak_stress[:, None], 1.0) ** 2)
    give = to_least / (ft + least) + (1 - to_least) / (ft + most)
    splits = 2 / 3 * (np.sqrt((ft + section.pressure[:, None]) / give) * section.thickness).sum(axis=1)
    return np.asarray(unsplit - _share(section, most) * np.maximum(unsplit - splits, 0.0))


def pressed(section: Layered, stress: Floats) -> Floats:
    """The mean compression of each section over that at which concrete stops being linear; at most 1."""
    return _share(section, _compressions(stress)[0])


def _share(section: Layered, compression: Floats) -> Floats:
    mean = np.average(compression, axis=1, weights=section.thickness)
    return np.asarray(np.minimum(mean / (LINEAR_LIMIT * section.peak_stress), 1.0))


def _compressions(stress: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The greater and the lesser principal one, and the cosine and sine of twice the lesser's angle."""
    xx, yy, xy = np.moveaxis(stress, 2, 0)
    centre, half = (xx + yy) / 2, (xx - yy) / 2
    radius = np.sqrt(half**2 + xy**2) + 1e-12
    return np.maximum(radius - centre, 0.0), np.maximum(-radius - centre, 0.0), half / radius, xy / radius
