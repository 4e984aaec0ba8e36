"""The tables of the report, as text in the case's units."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...model import units as dimensions
from ...results import measures, validation
from ...results.likeness import likeness
from ...results.records import CUT_FORCES, Assumption
from ...results.solution import Solution
from ...results.wording import Unit, Units, displacement_name, event_row, figure


@dataclass(frozen=True)
class Table:
    """`align` has an l or an r for each column. The rows in `strong` stand out."""

    head: list[str]
    align: str
    rows: list[list[str]]
    strong: set[int] = field(default_factory=set)


def _place(units: Units, x: float | None, y: float | None) -> str:
    return (
        ""
        if x is None or y is None
        else f"({figure(x / units.length.size)}, {figure(y / units.length.size)})"
    )


def key_figures(result: Solution, units: Units) -> list[tuple[str, str]]:
    curve = result.stage_curve(result.at(result.details.peak_step).stage)
    bound = "" if measures.reaches_ultimate(*curve) else ", at least"
    wanted = {
        "displacement_at_peak_mm": (f"{displacement_name(result)} at that load", units.length),
        "load_factor": ("Factor on the typed loads", Unit("", 1.0)),
        **{f"total_{axis}_kn": (f"All loads along {axis}", units.force) for axis in "xyz"},
        "first_crack_kn": ("First crack", units.force),
        "first_yield_kn": ("First yield", units.force),
        "sheared_through_kn": ("Highest load until it shears through", units.force),
        "before_rupture_kn": ("Highest load until bars break", units.force),
        "peak_positive_kn": ("Peak, positive side", units.force),
        "peak_negative_kn": ("Peak, negative side", units.force),
        "ductility": (f"Ductility (Park){bound}", Unit("", 1.0)),
        "energy_to_failure_knm": (f"Energy to failure{bound}", units.moment),
        "dissipated_energy_knm": ("Dissipated energy", units.moment),
        "max_frp_strain": ("Largest FRP strain", Unit("‰", 1e-3)),
    }
    largest = max(abs(result.summary.get(f"total_{axis}_kn", 0.0)) for axis in "xyz")
    for key in (f"total_{axis}_kn" for axis in "xyz"):
        if abs(result.summary.get(key, 0.0)) <= 1e-4 * largest:
            del wanted[key]
    for event in result.details.events:
        key, stage = f"{event.name.replace(' ', '_')}_kn", result.at(event.step).stage
        if key in wanted and stage not in result.reported_stages:
            wanted[key] = (f"{wanted[key][0]}, in stage {stage}", units.force)
        elif key in wanted and event.step > result.details.peak_step:
            wanted[key] = (f"{wanted[key][0]}, after the peak", units.force)
    for key, (name, unit) in wanted.items():
        if result.details.lead and unit is units.force and not key.startswith("total_"):
            wanted[key] = (f"{name} (first load alone)", unit)
    known = {key: entry for key, entry in wanted.items() if result.summary.get(key) is not None}
    return [
        (name, unit(result.summary[key], 4 if unit is units.force else 3))
        for key, (name, unit) in known.items()
    ]


def assumption_tables(assumptions: list[Assumption], system: str) -> dict[str, Table]:
    groups: dict[str, Table] = {}
    for item in assumptions:
        unit = Unit(*getattr(dimensions, item.dimension).bare(system))
        value = unit(item.value) if isinstance(item.value, int | float) else str(item.value)
        table = groups.setdefault(item.group, Table([item.group, "Value", "From"], "lll", []))
        if item.source == "given":
            table.strong.add(len(table.rows))
        table.rows.append([item.name, value, item.source])
    return groups


def _events(result: Solution, units: Units) -> Table:
    rows = []
    for event in sorted(result.details.events, key=lambda event: event.step):
        row = event_row(result, event)
        name = "highest load" if event.name == "peak" and result.status != "peak_passed" else event.name
        amounts = [units.force(row.load_kn), units.length(row.displacement_mm, 3)]
        rows.append([name, row.stage, str(row.step), *amounts, _place(units, event.x, event.y)])
    return Table(
        ["Event", "Stage", "Step", "Load", "Displacement", f"Place ({units.length.name})"], "llrrrr", rows
    )


def _stages(result: Solution, units: Units) -> Table:
    rows = []
    for stage in dict.fromkeys(row.stage for row in result.history):
        steps = [row for row in result.history if row.stage == stage]
        largest, last = max((row.load_kn for row in steps), key=abs), steps[-1]
        span = f"{steps[0].step}–{last.step}"
        rows.append(
            [
                stage,
                span,
                units.force(largest),
                units.force(last.load_kn),
                units.length(last.displacement_mm, 3),
            ]
        )
    head = ["Stage", "Steps", "Largest load", "Last load", "Last displacement"]
    return Table(head, "lrrrr", rows if len(rows) > 1 else [])


def _readings(result: Solution) -> Table:
    peak, curve = result.at(result.details.peak_step), result.curve
    length = Units(result.case.units).length
    rows = []
    for name, value in peak.readings.items():
        unit = length if name.endswith("_mm") else Unit("", 1.0)
        values = (value, np.nanmin(curve[name]), np.nanmax(curve[name]))
        rows.append([name.removesuffix("_mm"), *(unit(float(v), 3) for v in values)])
    return Table(["Gauge or drift", "At the peak", "Least", "Greatest"], "lrrr", rows)


def _cycles(result: Solution, units: Units) -> Table:
    rows: list[list[str]] = []
    for stage in result.cyclic_stages:
        for c in measures.cycles(*result.stage_curve(stage)):
            tips = [(c.load_positive, c.displacement_positive), (c.load_negative, c.displacement_negative)]
            damping = "–" if c.damping is None else f"{c.damping:.1%}"
            amounts = [units.stiffness(c.secant_stiffness, 3), units.moment(c.energy / 1e3, 3), damping]
            rows.append(
                [
                    str(len(rows) + 1),
                    *(f"{units.force(p)} at {units.length(d, 3)}" for p, d in tips),
                    *amounts,
                ]
            )
    return Table(
        ["Cycle", "Positive tip", "Negative tip", "Secant stiffness", "Energy", "Damping"], "lrrrrr", rows
    )


def _cuts(result: Solution, units: Units) -> Table:
    # Round-off of a force that is zero would otherwise show to four digits.
    least = 1e-5 * abs(result.peak_load_kn)
    bent = any(cut.shear_z_kn or cut.moment_out_knm for cut in result.details.cuts)
    rows, heads = [], ["N (tension +)", "V", "M", *["V across", "M out of plane"] * bent]
    for cut in result.details.cuts:
        forces = [f if abs(f := getattr(cut, name)) > least else 0.0 for name in CUT_FORCES[: len(heads)]]
        line = f"{_place(units, *cut.start)} to {_place(units, *cut.end)}"
        shown = zip((units.force, units.force, units.moment, units.force, units.moment), forces, strict=False)
        rows.append([cut.name, line, *(unit(force) for unit, force in shown)])
    return Table(["Section", f"Line ({units.length.name})", *heads], "ll" + "r" * len(heads), rows)


def _formulas(result: Solution, units: Units) -> tuple[Table, Table]:
    """The capacities that compare with the peak, and every row."""
    inertia = Unit(f"{units.length.name}⁴", units.length.size**4)
    known = {"kN": units.force, "kN m": units.moment, "mm": units.length, "MPa": units.stress}
    known |= {"kN/mm": units.stiffness, "mm4": inertia}
    compared, every = [], []
    for row in result.details.formulas:
        scope = "; ".join(filter(None, ["" if row["in_range"] else "outside its range", row.get("note")]))
        unit = known.get(row["unit"], Unit(row["unit"], 1.0))
        every.append(
            [row["method"], row["quantity"], "–" if row["value"] is None else unit(row["value"]), scope]
        )
        if (capacity := row.get("capacity_kn")) is not None:
            bound = "≤ " if result.lower_bound else ""
            ratio = f"{bound}{capacity / result.peak_load_kn:.2f}" if result.peak_load_kn else "–"
            compared.append([row["method"], units.force(capacity), ratio, scope])
    return (
        Table(["Method", "Capacity", "Over this analysis", "Note"], "lrrl", compared),
        Table(["Method", "Quantity", "Value", "Note"], "llrl", every),
    )


def _balance(result: Solution, units: Units) -> Table:
    applied, reactions = result.details.applied_kn, result.details.reactions_kn
    scale = max(math.hypot(*applied), math.hypot(*reactions))
    rows = [
        [
            axis,
            *(units.force(f if abs(f) > 1e-6 * scale else 0.0) for f in (a, r)),
            f"{abs(a + r) / scale:.4%}",
        ]
        for axis, a, r in zip("xyz", applied, reactions, strict=True)
        if scale
    ]
    return Table(["At the peak, along", "Loads", "Reactions", "Out of balance"], "lrrr", rows)


def _record(result: Solution) -> Table:
    like = validation.records_like(result.case)
    if result.peak_low_kn is not None:
        source = likeness(result.case, result.summary["failure_kind"]).kind
        like = [r for r in validation.records() if r["kind"] == source or r in like]
    rows = [
        [
            r["description"],
            str(r["count"]),
            f"{r['mean']:.2f}",
            f"{r['cov']:.2f}",
            f"{r['min']:.2f}–{r['max']:.2f}",
            "yes" if r.get("held_out") else "no",
        ]
        for r in [*like, *(record for record in validation.records() if record not in like)]
        if validation.has_record(result.case)
    ]
    return Table(
        ["Laboratory tests", "Count", "Mean", "CoV", "Lowest–highest", "Held out"],
        "lrrrrl",
        rows,
        set(range(len(like))),
    )


def report_tables(result: Solution, units: Units) -> dict[str, Any]:
    capacities, formulas = _formulas(result, units)
    return {
        "assumptions": list(assumption_tables(result.details.assumptions, result.case.units).values()),
        "events": _events(result, units),
        "stages": _stages(result, units),
        "readings": _readings(result),
        "cycles": _cycles(result, units),
        "cuts": _cuts(result, units),
        "capacities": capacities,
        "formulas": formulas,
        "balance": _balance(result, units),
        "record": _record(result),
        "has_record": validation.has_record(result.case),
    }
