"""Goes through the stages without solving, and refuses those that cannot be run."""

import numpy as np
from scipy import sparse

from ...fem.constraints import ConflictError, reduce
from ...materials.law import Floats
from ...model.errors import InputError
from ..problem import Problem
from ..supports.boundary import Rows
from ..supports.rigid_body import require_support
from ..supports.stations import widened
from .acting import Acting

_CONFLICT = "moves a place in two ways at once, or only part of a platen; give it the span of the whole"
_IDLE = "goes straight into the supports or cancels out; load a free edge"


def rehearse(problem: Problem) -> None:
    case, acting = problem.case, Acting(problem)
    for index, (name, stage) in enumerate(zip(case.stage_names, case.stage, strict=True)):
        acting.enter(index)
        cut = problem.body.cut(stage.name)
        try:
            equations, values = acting.equations(stage.load)
        except ConflictError:
            raise InputError(_CONFLICT, f"stage.{index}.load", case.source) from None
        if cut or stage.unload or not index:
            held = sparse.vstack([equations, widened(problem.sprung, equations.shape[1])], format="csr")
            require_support(
                problem.body,
                problem.boundary.with_joints_closed(
                    held, [*stage.load, *(one for a in acting.applied for one in a.loads)]
                ),
                f"once stage {name!r} has {'cut its openings' if cut else 'unloaded'}, " * bool(index or cut),
            )
        if stage.moves and (fault := _fault(problem, equations, values, acting.pattern(stage.load))):
            moved = [a.stage for a in acting.applied if any(load.displacement for load in a.loads)]
            if moved and fault == _IDLE:
                fault += (
                    f", or take off the displacement of stage {case.stage_names[moved[-1]]!r} with `unload`"
                )
            raise InputError(fault, f"stage.{index}.load", case.source)
    problem.body.active[:] = True


def _fault(problem: Problem, equations: Rows, values: Floats, force: Floats) -> str | None:
    try:
        reduction = reduce(equations, values, problem.structure.lever)
    except ConflictError:
        return _CONFLICT
    if not reduction.basis.shape[1]:
        return "leaves no node free to move; set a smaller mesh.size"
    if not reduction.imposed.any() and np.abs(reduction.basis.T @ force).max() <= 1e-9 * np.abs(force).max():
        return _IDLE
    return None
