"""Least squares on a linear model of how each test's ratio changes with the constants."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from ...materials.calibrated import CONSTANTS
from ...materials.law import Floats

#: The usual scatter of the logarithm of predicted over measured.
PEAK_SCATTER, DISPLACEMENT_SCATTER = 0.15, 0.5
_UNSAFE = 1.5  # an error in the peak counts this many times as much where it is too high
_TABLE_WORTH = 10.0  # independent tests; the rows of a series share most of their error
_OUTLIER = 2.0  # times the usual scatter, beyond which a row's pull stops growing
_PRIOR_SCATTER = 1 / 3  # of a constant's range


@dataclass(frozen=True)
class Observation:
    table: str
    is_peak: bool  # or the displacement there
    error: float  # ln(predicted/measured) at the start
    slopes: Mapping[str, float]  # its change with each constant that acts on it


def fit(observations: Sequence[Observation], start: Mapping[str, float]) -> dict[str, float]:
    """Every table counts alike. A constant that no observation feels keeps its value from the start."""
    names = [name for name in CONSTANTS if any(name in one.slopes for one in observations)]
    if not names:
        return dict(start)
    low, high, prior, origin = np.array([(*CONSTANTS[name][1:], start[name]) for name in names]).T
    errors, is_peak = np.array([one.error for one in observations]), [one.is_peak for one in observations]
    slopes = np.array([[one.slopes.get(name, 0.0) for name in names] for one in observations])
    rows = Counter(one.table for one in observations if one.is_peak)
    weight = np.sqrt([_TABLE_WORTH / rows[one.table] for one in observations])

    def residuals(values: Floats) -> Floats:
        error = errors + slopes @ (values - origin)
        z = error * np.where(
            is_peak, np.where(error > 0, _UNSAFE, 1) / PEAK_SCATTER, 1 / DISPLACEMENT_SCATTER
        )
        softened = z * np.sqrt(2 / (1 + np.sqrt(1 + (z / _OUTLIER) ** 2)))
        return np.append(weight * softened, (values - prior) / (high - low) / _PRIOR_SCATTER)

    found = least_squares(residuals, (low + high) / 2, bounds=(low, high), x_scale=high - low).x
    return {**start, **{name: round(float(value), 3) for name, value in zip(names, found, strict=True)}}
