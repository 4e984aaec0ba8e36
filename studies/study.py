"""A whole study: check it, run it, conclude, and write it down."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..results.folder import write_text
from .decisions import statistics
from .decisions.fitting import fit
from .decisions.optimum import optimum
from .decisions.search import search
from .plan.checks import check_names, check_rows, nothing_valid
from .plan.rows import INVALID, Finding, Row
from .plan.safety import design_resistance
from .plan.variants import Plan, expand, load_plan
from .report import csv_files
from .report.drawings import Drawing, Picture, draw
from .running.batch import Batch, Progress
from .running.cluster import Workers, run_all
from .running.store import DROPPED, REPORT, RESULTS, Store


@dataclass(frozen=True)
class Conclusion:
    """A study's rows and findings, and how many runs it made and how many it found stored."""

    rows: list[Row]
    findings: list[Finding]
    ran: int
    reused: int
    interrupted: bool

    @property
    def settled(self) -> bool:
        """Whether it has results, and every finding has the runs that it needs."""
        return any(row.usable for row in self.rows) and all(finding.settled for finding in self.findings)


def prepare(source: str | Path) -> Plan:
    """Read and check a study. Nothing is run or written."""
    try:
        plan = load_plan(source)
        check_names(plan)
        expand(plan)
        check_rows(plan)
    except InputError as error:
        raise InputError(error.message, error.key, error.source or str(source)) from None
    return plan


def run_study(
    plan: Plan,
    out: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
    on_compile: Callable[[], None] = lambda: None,
    report: bool = True,
) -> Conclusion:
    """Run what `out` does not hold yet. After Ctrl-C it writes the rows so far, and concludes nothing."""
    workers = Workers(jobs, scheduler)
    sources = [plan.path, *([plan.path.parent / plan.study.table] if plan.study.table else [])]
    store = Store(out, sources)
    batch = Batch(plan, store, workers, progress, on_compile)
    with workers:
        conclusion = _conclude(batch)
        manifest = _write_data(
            plan, conclusion, store
        )  # first, so that a fault in drawing costs none of them
        try:
            if report and not conclusion.interrupted:
                _write_report(plan, conclusion, store, manifest, workers)
        except KeyboardInterrupt:
            return replace(conclusion, interrupted=True)
    return conclusion


def _conclude(batch: Batch) -> Conclusion:
    plan, findings, interrupted = batch.plan, [], False
    try:
        if plan.study.search:
            findings.append(search(batch))
        else:
            batch.fill(plan.rows)
    except KeyboardInterrupt:
        interrupted = True
        batch.workers.close()
    place = {id(row.inputs): number for number, row in enumerate(plan.rows)}
    rows = sorted(batch.rows, key=lambda row: (row.point, place.get(id(row.inputs), -1)))
    if rows and all(row.status == INVALID for row in rows):  # some faults show only once a wall is meshed
        raise nothing_valid(plan, rows[0], rows[0].reason)
    for number, row in enumerate(rows, 1):
        row.number = number
    if not interrupted:
        findings += _findings(plan, rows)
    return Conclusion(rows, findings, batch.ran, len(batch.reused), interrupted)


def _findings(plan: Plan, every: list[Row]) -> list[Finding]:
    study, rows = plan.study, [row for row in every if row.ordinary]
    findings = []
    if study.safety:
        walls = [(plan.label(row), row) for row in rows]
        solved = [(row, plan.case(row)) for row in rows if row.usable]
        findings.append(design_resistance(walls, every, solved, study.safety))
    if study.optimum:
        findings.append(optimum(plan, rows, study.optimum))
    findings += [fit(plan, rows, options, number) for number, options in enumerate(study.fit, 1)]
    if study.method == "factorial":
        findings += [statistics.effects(plan, rows, output) for output in plan.outputs]
    elif statistics.is_random(plan) and not study.search:
        findings += [statistics.scatter(plan, rows, output) for output in plan.outputs]
    return findings


def _write_data(plan: Plan, conclusion: Conclusion, store: Store) -> dict[str, Any]:
    """Returns the manifest."""
    store.begin()
    manifest: dict[str, Any] = {
        "title": plan.title,
        "complete": not conclusion.interrupted,
        "statuses": csv_files.statuses(conclusion.rows),
        "dropped": len(plan.dropped),
        "findings": [asdict(finding) for finding in conclusion.findings],
    }
    (store.folder / REPORT).unlink(missing_ok=True)  # it would describe other rows
    store.replace_pictures({})
    write_text(store.folder / RESULTS, csv_files.results_csv(plan, conclusion.rows))
    write_text(store.folder / DROPPED, csv_files.dropped_csv(plan))
    store.write_manifest(manifest)
    return manifest


def _write_report(
    plan: Plan, conclusion: Conclusion, store: Store, manifest: dict[str, Any], workers: Workers
) -> None:
    from .report.html import build_report

    painter = partial(_paint, workers)
    html, pictures = build_report(plan, conclusion.rows, conclusion.findings, store.folder, painter)
    store.replace_pictures(pictures)
    store.write_manifest(manifest)
    write_text(store.folder / REPORT, html)


def _paint(workers: Workers, drawings: Sequence[Drawing]) -> list[list[Picture]]:
    """Workers that are warm, and can read the study's folder, share the drawings. The rest are drawn here."""
    slowest_first = reversed(list(enumerate(drawings)))
    tasks = slowest_first if workers.several_are_warm else ()
    drawn = {one.key: one.value for one in run_all(draw, tasks, workers) if not one.error}
    return [drawn[place] if place in drawn else draw(drawing) for place, drawing in enumerate(drawings)]
