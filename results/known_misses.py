"""Warnings for what no test checks, and for walls like those whose tests the analysis is known to miss."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..model.geometry import edge_under, opening_shape, place_lines, zones
from ..model.schema.case import Case
from . import validation
from .likeness import action, failure_class, has_record, likeness, measures
from .wording import Units

_TOO_STIFF, _FEWEST = 0.75, 20  # the median of predicted over measured displacement, and of so many tests
_SLENDER, _STRONG = 25.0, 35.0  # height over thickness, and MPa; every axial test above 1.25 is beyond both
_WIDE = 3.0  # thicknesses, from which an opening has a lintel
_ODD = 4.0  # a ratio of two peaks that is more likely a slip of units than a miss


def known_misses(case: Case, summary: Mapping[str, Any]) -> Iterator[str]:
    yield from _odd_test(case, summary)
    models = {zone.concrete.model for zone in zones(case) if zone.concrete}
    if models <= {"elastic", "masonry"}:
        return
    yield from _unchecked(case)
    if not case.stage[-1].load:
        return
    if case.stage[-1].given("until", "cycles", "history"):
        yield from _unyielding_top(case)
    if summary["status"] == "peak_passed" and has_record(case):
        yield from _by_the_record(case, summary["failure_kind"])
    elif "damaged-plasticity" in models and case.stage[-1].until == "failure":
        yield (
            "The record of tests does not cover damaged plasticity, so the peak has no range. That law has "
            "no critical shear crack, and can overrate members without stirrups. Compare with the default."
        )


def _odd_test(case: Case, summary: Mapping[str, Any]) -> Iterator[str]:
    if not (case.test and summary["status"] == "peak_passed" and (peak := summary.get("peak_load_kn"))):
        return
    if odd := [one / 1e3 for one in case.test.peak if not 1 / _ODD < one / 1e3 / peak < _ODD]:
        force = Units(case.units).force
        yield f"test.peak: {force(odd[0])} is far from the predicted peak; check its unit."


def _unchecked(case: Case) -> Iterator[str]:
    used = [
        name for name in ("creep", "shrinkage", "temperature") if any(getattr(s, name) for s in case.stage)
    ]
    used += ["prestress"] * any(bar.prestress for bar in case.bar)
    used += ["uplift"] * any(support.lift_off for support in case.support)
    if used:
        yield f"Closed forms check the analysis of {' and '.join(used)}, but no laboratory test does."


def _by_the_record(case: Case, failure_kind: str | None) -> Iterator[str]:
    kind, failure = likeness(case, failure_kind).kind, failure_class(failure_kind)
    record = next((one for one in validation.records() if one["kind"] == kind), {})
    moved = record.get("failures", {}).get(failure, {}).get("displacement", {"count": 0})
    if action(case) == "in-plane" and moved["count"] >= _FEWEST and moved["median"] < _TOO_STIFF:
        yield (
            f"The displacement at the peak is probably too small: {moved['count']} tested walls that fail "
            f"by {failure} moved {1 / moved['median']:.1f} times as far as their analyses, in the median."
        )
    if kind != "axial" or not record:
        return
    found, units = measures(case, kind), Units(case.units)
    slender = found["height/thickness"] >= _SLENDER
    if slender and found.get("fc", 0) >= _STRONG:
        yield (
            f"From a height of {_SLENDER:.0f} thicknesses and an fc of {units.stress(_STRONG, 2)}, bearing "
            f"walls scatter most: one came out at {record['max']:.1f} times its tested load, which is beyond "
            "the range. Check this one with `rcpanel design` too, and take the lower load."
        )
    if (
        (slender or failure == "buckling")
        and case.panel.imperfection is None
        and case.element_kind != "membrane"
    ):
        yield (
            "The default bow suits a panel that is cast flat, and a larger one lowers this peak. For a wall "
            f'cast on site, set panel.imperfection = "{case.panel.height / 400:.2g} mm", which is height/400.'
        )


def _unyielding_top(case: Case) -> Iterator[str]:
    """What cannot crack or yield carries the load over an opening, and couples the piers beside it."""
    shapes = [opening_shape(opening).bounds for opening in case.opening]
    holes = [hole for hole in shapes if hole[2] - hole[0] >= _WIDE * case.panel.thickness]
    stiff = [z.shape.bounds for z in zones(case) if z.concrete and z.concrete.model == "elastic"]
    for load in case.loads:
        if load.platen or (load.displacement and load.vector[1]):
            lines = [line for line in place_lines(case, load) if edge_under(case, line) == "top"]
            stiff += [(min(a[0], b[0]), a[1], max(a[0], b[0]), a[1]) for a, b in lines]
    if not any(z[0] < hole[0] and hole[2] < z[2] and hole[3] <= z[3] for z in stiff for hole in holes):
        return
    text = "A rigid platen, an imposed displacement or an elastic region spans an opening, and cannot fail."
    if action(case) == "axial":
        yield (
            f"{text} It spares the lintel, which can make the peak several times too high. If a floor or a "
            "beam loads this wall, give an even `force`, or the load's `beam`."
        )
    elif action(case) == "in-plane":
        yield (
            f"{text} It couples the piers, which raised the peaks of tested walls by up to a quarter. "
            "Draw the real member as a [[beam]], with its bars."
        )
