"""Concrete in an FRP wrap, by Lam and Teng's model (2003) for rectangles. In N, mm and MPa."""

import math
from typing import NamedTuple

HOOP_STRAIN_RATIO = 0.586  # a jacket breaks at this share of a flat coupon's strain
PARTING_STRAIN = 0.004  # at which a wrap has let the concrete in it part (ACI 440.2R, 11.4.1 and 12.2)
GAIN = 3.3  # k1, the strength gained for each unit of the pressure that confines


class WrappedCell(NamedTuple):
    """A wrapped rectangle with rounded corners: a pier, or its stretch between two rows of bolts."""

    width: float
    thickness: float
    corner_radius: float
    steel_ratio: float = 0.0

    @property
    def aspect(self) -> float:
        """The short side over the long."""
        return min(self.width, self.thickness) / max(self.width, self.thickness)

    @property
    def confined_share(self) -> float:
        """Ae/Ac: what the arches between the corners leave of the concrete."""
        short, long = sorted((self.width, self.thickness))
        radius = min(self.corner_radius, short / 2)
        arches = self.aspect * (long - 2 * radius) ** 2 + (short - 2 * radius) ** 2 / self.aspect
        share = 1 - arches / (3 * (short * long - (4 - math.pi) * radius**2))
        return max(share - self.steel_ratio, 0.0) / max(1 - self.steel_ratio, 1e-9)

    @property
    def shape_factor(self) -> float:
        return self.aspect**2 * self.confined_share

    def pressure(self, coupon_force: float) -> float:
        """At rupture of a jacket whose coupons break at `coupon_force`, N per mm of height."""
        return 2 * HOOP_STRAIN_RATIO * coupon_force / math.hypot(self.width, self.thickness)

    def strip_share(self, width: float | None, spacing: float | None) -> float:
        """Strips press by their share of the height, less the arching between them (fib Bulletin 14)."""
        if not (width and spacing):
            return 1.0
        arching = (spacing - width) / (2 * min(self.width, self.thickness))
        return width / spacing * max(1 - arching, 0.0) ** 2

    def gain(self, pressure: float) -> float:
        """The strength that the wrap adds."""
        return GAIN * self.shape_factor * pressure

    def ultimate_strain(self, pressure: float, fc: float, coupon_strain: float) -> float:
        """The axial strain at which the jacket breaks."""
        hoop = math.pow(HOOP_STRAIN_RATIO * coupon_strain / 0.002, 0.45)
        return 0.002 * (1.75 + 12 * self.confined_share / math.sqrt(self.aspect) * pressure / fc * hoop)
