"""From a mean resistance to a design value, by the global safety formats of fib Model Code 2010, 7.11.3."""

import math
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..materials import defaults
from ..model import grades
from ..model.errors import InputError
from ..model.schema.case import Case
from ..model.units import ENERGY, STRESS, Dimension, to_internal
from ..results import validation
from ..results.likeness import failure_class, has_record, likeness

SENSITIVITY = 0.8  # α_R of the resistance (EN 1990, C.7)
FRACTILE = 1.65  # standard deviations from the mean to a characteristic value
GLOBAL_FACTOR = 1.2
LOW_TENSION = 0.7  # fctk over fctm (EN 1992-1-1, Table 3.1)
GEOMETRY = 0.05  # the scatter of sizes and bar places on site, which test specimens lack (assumed)
_UNTESTED = 0.25  # the scatter of a model that has no record (assumed)
_WELL_VALIDATED = 1.06  # the Model Code's least γ_Rd
_WEAKEST = 0.6  # fck over the mean, at the least: that of C12/15
#: A property that the case gives follows fc by the power of the Model Code's own relation.
_FOLLOW_FC = {
    "fc": (STRESS, 1.0),
    "E": (STRESS, 1 / 3),
    "fracture_energy": (ENERGY, 0.18),
    "crushing_energy": (ENERGY, 0.18),
}


class Margins(NamedTuple):
    """From mean strengths to characteristic ones."""

    concrete: float = grades.CONCRETE_MARGIN
    steel: float = grades.STEEL_RATIO

    def fck(self, fc: float) -> float:
        """The usual margin leaves too little of a very weak concrete; a larger one is the user's will."""
        return max(fc - self.concrete, _WEAKEST * fc * (self.concrete <= grades.CONCRETE_MARGIN))


def _tables(data: Any, name: str) -> Iterator[dict[str, Any]]:
    """Every table of this name that describes a material which can fail, with the keys of its grade."""
    items = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    for key, value in items:
        if key != name or not isinstance(value, dict):
            yield from _tables(value, name)
        elif value.get("model") not in ("elastic", "masonry"):
            value |= grades.ungraded(value, name)
            value.pop("grade", None)
            yield value


def with_strengths(
    data: Mapping[str, Any], margins: Margins, on_fck: float = 1.0, on_fyk: float = 1.0
) -> dict[str, Any]:
    """A case whose strengths are means, with multiples of the characteristic ones in their place."""
    changed, system = deepcopy(dict(data)), data.get("units", "SI")

    def scaled(value: Any, factor: float, dimension: Dimension = STRESS) -> float:
        return to_internal(value, dimension, system) * factor / dimension.bare(system)[1]

    for concrete in _tables(changed, "concrete"):
        curves = concrete.get("plasticity", {}).keys() & {"compression", "tension", "tension_opening"}
        if "fc" not in concrete or curves:
            raise InputError(
                "needs to be given by `fc` or `grade` for a design value, and not by tables", "concrete"
            )
        fc = to_internal(concrete["fc"], STRESS, system)
        if (share := on_fck * margins.fck(fc) / fc) <= 0:
            raise InputError("is as large as fc; give a smaller one", "concrete_margin")
        if concrete.get("model", "smeared-crack") == "smeared-crack":
            # Poor concrete is no less brittle than its mix.
            concrete.setdefault("strength_factor", defaults.strength_factor(fc))
            concrete.setdefault("ft", f"{defaults.cracking_strength(fc)} MPa")
        ft = concrete.get("ft", f"{defaults.tensile_strength(fc)} MPa")
        concrete["ft"] = scaled(ft, on_fck * LOW_TENSION if margins.concrete else on_fck)
        for key in concrete.keys() & _FOLLOW_FC.keys():
            dimension, power = _FOLLOW_FC[key]
            concrete[key] = scaled(concrete[key], share**power, dimension)
    for steel in _tables(changed, "steel"):
        share = on_fyk / margins.steel
        steel |= {key: scaled(steel[key], share) for key in ("fy", "fu") if key in steel}
        if "table" in steel:
            steel["table"] = [[scaled(stress, share), strain] for stress, strain in steel["table"]]
    return changed


def material_scatter(mean: float, characteristic: float) -> float:
    """The coefficient of variation of a resistance, from its two values (Červenka's ECOV)."""
    return max(math.log(mean / characteristic), 0.0) / FRACTILE


def widest_scatter(case: Case, margins: Margins) -> float:
    """That of a resistance which goes with the material that scatters the most."""
    fc = case.concrete.fc or 30.0
    return material_scatter(1.0, min(LOW_TENSION, margins.fck(fc) / fc, 1 / margins.steel))


def material_factor(scatter: float, reliability_index: float) -> float:
    return math.exp(SENSITIVITY * reliability_index * scatter)


@dataclass(frozen=True)
class Evidence:
    """Predicted over measured, as a lognormal variable."""

    median: float
    scatter: float
    basis: str
    caution: str = ""

    def factor(self, materials: float, reliability_index: float) -> float:
        """γ_Rd: what the model and the geometry add to the factor for the scatter of the `materials`.

        All three are summed by their squares, so whichever is the largest dominates.
        """
        whole = math.hypot(materials, GEOMETRY, self.scatter)
        return max(self.median * material_factor(whole - materials, reliability_index), _WELL_VALIDATED)


def evidence(case: Case, failure_kind: str | None, records: list[dict[str, Any]] | None = None) -> Evidence:
    """From the held-out tests that are most like a wall, and failed as it does."""
    kind, untested = likeness(case, failure_kind)
    failure = failure_class(failure_kind)
    pressed = any(load.vector[1] < 0 for load in case.loads)
    if untested and pressed and failure in ("buckling", "crushing") and case.element_kind != "membrane":
        kind = "axial"
    record = next((one for one in records or validation.records() if one["kind"] == kind), None)
    if record is None or not has_record(case):
        caution = "The solver has no record against tests with this concrete, so its model factor is assumed."
        return Evidence(1.0, _UNTESTED, f"an assumed scatter of {_UNTESTED}", caution)
    own = record.get("failures", {}).get(failure, {})
    tests = f"{own['count']} that failed by {failure} of " if "range" in own else ""
    # The range is a prediction interval, so it allows for the number of tests.
    low, high = own.get("range") or record["range"]
    median, scatter = 1 / math.sqrt(low * high), math.log(high / low) / (2 * 1.645)
    basis = f"the held-out record on {tests}{record['count']} {record['description']}"
    caution = f"No tests cover {untested}; its model factor comes from {record['description']}." * bool(
        untested
    )
    return Evidence(max(median, 1.0) if untested else median, scatter, basis, caution)


def without_mesh_error(load: float, mesh_error: float | None) -> float:
    """An estimate that the load is too low earns nothing."""
    return load / (1 + max(mesh_error or 0.0, 0.0))


def resistance_factor(scatter: float, known: Evidence, reliability_index: float) -> float:
    """The mean resistance over the design value, given the `scatter` of the materials."""
    return material_factor(scatter, reliability_index) * known.factor(scatter, reliability_index)
