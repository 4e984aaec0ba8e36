"""`rcpanel study`."""

from __future__ import annotations

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from rcpanel.model.files.safe_text import safe_name

from ..cli import INTERRUPTED, NOT_CONVERGED
from ..terminal import warn

if TYPE_CHECKING:
    from rcpanel.studies.plan.variants import Plan
    from rcpanel.studies.running.batch import Progress
    from rcpanel.studies.study import Conclusion

_LOG_INTERVAL = 10.0  # seconds
_SHOWN = 12  # lines of each kind


def study(
    file: str, /, *, out: Path | None = None, jobs: int | None = None, scheduler: str | None = None
) -> int:
    """Run a parametric study. The same command again goes on from the runs that are stored.

    Parameters
    ----------
    file
        A study's TOML file, or the name of a shipped one: door-sweep, door-frp-factorial, fewest-plies,
        door-scatter, door-design-resistance, tube-layouts or tube-factors.
    out
        The folder for the results. Left out: NAME-results, after the study.
    jobs
        Runs at once. Left out: one for each core, or as many as the scheduler's workers take.
    scheduler
        The address of a running Dask scheduler, such as tcp://host:8786, to use in place of this computer.
    """
    from rcpanel.studies.study import prepare, run_study

    plan = prepare(file)
    warn(plan.warnings)
    folder = out or Path(f"{safe_name(plan.path.stem)}-results")
    with _progress() as progress, _notices():
        conclusion = run_study(
            plan, folder, jobs=jobs, scheduler=scheduler, progress=progress, on_compile=_compiling
        )
    _tell(plan, conclusion, folder)
    if conclusion.interrupted:
        print(
            f"Interrupted. The rows so far are in {folder}; the same command goes on, and draws the report."
        )
        return INTERRUPTED
    print(f"Results are in {folder / 'results.csv'}; open {folder / 'report.html'}")
    return 0 if conclusion.settled else NOT_CONVERGED


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn([record.getMessage()])


@contextmanager
def _notices() -> Iterator[None]:
    """Shows what a study has to say while it runs, such as that its workers are lost."""
    logger, handler = logging.getLogger("rcpanel.studies"), _Notices(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _compiling() -> None:
    print("Compiling the solver for this computer, if it is not yet. This is done once.", file=sys.stderr)


def _tell(plan: Plan, conclusion: Conclusion, folder: Path) -> None:
    from rcpanel.analysis.mesh_check import MESH_WARNING, WARN_ABOVE
    from rcpanel.studies.plan.rows import counted, figure
    from rcpanel.studies.report.csv_files import statuses
    from rcpanel.studies.report.run_warnings import run_warnings

    rows = conclusion.rows
    warn(_few([f"run {row.number} ({plan.label(row)}): {row.reason}" for row in rows if row.reason]))
    said = run_warnings(rows, folder)
    warn(_few([f"{whose}: {text}" for text, whose in said if not text.startswith(MESH_WARNING)]))
    rough = [row for row in rows if abs(row.results.get("mesh_error") or 0.0) > WARN_ABOVE]
    warn(
        _few(
            [
                f"run {r.number} ({plan.label(r)}): the mesh error is {r.results['mesh_error']:+.0%}"
                for r in rough
            ]
        )
    )
    lines = []
    for row in (row for row in rows if row.usable and not conclusion.findings):
        lines.append(
            f"{plan.label(row)}: " + ", ".join(f"{n} {figure(plan.value(row, n))}" for n in plan.outputs)
        )
    for line in _few(lines):
        print(line)
    for finding in conclusion.findings:
        print("\n".join(_few(finding.statements[:-1]) + finding.statements[-1:]))
        warn(_few(finding.notes))
    ended = ", ".join(f"{count} {status}" for status, count in statuses(rows).items())
    effort = f" {conclusion.ran} run now, {conclusion.reused} stored earlier." if plan.needs_analysis else ""
    print(f"{counted(len(rows), 'row')}: {ended}.{effort}")
    if plan.dropped:
        print(f"Constraints dropped {counted(len(plan.dropped), 'combination')}, listed in dropped.csv.")


def _few(lines: list[str]) -> list[str]:
    return lines if len(lines) <= _SHOWN else [*lines[: _SHOWN - 1], f"and {len(lines) - _SHOWN + 1} more"]


@contextmanager
def _progress() -> Iterator[Progress]:
    """One live line on a terminal, and a line now and then in a log."""
    from rich.console import Console

    console = Console(stderr=True, highlight=False, markup=False)
    status = console.status("Preparing", spinner="line")
    start = next_log = 0.0

    def show(done: int, total: int) -> None:
        nonlocal start, next_log
        now = time.monotonic()
        start = start or now
        left = (
            f", about {timedelta(seconds=round((now - start) * (total - done) / done))} left" if done else ""
        )
        line = f"{done} of {total} runs done{left if done < total else ''}"
        if console.is_interactive:
            status.update(line)
        elif now >= next_log:
            print(line, file=sys.stderr)
            next_log = now + _LOG_INTERVAL

    if console.is_interactive:
        status.start()
    try:
        yield show
    finally:
        status.stop()
