"""The bond of FRP and of bars to concrete, and the laws that follow from it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from . import calibrated, defaults
from .brittle import Bilinear
from .law import Floats

#: Between cracks a bar in a groove is pulled from both sides, and carries this many times its pull-off force
#: before it peels (the mean of fib Bulletin 90).
BETWEEN_CRACKS = 2.1
_WRINKLING_STRAIN = 0.002  # a bonded sheet takes no more compression once the concrete under it crushes
_RISE, _TEARING = (
    0.2,
    1.3,
)  # slip at the peak over the last; strain when torn through over the limit (assumed)


@dataclass(frozen=True)
class Bond:
    energy: float  # N/mm
    strength: float  # MPa

    @classmethod
    def of_sheet(cls, fc: float, coverage: float) -> Bond:
        """Mean values of fib Bulletin 90; `coverage` is the share of the face's width that is covered."""
        width_factor = (2.25 - coverage) / (1.25 + coverage)  # Lu, Teng, Ye and Jiang (2005)
        return cls(
            0.25**2 * width_factor * fc ** (2 / 3), 0.53 * math.sqrt(fc * defaults.tensile_strength(fc))
        )

    @classmethod
    def of_bar(cls, fc: float) -> Bond:
        """A bar in a groove about as deep as it is wide (Seracino, Saifulnaz and Oehlers 2007)."""
        return cls(0.976 * fc**0.6 / 2, 0.88 * fc**0.6)

    def pull_off(self, modulus: float, thickness: float) -> float:
        """The stress that peels a long bond; `thickness` is the FRP's area over its bonded width."""
        return math.sqrt(2 * self.energy * modulus / thickness)

    def length(self, modulus: float, thickness: float) -> float:
        """The length beyond which a bond is no stronger."""
        return math.pi / 2 * math.sqrt(2 * self.energy * modulus * thickness) / self.strength

    def slip_law(self) -> Bilinear:
        end = 2 * self.energy / self.strength
        return Bilinear(self.strength / (_RISE * end), _RISE * end, end, 0.0)


def peeling_strain(fc: float, stiffness: float) -> float:
    """At which a sheet of this E·t peels from the cracks that it spans; the form of Said and Wu (2008)."""
    return calibrated.value("peeling") * math.pow(fc, 0.2) / math.pow(stiffness, 0.35)


def fibre_law(modulus: float, strength: float) -> Bilinear:
    """Linear up to `strength`, and then gone."""
    limit = strength / modulus
    return Bilinear(modulus, limit, _TEARING * limit, min(_WRINKLING_STRAIN, limit / 2))


HOOK = 60.0  # the stress that a standard hook anchors, over the bond strength (fib Model Code 2010, 6.1-24)


def bar_bond(fc: Floats, fy: Floats, diameter: Floats, cover: Floats) -> Floats:
    """The mean bond stress of a ribbed bar over the length that develops fy (fib Model Code 2010, 6.1-19).

    Transverse steel and pressure, which would shorten that length, are left out.
    """
    spread = np.clip(cover / diameter, 0.5, 3.5) ** 0.25 * np.clip(25 / diameter, 0.5, 2.0) ** 0.2
    diameters = (fy / (54 * (np.maximum(fc, 1.0) / 25) ** 0.25 * spread)) ** (1 / 0.55)
    return np.asarray(fy / (4 * np.maximum(diameters, 10.0)))


def crack_spacing(cover: Floats, grip: Floats, held: Floats) -> Floats:
    """4/3 of the transfer length c + φ/(7.2 ρ) (fib Model Code 2010, 7.6-4); inf with no steel.

    `grip` is ρ/φ and `held` is ρ fy/ft. Bars that yield before they have cracked the concrete again pass
    on only their yield force.
    """
    return np.where(held > 1e-6, 4 / 3 * (cover + np.minimum(held, 1.0) / (7.2 * grip + 1e-30)), np.inf)
