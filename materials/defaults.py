"""Properties that follow from fc or fy alone. Strengths are in MPa, energies in N/mm."""

import math

POISSON = 0.2  # fib Model Code 2010
UNIT_WEIGHT = 24e-6  # N/mm³ (EN 1991-1-1)
AGGREGATE_SIZE = 16.0  # the usual largest grain
EXPANSION = 10e-6  # per kelvin, of concrete and the steel in it (EN 1992-1-1, 3.1.3)
STEEL_MODULUS = 200_000.0  # EN 1992-1-1
HARDENING_RATIO = 1.25  # fu/fy, the middle of class C in EN 1992-1-1, Annex C
ULTIMATE_STRAIN = 0.1  # of a usual hot-rolled bar


def modulus(fc: float) -> float:
    """Initial modulus with quartzite aggregate (fib Model Code 2010, 5.1-21)."""
    return 21500 * math.cbrt(fc / 10)


def strength_factor(fc: float) -> float:
    """Strength in a structure over that of a cylinder: η_fc of fib Model Code 2010, for brittleness."""
    return min(math.cbrt(30 / fc), 1.0)


def cracking_strength(fc: float) -> float:
    """Tension at which a member cracks, with shrinkage's toll taken (Vecchio and Collins 1986)."""
    return 0.33 * math.sqrt(fc)


def aggregate_size(thickness: float) -> float:
    """The usual size, or that which a thinner wall has room for."""
    return min(AGGREGATE_SIZE, 0.16 * thickness)


def tensile_strength(fc: float) -> float:
    """Mean strength of a tension specimen (fib Model Code 2010, 5.1-3), made continuous in fc."""
    return min(0.3 * math.pow(max(fc - 8, 0.6 * fc), 2 / 3), 2.12 * math.log(1 + max(fc, 20) / 10))


def fracture_energy(fc: float, aggregate: float = AGGREGATE_SIZE) -> float:
    """fib Model Code 2010, 5.1-9, taken to hold for the usual aggregate and to grow with its size."""
    return 0.073 * math.pow(fc, 0.18) * math.sqrt(aggregate / AGGREGATE_SIZE)


def crushing_energy(fc: float, aggregate: float = AGGREGATE_SIZE) -> float:
    """Nakamura and Higai (2001), and less in proportion for finer aggregate."""
    return 8.8 * math.sqrt(fc) * min(aggregate / AGGREGATE_SIZE, 1.0)


def peak_strain(fc: float) -> float:
    """EN 1992-1-1, Table 3.1."""
    return float(min(0.7 * fc**0.31, 2.8) / 1000)
