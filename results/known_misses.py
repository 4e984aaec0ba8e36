"""Warnings for walls like those whose tests the analysis is known to miss; docs/validation.md lists them."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..model.geometry import opening_shape, zones
from ..model.schema.case import Case
from . import validation
from .likeness import action, failure_class, has_record, likeness, measures

_TOO_STIFF, _FEWEST = 0.75, 20  # the median of predicted over measured displacement, and of so many tests
_SLENDER, _STRONG = 25.0, 35.0  # height over thickness, and MPa; every axial test above 1.25 is beyond both


def known_misses(case: Case, summary: Mapping[str, Any]) -> Iterator[str]:
    """Only for a wall that has failed."""
    if not (summary["status"] == "peak_passed" and has_record(case) and case.stage[-1].load):
        return
    kind = likeness(case, summary["failure_kind"]).kind
    record = next((one for one in validation.records() if one["kind"] == kind), {})
    failure = failure_class(summary["failure_kind"])
    moved = record.get("failures", {}).get(failure, {}).get("displacement", {"count": 0})
    if action(case) == "in-plane" and moved["count"] >= _FEWEST and moved["median"] < _TOO_STIFF:
        yield (
            f"The displacement at the peak is probably too small: in {moved['count']} tests that failed "
            f"by {failure}, the analysis gave {moved['median']:.0%} of the measured one in the median."
        )
    found = measures(case, kind)
    if kind == "axial" and record and found["height/thickness"] >= _SLENDER and found.get("fc", 0) >= _STRONG:
        yield (
            "Slender walls of strong concrete scatter most: the analysis gave up to "
            f"{record['max']:.1f} times a tested load. Go by the low end of the range, and try a larger "
            "eccentricity."
        )
    yield from _unyielding_top(case)


def _unyielding_top(case: Case) -> Iterator[str]:
    """What cannot crack or yield carries the load over an opening, and couples the piers beside it."""
    platen = any(load.platen and "top" in (load.edge or []) for load in case.stage[-1].load)
    if not case.opening:
        return
    if action(case) == "axial" and platen:
        yield (
            "A rigid platen spares the concrete over an opening, and gave a tested door wall 16% more than "
            "its loading beam did. If a floor or beam loads this wall, leave out `platen` or give a `beam`."
        )
    elastic = [z.shape.bounds for z in zones(case) if z.concrete and z.concrete.model == "elastic"]
    holes = [opening_shape(opening).bounds for opening in case.opening]
    bridged = any(z[0] < hole[0] and hole[2] < z[2] and hole[3] <= z[3] for z in elastic for hole in holes)
    if action(case) == "in-plane" and (platen or bridged):
        yield (
            "A rigid platen or an elastic beam couples the piers without limit. On tested walls with doors, "
            "an elastic beam raised the peak by up to a quarter. Model the real beam, with its bars."
        )
