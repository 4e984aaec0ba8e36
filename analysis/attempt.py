"""The analysis of a case on one mesh."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ..fem.equilibrium import Tally
from ..model.checks.validate import warnings as doubts
from ..model.geometry import is_two_way_slab
from ..results.known_misses import known_misses
from ..results.peak_range import peak_range
from ..results.recorder import Recorder
from ..results.records import Step
from ..results.solution import Solution
from .loading.bow import apply_bow
from .loading.rehearsal import rehearse
from .mesh_check import IN_ONE_CRACK, MeshCheck, Trial
from .outcome.contact import held_corners
from .outcome.summary import describe, governing, peak_load, summarise
from .outcome.warnings import cautions, membrane_action, rests_on_tension
from .problem import Problem
from .readings.snapshot import Snapshot
from .solve import solve


class Attempt:
    """Solves a problem, and streams its steps to `out` and `progress`. It gives up after `most_work`."""

    def __init__(
        self,
        problem: Problem,
        out: Path | None,
        progress: Callable[[Step], None] | None,
        overdue: Callable[[], bool],
        most_work: float,
    ) -> None:
        tally = Tally()

        def sink(step: Step, now: Snapshot) -> None:
            self.recorder.add(step, None if out is None else now.fields())
            if progress:
                progress(step)

        rehearse(problem)
        self._problem, self.recorder = problem, Recorder(problem.case, problem.geometry(), out)
        self._bow = apply_bow(problem)
        self._journal, self._ending = solve(
            problem, self._bow, sink, lambda: overdue() or tally.work > most_work, tally
        )
        mesh, peak = problem.body.mesh, peak_load(problem, self._journal, self._ending)
        kind = self._summary["failure_kind"] if problem.fineness >= 1 else "none"
        erratic = problem.fineness == 1 and bool(
            kind in IN_ONE_CRACK
            or (kind == "shear across the thickness" and is_two_way_slab(problem.case))
            or membrane_action(problem, self._summary, self._journal.steps)
        )
        self.trial = Trial(
            problem.fineness, mesh.size, len(mesh.cells), peak, self._ending.status, tally.work, erratic, kind
        )

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return summarise(self._problem, self._journal, self._ending)

    def finish(self, check: MeshCheck, seconds: float) -> Solution:
        """The result, as it is stored. It may be called again once the check has gone further."""
        problem, journal, bow = self._problem, self._journal, self._bow
        record = governing(problem, journal)
        assert record.at_peak and record.last
        summary = self._summary | {"mesh_error": check.error}
        spread = peak_range(problem.case, summary, record.before[0] / 1e3)
        warnings = [
            *self._ending.warnings,
            *check.warnings,
            *cautions(record.at_peak, self._summary, journal.steps),
            *rests_on_tension(record, self._ending.status),
            *held_corners(journal.records, record),
            *doubts(problem.case),
            *problem.warnings(),
            *bow.warnings(problem.case),
            *spread.warnings,
            *known_misses(problem.case, summary),
        ]
        summary |= {
            "peak_low_kn": spread.low,
            "peak_high_kn": spread.high,
            "solve_seconds": seconds,
            "warnings": warnings,
        }
        details = replace(describe(problem, journal, bow), mesh_check=check.halved, meshes=check.meshes)
        return self.recorder.finish(summary, details, record.at_peak.fields(), record.last.fields())
