"""A calibration: how the tests feel each constant, a fit for each fold, and the runs that were held out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ...materials import calibrated
from ...materials.calibrated import CONSTANTS
from ..prediction import Prediction
from ..scoring.comparison import FINISHED
from ..scoring.record import UNFITTED
from ..scoring.scores import grouped
from ..specimens.specimen import Specimen
from . import folds
from .fit import Observation, fit
from .runs import Runs

#: The kinds of test that each constant moves enough to be worth a run.
ACTS_ON = {
    "lateral_slope": ("in-plane", "deep-beam", "frp-shear-beam", "panel"),
    "stiffening": ("in-plane", "deep-beam", "slender-beam", "axial", "slab", "panel"),
    "footing_pressure": ("in-plane",),
    "ratchet": ("in-plane",),
    "closed_crack": ("slender-beam", "slender-beam-shell", "frp-shear-beam"),
    "peeling": ("frp-beam",),
}
_STEP = 0.3  # of a constant's range, towards its middle

Values = Mapping[str, float]


@dataclass(frozen=True)
class Fits:
    """The constants from all tests, and for each fold those from the other folds."""

    values: Values
    without: Sequence[Values]


def is_fitted(specimen: Specimen) -> bool:
    return specimen.kind not in UNFITTED and bool(specimen.case and specimen.measured_kn)


def calibrate(specimens: Sequence[Specimen], count: int, sample: int, runs: Runs) -> Fits:
    """Fit with `count` folds, on at most `sample` rows of each table, which are spread evenly over it."""
    fitted, start = [one for one in specimens if is_fitted(one)], dict(calibrated.shipped())
    placed = zip(fitted, folds.assign(fitted, count), strict=True)
    tables = grouped(placed, lambda pair: f"{pair[0].table} {pair[0].kind}").values()
    chosen = [rows[i] for rows in tables for i in _evenly(len(rows), sample)]
    steps = {
        name: math.copysign(_STEP * (high - low), (low + high) / 2 - start[name])
        for name, (_, low, high, _) in CONSTANTS.items()
    }
    tried = {"": start} | {name: start | {name: round(start[name] + step, 6)} for name, step in steps.items()}
    tasks = [
        (row, name)
        for row, (one, _) in enumerate(chosen)
        for name in tried
        if not name or one.kind in ACTS_ON[name]
    ]
    found = runs.of([replace(chosen[row][0], constants=tried[name]) for row, name in tasks])
    by_row: list[dict[str, Prediction]] = [{} for _ in chosen]
    for (row, name), run in zip(tasks, found, strict=True):
        by_row[row][name] = run
    seen = [
        (fold, observation)
        for (one, fold), own in zip(chosen, by_row, strict=True)
        for observation in _observations(one, own, steps)
    ]
    without = [fit([one for fold, one in seen if fold != k], start) for k in range(count)]
    return Fits(fit([one for _, one in seen], start), without)


def held_out(specimens: Sequence[Specimen], fits: Fits) -> tuple[list[Specimen], list[int | None]]:
    """Each specimen with constants that were fitted without it, and its fold if it has one."""
    places = iter(folds.assign([one for one in specimens if is_fitted(one)], len(fits.without)))
    fold = [next(places) if is_fitted(one) else None for one in specimens]
    values = [fits.values if k is None else fits.without[k] for k in fold]
    return [replace(one, constants=own) for one, own in zip(specimens, values, strict=True)], fold


def _evenly(size: int, most: int) -> list[int]:
    count = min(size, most)
    return [int((i + 0.5) * size / count) for i in range(count)]


def _observations(one: Specimen, runs: Mapping[str, Prediction], steps: Values) -> Iterator[Observation]:
    quantities = [
        ("peak_load_kn", (one.measured_kn or 0) / one.copies),
        ("displacement_at_peak_mm", one.measured_mm),
    ]
    for key, measured in quantities:
        usable = {name: run.summary[key] for name, run in runs.items() if run.status in FINISHED}
        logs = {name: math.log(value) for name, value in usable.items() if value > 0}
        if measured and "" in logs:
            slopes = {name: (log - logs[""]) / steps[name] for name, log in logs.items() if name}
            yield Observation(
                f"{one.table} {one.kind}", key == "peak_load_kn", logs[""] - math.log(measured), slopes
            )
