"""One run on a worker. All that it needs comes in the task, and all that it writes goes back."""

from __future__ import annotations

import io
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...model.errors import InputError
from ...model.files.case_file import parse_case
from ...model.files.overrides import with_overrides
from ...results.records import CUT_FORCES
from ..plan.rows import AT_PEAK
from .store import solver_digest

if TYPE_CHECKING:
    from ...results.solution import Solution


@dataclass(frozen=True)
class Task:
    data: dict[str, Any]
    mesh: bytes | None  # the user's own mesh file
    time_limit: float
    solver: str | None  # what a remote worker's solver must match


def analyse(task: Task) -> tuple[dict[str, Any], bytes] | InputError:
    """The scalars of a run and its result folder as a zip archive, or why the solver refuses the case."""
    if task.solver not in (None, solver_digest()):
        raise InputError("the worker has another version of rcpanel; install the same one everywhere")
    from ...analysis.run import run_case

    with tempfile.TemporaryDirectory(prefix="rcpanel-", ignore_cleanup_errors=True) as scratch:
        data, out = task.data, Path(scratch) / "result"
        if task.mesh is not None:
            (Path(scratch) / "mesh.msh").write_bytes(task.mesh)
            data = with_overrides(data, {"mesh.file": str(Path(scratch) / "mesh.msh")})
        try:
            result = run_case(parse_case(data), out, time_limit=task.time_limit)
        except InputError as refusal:
            return refusal
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as packed:
            for path in out.rglob("*"):
                packed.write(path, path.relative_to(out))
        return _scalars(result), archive.getvalue()


def _scalars(result: Solution) -> dict[str, Any]:
    scalars = {name: value for name, value in result.summary.items() if not isinstance(value, list | dict)}
    peak = result.at(result.details.peak_step)
    readings = {"out_of_plane_mm": peak.out_of_plane_mm, **peak.readings}
    for cut in result.details.cuts:
        readings |= {f"{cut.name}.{n}": getattr(cut, n) for n in CUT_FORCES}
    scalars |= {AT_PEAK + name: float(value) for name, value in readings.items()}
    return scalars | {"warnings": " ".join(result.warnings)}
