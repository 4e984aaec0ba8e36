"""`rcpanel run`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from rcpanel.model.files.case_file import load_case, read_case
from rcpanel.model.files.overrides import parse_overrides
from rcpanel.results.wording import Units, verdict_lines

from ..cli import INTERRUPTED, NOT_CONVERGED
from ..progress import Progress
from ..terminal import Settings, unused_path, warn

if TYPE_CHECKING:
    from rcpanel.results.solution import Solution

_STOPPED = {"not_converged": NOT_CONVERGED, "interrupted": INTERRUPTED}


def run(case: str, /, *, out: Path | None = None, set_: Settings = None, mesh_check: bool = False) -> int:
    """Analyse a case, and write its results.

    Parameters
    ----------
    case
        A TOML file, or the name of a shipped case such as door-wall.
    out
        The folder for the results. Left out: a new folder named after the case.
    set_
        KEY=VALUE to change in the case, such as opening.0.width=600. May be repeated.
    mesh_check
        Repeat the run with elements of half the size, and report the change in the peak load.
    """
    wall = load_case(case, parse_overrides(set_ or []))
    if set_ and not wall.test and "test" in read_case(case):
        warn(["--set has changed the wall that was tested, so its [test] is left out."])
    folder = out or unused_path(case, "results")

    from rcpanel.analysis.run import run_case

    with Progress(wall.units) as progress:
        result = run_case(
            wall,
            folder,
            progress.step,
            mesh_check=mesh_check,
            on_compile=progress.compiling,
            on_mesh=progress.next_mesh,
            series=False,
        )
    warn(result.warnings)
    print(*_outcome(result), sep="\n", flush=True)

    from rcpanel.pictures.export import render
    from rcpanel.results.paraview import write_series

    write_series(result)
    render(result)
    print(f"Results are in {folder}; start with report.html.")
    return _STOPPED.get(result.status, 0)


def _outcome(result: Solution) -> Iterator[str]:
    """The load, and how far it can be trusted."""
    yield from verdict_lines(result)
    unit = Units(result.case.units)
    if finer := result.details.mesh_check:
        load = ("at least " if finer["status"] in _STOPPED else "") + unit.force(finer["peak_load_kn"])
        mesh = f"{finer['elements']} elements of {unit.length(finer['size_mm'])}"
        how = f", by {finer['failure_kind']}" * (finer["failure_kind"] != "none")
        yield f"Mesh check: {mesh} give {load} ({finer['change']:+.1%}){how}."
    first = next((mesh["elements"] for mesh in result.details.meshes if mesh["first"]), result.elements)
    refined = f" (refined from {first} by the mesh check)" * (first != result.elements)
    yield f"{result.elements} elements{refined}, {result.steps} steps, {result.solve_seconds:.1f} s."
