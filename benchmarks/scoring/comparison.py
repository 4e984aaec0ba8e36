"""Predictions beside measurements: the rows of results.csv and checks.csv."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..prediction import BASE, FINE_MESH, Prediction
from ..specimens.specimen import Specimen
from .formulas import formula_loads

Cells = dict[str, Any]

#: The method that stands beside the formulas in the statistics.
ANALYSIS = "analysis"
#: The statuses of a run that gave the strength, and not a lower bound.
FINISHED = ("peak_passed", "target_reached")

_SHEAR_MODES = {"diagonal tension", "web crushing", "sliding"}
_SAME_MODE = {"debonding": "FRP debonding", "rupture": "FRP rupture"}


@dataclass
class Entry:
    """A specimen, and what has been found for it so far."""

    specimen: Specimen
    case_file: str  # where its case is exported to, inside the output folder
    runs: dict[str, Prediction] = field(default_factory=dict)  # by variant
    formulas: dict[int, dict[str, float]] = field(default_factory=dict)  # by the sign of the load

    @property
    def signs(self) -> tuple[int, ...]:
        return (1, -1) if self.specimen.cyclic else (1,)

    def evaluate_formulas(self) -> None:
        self.formulas = {sign: formula_loads(self.specimen, sign) for sign in self.signs}

    def measured(self, sign: int) -> tuple[float | None, float | None]:
        """The test's peak load and the displacement there."""
        test = self.specimen
        if sign > 0:
            return test.measured_kn, test.measured_mm
        return test.measured_negative_kn, test.measured_negative_mm

    def predicted(self, sign: int, variant: str = BASE) -> tuple[float | None, float | None]:
        """The same from a run, as positive numbers."""
        summary = self.runs.get(variant, Prediction()).summary
        keys = ("peak_load_kn", "displacement_at_peak_mm")
        if self.specimen.cyclic:
            side = "positive" if sign > 0 else "negative"
            keys = (f"peak_{side}_kn", f"displacement_at_{side}_peak_mm")
        load, moved = map(summary.get, keys)
        return (None if load is None else abs(load) * self.specimen.copies), (
            None if moved is None else abs(moved)
        )


@dataclass(frozen=True)
class Line:
    """A row of results.csv, with each method's load in kN."""

    specimen: Specimen
    cells: Cells
    loads: Mapping[str, float | None]

    def ratio(self, method: str = ANALYSIS) -> float | None:
        return quotient(self.loads.get(method), self.cells["measured_kn"])


def quotient(value: float | None, reference: float | None) -> float | None:
    return value / reference if value is not None and reference else None


def lines(entries: Sequence[Entry], variants: Sequence[str]) -> list[Line]:
    by_name = {(e.specimen.kind, e.specimen.name): e for e in entries}
    return [
        _line(entry, sign, variants, by_name.get((entry.specimen.kind, entry.specimen.control or "")))
        for entry in entries
        for sign in entry.signs
    ]


def check_rows(entries: Sequence[Entry]) -> list[Cells]:
    return [
        {
            "kind": entry.specimen.kind,
            "series": entry.specimen.series,
            "specimen": entry.specimen.name,
            "quantity": check.quantity,
            "unit": check.unit,
            "predicted": value,
            "reference": check.reference,
            "ratio": quotient(value, check.reference),
            "source": check.source,
            "status": run.status,
        }
        for entry in entries
        if (run := entry.runs.get(BASE)) and not run.error
        for check, value in zip(entry.specimen.checks, run.checks, strict=True)
    ]


def modes_agree(observed: str, predicted: str | None) -> bool | None:
    """Whether a predicted kind of failure is the one that was seen; None if either is unknown."""
    if not observed or predicted is None:
        return None
    if observed.endswith("shear damage"):
        return (predicted in _SHEAR_MODES) == (observed == "shear damage")
    return predicted == _SAME_MODE.get(observed, observed)


def _line(entry: Entry, sign: int, variants: Sequence[str], control: Entry | None) -> Line:
    specimen, run = entry.specimen, entry.runs.get(BASE)
    summary = run.summary if run else {}
    (load, moved), (measured, measured_mm) = entry.predicted(sign), entry.measured(sign)
    cells = {
        "series": specimen.series,
        "specimen": specimen.name + (("+" if sign > 0 else "-") if specimen.cyclic else ""),
        "predicted_kn": load,
        "measured_kn": measured,
        "ratio": quotient(load, measured),
        "status": run.status if run else "error" if specimen.error else "not_run",
        "seconds": summary.get("solve_seconds"),
        "kind": specimen.kind,
        "group": specimen.group,
        "counted": specimen.counted,
        "predicted_mm": moved,
        "measured_mm": measured_mm,
        "displacement_ratio": quotient(moved, measured_mm),
        "failure_kind": summary.get("failure_kind"),
        "failure_mode": summary.get("failure_mode"),
        "observed_failure": specimen.observed,
        "failure_agrees": modes_agree(specimen.observed, summary.get("failure_kind")),
        **{key: summary.get(key) for key in ("elements", "steps", "iterations", "mesh_error")},
        "case": entry.case_file if specimen.case else None,
        "message": specimen.error or (run and run.error) or "; ".join(summary.get("warnings", [])),
        **specimen.parameters,
    }
    if control:
        cells["predicted_gain"] = _change(load, control.predicted(sign)[0])
        cells["measured_gain"] = _change(measured, control.measured(sign)[0])
    for variant in variants[1:]:
        other = entry.predicted(sign, variant)[0]
        cells[f"{variant}_kn"], cells[f"{variant}_change"] = other, _change(other, load)
        cells[f"{variant}_status"] = entry.runs[variant].status if variant in entry.runs else "not_run"
    if FINE_MESH in variants:
        cells["mesh_excess"] = _change(load, entry.predicted(sign, FINE_MESH)[0])
    formulas = entry.formulas.get(sign, {})
    for method, capacity in formulas.items():
        column = re.sub(r"\W+", "_", method.lower()).strip("_")
        cells[f"{column}_kn"], cells[f"{column}_ratio"] = capacity, quotient(capacity, measured)
    return Line(specimen, cells, {ANALYSIS: load, **formulas} if variants else formulas)


def _change(value: float | None, reference: float | None) -> float | None:
    ratio = quotient(value, reference)
    return None if ratio is None else ratio - 1
