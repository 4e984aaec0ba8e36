"""The summary and the details of a run."""

from typing import Any

import numpy as np

from ...design.evaluate import evaluate
from ...results import measures
from ...results.records import Details, Event, Lead, Step
from ..loading.bow import Bow
from ..problem import Problem
from ..readings.demands import demands
from ..readings.journal import SHEARED_THROUGH, Journal, Record
from ..readings.section_forces import section_forces
from .failure_mode import Diagnosis, diagnose, torn
from .verdict import PASSED, Ending


def governing(problem: Problem, journal: Journal) -> Record:
    """The last stage that was reached; of two directions, the weaker."""
    records = [record for record in journal.records if record.steps]
    if records[-1].name == problem.case.stage_names[-1] + "-" and problem.case.stage[-1].both_directions:
        return min(records[-2:], key=lambda record: record.highest)
    return records[-1]


def _is_the_last_stage(problem: Problem, journal: Journal, record: Record) -> bool:
    """Whether the run got to the last stage's loads. Any earlier peak says nothing of their capacity."""
    stages = problem.case.stage
    return (
        any(record is later for later in journal.records[len(stages) - 1 :])
        and (record.start is not None or not stages[-1].load)
        and len(journal.records) == len(stages) + stages[-1].both_directions
    )


def peak_load(problem: Problem, journal: Journal, ending: Ending) -> float:
    """In kN; 0 if the wall fell before the last stage's loads came on."""
    record = governing(problem, journal)
    return record.highest * (ending.carried_load and _is_the_last_stage(problem, journal, record))


def summarise(problem: Problem, journal: Journal, ending: Ending) -> dict[str, Any]:
    """All of summary.json but the time, the warnings and the format."""
    record, case = governing(problem, journal), problem.case
    assert record.peak and record.at_peak and record.last
    found = Diagnosis()
    if record.collapse:
        found = diagnose(*record.collapse)
    elif record.torn:
        found = torn(record.last)
    elif ending.status == "peak_passed":
        found = diagnose(
            record.at_peak,
            record.falling or (record.last if record.last is not record.at_peak else None),
            record.last,
        )
    elif ending.status == "target_reached" and case.stage[-1].given("until", "cycles", "history"):
        found = diagnose(record.at_peak, None)
        if found.kind == "none":  # a level curve may have its highest point just before the bars yield
            found = diagnose(record.last, None)
    displacement, load = np.array(
        [(0.0, 0.0)] + [(step.displacement_mm, step.load_kn) for step in record.steps[record.start :]]
    ).T
    carried = ending.carried_load and _is_the_last_stage(problem, journal, record)
    failed, side = ending.status == "peak_passed" and carried, -1 if record.peak.load_kn < 0 else 1
    return {
        "status": ending.status,
        "peak_load_kn": peak_load(problem, journal, ending),
        "displacement_at_peak_mm": record.peak.displacement_mm * side * carried,
        "load_factor": record.factor * carried if case.stage[-1].moves else None,
        **{f"total_{axis}_kn": total / 1e3 for axis, total in zip("xyz", record.at_peak.total, strict=True)},
        "failure_mode": found.words,
        "elements": len(problem.body.mesh.cells),
        "steps": len(journal.steps) - 1,
        "iterations": sum(step.iterations for step in journal.steps),
        "max_residual": max(step.residual for step in journal.steps),
        "title": case.title,
        "element_kind": problem.body.kind,
        "element_size_mm": problem.body.mesh.size,
        "failure_kind": found.kind,
        "failure_location": found.place or None,
        "failure_x_mm": found.x,
        "failure_y_mm": found.y,
        "first_crack_kn": _load_at(journal, record, "first crack"),
        "first_yield_kn": _load_at(journal, record, "first yield"),
        "sheared_through_kn": _sheared_at(problem, journal),
        "before_rupture_kn": min(
            filter(None, map(before_rupture, _reported(problem, journal))), default=None
        ),
        "ductility": measures.park_ductility(displacement, load) if failed else None,
        "energy_to_failure_knm": measures.energy_to_failure(displacement, load) / 1e3 if failed else None,
        "max_frp_strain": float(record.at_peak.strips.strain.max()) if problem.frp.strips else None,
        "crack_width_mm": float(record.at_peak.mean_widths[0].max()),
        "characteristic_crack_width_mm": float(record.at_peak.characteristic_widths.max()) or None,
        **_both_sides(problem, journal, displacement, load),
    }


def describe(problem: Problem, journal: Journal, bow: Bow) -> Details:
    record = governing(problem, journal)
    assert record.peak and record.at_peak
    now, body = record.at_peak, problem.body
    applied_kn, reactions_kn = (
        tuple((body.forces(f).sum(axis=0) / 1e3).tolist()) for f in (now.applied, now.reactions)
    )
    return Details(
        peak_step=record.peak.step,
        events=sorted(
            [*record.events.values(), Event("peak", record.peak.step)], key=lambda event: event.step
        ),
        assumptions=[*bow.assumptions(problem.case), *problem.assumptions()],
        cuts=section_forces(now),
        formulas=evaluate(problem.case),
        applied_kn=applied_kn,
        reactions_kn=reactions_kn,
        lead=_lead(problem, journal, record),
        demands=demands(record, scaled=bool(problem.case.stage[-1].until)),
    )


def _lead(problem: Problem, journal: Journal, record: Record) -> Lead | None:
    """The total of the last stage's loads along the first, if it has several that add to it."""
    loads = [load for load in problem.case.stage[-1].load if any(load.vector)]
    if len(loads) < 2 or record.standing is None or not record.highest:
        return None
    assert record.at_peak and record.peak
    axis = int(np.abs(loads[0].vector).argmax())
    own = (record.at_peak.total - record.standing)[axis] / 1e3
    scale = abs(own) / record.highest
    if abs(scale - 1) < 1e-3 or scale < 1e-3 or not _is_the_last_stage(problem, journal, record):
        return None
    name = ("base shear", "total gravity load" if own < 0 else "total uplift", "total load across the wall")[
        axis
    ]
    one_way = not (record.cyclic or problem.case.stage[-1].both_directions)
    return Lead(name, float(scale), float(np.sign(own) * record.standing[axis] / 1e3 * one_way))


def _load_at(journal: Journal, record: Record, event: str) -> float | None:
    """The last stage's load at an event: 0 if an earlier stage brought it about."""
    if event not in record.events:
        return None
    step = journal.steps[record.events[event].step]
    return abs(step.load_kn) * (step.stage.rstrip("+-") == journal.records[-1].name.rstrip("+-"))


def _sheared_at(problem: Problem, journal: Journal) -> float | None:
    """The highest load until the wall had sheared through: 0 if an earlier stage brought that about.

    Of two directions it is the lower, whichever has the lower peak.
    """
    if _load_at(journal, journal.records[-1], SHEARED_THROUGH) == 0:
        return 0.0
    loads = (record.sheared_kn for record in _reported(problem, journal))
    return min((load for load in loads if load is not None), default=None)


def before_rupture(record: Record) -> float | None:
    """The highest load until bars broke, if the load then dropped, and only later climbed to its peak."""
    event, peak = record.events.get("bar rupture"), record.peak
    if record.cyclic or not (event and peak and event.step < peak.step):
        return None
    steps = [step for step in record.steps[record.start :] if step.step <= peak.step]
    whole = [step for step in steps if step.step < event.step]
    if not whole:
        return None
    highest = max(whole, key=lambda step: abs(step.load_kn))
    left = min(abs(record.totals(step)[0]) for step in steps[len(whole) :])
    return abs(highest.load_kn) if left < PASSED * abs(record.totals(highest)[0]) else None


def _reported(problem: Problem, journal: Journal) -> list[Record]:
    both = len(journal.records) > len(problem.case.stage)
    return journal.records[-2:] if both else [governing(problem, journal)]


def _both_sides(
    problem: Problem, journal: Journal, displacement: np.ndarray, load: np.ndarray
) -> dict[str, Any]:
    stage, record = (
        problem.case.stage[len(journal.records) - 1 :][:1] or problem.case.stage[-1:],
        journal.records[-1],
    )
    cyclic = bool(stage[0].given("cycles", "history") and record.steps)
    peaks: list[Step | None] = [None, None]
    if cyclic:
        peaks = [
            max(record.steps, key=lambda step: step.load_kn),
            min(record.steps, key=lambda step: step.load_kn),
        ]
    elif len(journal.records) > len(problem.case.stage):
        peaks = [record.peak for record in journal.records[-2:]]
    values: dict[str, Any] = {}
    for side, peak in zip(("positive", "negative"), peaks, strict=True):
        values[f"peak_{side}_kn"] = peak and abs(peak.load_kn)
        values[f"displacement_at_{side}_peak_mm"] = peak and abs(peak.displacement_mm)
    return values | {
        "dissipated_energy_knm": measures.dissipated_energy(displacement, load) / 1e3 if cyclic else None
    }
