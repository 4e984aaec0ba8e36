"""From a case to its result."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path

from threadpoolctl import ThreadpoolController

from ..meshes.build import default_size
from ..model.checks.validate import require_runnable
from ..model.checks.validate import warnings as doubts
from ..model.errors import InputError
from ..model.files.case_file import load_case
from ..model.schema.case import Case
from ..results.folder import check_out
from ..results.paraview import write_series
from ..results.records import Assumption, Geometry, Step
from ..results.solution import Solution
from .attempt import Attempt
from .clock import Clock
from .loading.rehearsal import rehearse
from .mesh_check import COARSER, FINER, HALVED, MeshCheck
from .problem import Problem
from .readings.gauges import instruments


def check_case(case: Case) -> tuple[Geometry, list[Assumption], list[str]]:
    """Mesh a case and check its supports and loads. Returns the model, its assumptions and any warnings."""
    require_runnable(case)
    problem = Problem(case)
    rehearse(problem)
    instruments(problem.body)
    return problem.geometry(), problem.assumptions(), [*doubts(case), *problem.warnings()]


def run_case(
    case: Case,
    out: Path | None = None,
    progress: Callable[[Step], None] | None = None,
    *,
    mesh_check: bool = False,
    time_limit: float | None = None,
    fineness: float | None = None,
    on_compile: Callable[[], None] | None = None,
    on_mesh: Callable[[int], None] | None = None,
    stop: Callable[[], bool] = lambda: False,
    series: bool = True,
) -> Solution:
    """Analyse a case. Ctrl-C, `stop` or `time_limit` seconds end it early with what has converged.

    A `fineness` divides all element sizes, and stands in for any check of the mesh. `on_mesh` is told the
    elements of each further mesh that a check starts on. Without `series`, ParaView's files are not written.
    """
    require_runnable(case)
    if out is not None:
        check_out(out)

    def overdue() -> bool:
        return stop() or (time_limit is not None and clock.seconds > time_limit)

    def attempt(fineness: float, kept: bool = False, most_work: float = math.inf) -> Attempt:
        own = _with_longer_steps(case) if fineness < 1 and not kept else case
        problem = Problem(own, pool if threads > 1 else None, threads, fineness)
        if on_mesh and fineness != 1:
            on_mesh(len(problem.body.mesh.cells))
        return Attempt(problem, out if kept else None, progress, overdue, most_work)

    threads = case.solver.threads or int(os.environ.get("RCPANEL_THREADS") or os.cpu_count() or 1)
    # Element work has its own threads, and the dense algebra here is too small to gain from more.
    with _libraries().limit(limits=1), Clock(on_compile) as clock, ThreadPoolExecutor(threads) as pool:
        if fineness:
            run = attempt(fineness, kept=True)
            result = run.finish(MeshCheck(run.trial), clock.seconds)
        else:
            result = _checked(case, attempt, clock, mesh_check, out is not None)
    if series:
        write_series(result)
    return result


def _with_longer_steps(case: Case) -> Case:
    """A companion run is coarser in its steps too."""
    solver = case.solver.model_copy(update={"step_scale": case.solver.step_scale / COARSER})
    return case.model_copy(update={"solver": solver})


def _checked(
    case: Case, attempt: Callable[..., Attempt], clock: Clock, halve: bool, stored: bool
) -> Solution:
    """Run on the case's own mesh, and then on those that its mesh check calls for."""
    run = attempt(1.0, kept=True)
    coarse = (case.mesh.size or 0.0) >= default_size(case)
    check = MeshCheck(run.trial, case.panel.thickness, case.solver.step_scale, coarse)

    def other(fineness: float, kept: bool = False, most_work: float = math.inf) -> Attempt:
        found = attempt(fineness * run.trial.fineness, kept, most_work)
        if not found.trial.usable:
            found.recorder.abandon()
        if found.trial.status == "interrupted" and found.trial.work <= most_work:
            raise KeyboardInterrupt
        return found

    try:
        if case.can_check_its_mesh and case.mesh.check is not False and run.trial.usable:
            with suppress(InputError):  # a finer mesh can stand in for one that is too coarse to be built
                check.compare(other(COARSER).trial)
            while check.wants_finer:
                if stored:  # so that it stays if the finer run comes to nothing
                    run.finish(check, clock.seconds)
                finer = other(FINER, kept=True, most_work=check.work_left)
                if not finer.trial.usable:
                    check.compare(finer.trial)
                    break
                run = finer
                check.move_to(finer.trial)
        if halve and case.mesh.file:
            check.stopped = "a mesh from a file cannot be refined"
        elif halve and run.trial.status != "interrupted":
            check.compare_halved(other(HALVED).trial)
    except (InputError, KeyboardInterrupt) as error:
        check.stopped = getattr(error, "message", "it was interrupted")
    return run.finish(check, clock.seconds)


def warm_up() -> None:
    """Compile the kernels of membranes and shells, or load them from the cache."""
    short = {"mesh.size": 450, "solver.max_steps": 2, "stage.0.load.0.z": 0}
    for model in ("membrane", "shell"):
        run_case(
            load_case(
                "door-wall", {"panel.model": model, "support": [{"edge": "bottom", "fix": "all"}], **short}
            )
        )


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
