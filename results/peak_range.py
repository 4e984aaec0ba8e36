"""The range in which nine of ten laboratory tests of a wall would fall, by the record and the mesh error."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..model.schema.case import Case
from . import validation
from .likeness import backed_share, failure_class, has_record, likeness, measures
from .wording import Units, figure

#: How far a measure may lie beyond the tested ones before a wall is told so.
_SIZE_MARGIN, _MARGIN = 1.25, 1.1
_SIZES = ("thickness", "length", "height")
BORROWED = "Its range is taken from"


class PeakRange(NamedTuple):
    low: float | None = None
    high: float | None = None
    warnings: tuple[str, ...] = ()


def factors(
    record: Mapping[str, Any], failure_kind: str | None, mesh_error: float | None
) -> tuple[float, float]:
    """The range over the predicted peak. The mesh error widens the side that it points to."""
    own = record.get("failures", {}).get(failure_class(failure_kind), {})
    low, high = own.get("range") or record["range"]
    middle, half = math.sqrt(low * high), math.log(high / low) / 2
    error = math.log1p(max(mesh_error or 0.0, -0.5))
    below, above = math.hypot(half, max(error, 0.0)), math.hypot(half, min(error, 0.0))
    return middle * math.exp(-below), middle * math.exp(above)


def peak_range(case: Case, summary: Mapping[str, Any], earlier: float = 0.0) -> PeakRange:
    """Only a last stage that has run to failure has one.

    Tests scatter in the whole load, of which stages before it may have applied `earlier` kN the same way.
    """
    peak, failure = summary["peak_load_kn"], summary["failure_kind"]
    ran = case.stage[-1].until == "failure" and summary["status"] in ("peak_passed", "target_reached")
    if not (ran and peak > 0 and has_record(case)):
        return PeakRange()
    kind, untested = likeness(case, failure)
    record = next((one for one in validation.records() if one["kind"] == kind and one.get("range")), None)
    if record is None:
        return PeakRange()
    ends = zip(factors(record, failure, summary["mesh_error"]), (backed_share(summary), 1.0), strict=True)
    low, high = (max(factor * (share * peak + earlier) - earlier, 0.0) for factor, share in ends)
    said = [f"No tests cover {untested}."] * bool(untested)
    if beyond := "; ".join(_beyond(case, kind, record["tested"])):
        said.append(f"This wall lies outside what was tested for its range: {beyond}.")
    source = f"{BORROWED} {record['description']}, and the true one may be wider."
    return PeakRange(low, high, (" ".join([*said, source]),) if said else ())


def _beyond(case: Case, kind: str, tested: Mapping[str, list[float]]) -> Iterator[str]:
    units = Units(case.units)
    for name, value in measures(case, kind).items():
        (least, most), margin = tested[name], _SIZE_MARGIN if name in _SIZES else _MARGIN
        if least / margin <= value <= most * margin:
            continue
        if name == "openings":
            had = f"up to {most:.0%}" if most else "none"
            yield f"its openings take {value:.0%} of it, and the tests had {had}"
        else:
            text = units.length if name in _SIZES else units.stress if name == "fc" else figure
            yield f"its {name} is {text(value, 3)}, and the tests had {text(least, 3)} to {text(most, 3)}"
