"""The result of a run, in memory or read back from its folder."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import numpy as np

from ..model.errors import InputError
from ..model.files.case_file import parse_case
from ..model.schema.case import Case
from . import storage
from .folder import FORMAT, STEPS, SUMMARY, complete_replacement
from .records import CURVE_COLUMNS, Array, Details, Fields, Geometry, Step, reading_names

#: Where a result keeps the user's own mesh.
MESH_COPY = f"{STEPS}/mesh.msh"


class Solution:
    """The outcome of a run. Every key of summary.json is an attribute."""

    status: str
    peak_load_kn: float
    displacement_at_peak_mm: float
    failure_mode: str
    elements: int
    steps: int
    iterations: int
    max_residual: float
    solve_seconds: float
    warnings: list[str]

    def __init__(
        self,
        summary: dict[str, Any],
        history: list[Step],
        details: Details,
        geometry: Geometry,
        case: Case,
        kept: Mapping[int, Fields],
        folder: Path | None = None,
        stored: Iterable[int] = (),
    ) -> None:
        self.summary, self.history, self.details = summary, history, details
        self.geometry, self.case, self.folder = geometry, case, folder
        self._kept = dict(kept)
        #: The steps that have fields.
        self.stored_steps = sorted({*kept, *stored})

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["summary"][name]
        except KeyError:
            raise AttributeError(f"a result has no attribute {name!r}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.summary]

    def __repr__(self) -> str:
        bound = "at least " if self.lower_bound else ""
        return (
            f"<{type(self).__name__} {self.status}: {bound}{self.peak_load_kn:.5g} kN, {self.failure_mode}>"
        )

    @property
    def lower_bound(self) -> bool:
        """Whether the run stopped early, so that the wall may carry more than `peak_load_kn`."""
        return self.status in ("not_converged", "interrupted")

    @property
    def mesh_error(self) -> float | None:
        """The estimated share by which the peak lies above its value on a very fine mesh, if there is one."""
        return cast(float | None, self.summary.get("mesh_error"))

    @property
    def peak_low_kn(self) -> float | None:
        """With `peak_high_kn`, the range of nine in ten tests of this wall; None unless it ran to failure."""
        return cast(float | None, self.summary.get("peak_low_kn"))

    @property
    def peak_high_kn(self) -> float | None:
        return cast(float | None, self.summary.get("peak_high_kn"))

    @property
    def curve(self) -> dict[str, Array]:
        """The columns of curve.csv."""
        columns = {name: np.array([getattr(step, name) for step in self.history]) for name in CURVE_COLUMNS}
        for name in reading_names(self.history):
            columns.setdefault(name, np.array([step.readings.get(name, np.nan) for step in self.history]))
        return columns

    @property
    def reported_stages(self) -> list[str]:
        """The stage that holds the peak, or the two directions of it."""
        stage = self.at(self.details.peak_step).stage
        if stage in self.case.stage_names:
            return [stage]
        reached = {step.stage for step in self.history}
        return [name for sign in "+-" if (name := stage[:-1] + sign) in reached]

    @property
    def cyclic_stages(self) -> list[str]:
        """The names of the stages that were reached and reverse their load."""
        reached = {step.stage for step in self.history}
        stages = zip(self.case.stage_names, self.case.stage, strict=True)
        return [name for name, stage in stages if name in reached and (stage.cycles or stage.history)]

    def stage_curve(self, stage: str, column: str = "displacement_mm") -> tuple[Array, Array]:
        """A displacement in mm and the load in kN through one stage, from its start."""
        rows = [step for step in self.history if step.stage == stage]
        x, y = (np.array([getattr(step, name) for step in rows]) for name in (column, "load_kn"))
        own = dict(zip(self.case.stage_names, self.case.stage, strict=True)).get(stage)
        unloads = own and own.unload
        if column == "displacement_mm" and rows and (x[0] or y[0]) and not unloads:
            only_time = own and own.strains and not (own.load or own.self_weight)
            return np.r_[0.0, x], np.r_[y[0] if only_time else 0.0, y]
        if column == "out_of_plane_mm" and rows and y[0] and not unloads and stage in self.case.stage_names:
            before = self.history[max(self.history.index(rows[0]) - 1, 0)]
            return np.r_[before.out_of_plane_mm, x], np.r_[0.0, y]
        return x, y

    def at(self, step: int) -> Step:
        """The row of curve.csv with this step number."""
        return next(row for row in self.history if row.step == step)

    def nearest_stored(self, step: int) -> int:
        """The step with fields that is nearest to `step`."""
        if not self.stored_steps:
            raise InputError("the run ended before it stored a step; run it again", source=str(self.folder))
        return min(self.stored_steps, key=lambda stored: abs(stored - step))

    def fields(self, step: int | None = None) -> Fields:
        """The state at a step, by default the peak. A result without a folder keeps the peak and the last."""
        step = self.nearest_stored(self.details.peak_step) if step is None else step
        if step in self._kept:
            return self._kept[step]
        if self.folder is None or step not in self.stored_steps:
            raise InputError(f"step {step} was not stored; the nearest is {self.nearest_stored(step)}")
        with _readable(self.folder):
            return storage.load_fields(self.folder, step)


def unfinished_summary(
    stages: Sequence[str], geometry: Geometry, history: Sequence[Step]
) -> tuple[dict[str, Any], int]:
    """The summary and the peak step of a run that has not ended, from its steps so far."""
    final = [step for step in history if stages and step.stage in (stages[-1], f"{stages[-1]}+")]
    peak = max(final, key=lambda step: abs(step.load_kn), default=None)
    summary = {
        "format": FORMAT,
        "status": "interrupted",
        "peak_load_kn": abs(peak.load_kn) if peak else 0.0,
        "displacement_at_peak_mm": abs(peak.displacement_mm) if peak else 0.0,
        "failure_mode": "none",
        "elements": len(geometry.cells),
        "steps": history[-1].step,
        "iterations": sum(step.iterations for step in history),
        "max_residual": max(step.residual for step in history),
        "solve_seconds": None,
        "warnings": [
            "The run is still going or was stopped before it could finish: the peak is a lower bound."
        ],
    }
    return summary, (peak or history[-1]).step


@contextmanager
def _readable(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"the result is damaged ({error}); run the case again", source=str(folder)) from None


def open_result(folder: str | Path) -> Solution:
    """Read back the folder that a run wrote, or as much as it had written when it was stopped."""
    path = Path(folder).absolute()
    with _readable(Path(folder)):
        complete_replacement(path)
        if not (path / SUMMARY).is_file() or not (path / STEPS).is_dir():
            raise InputError("holds no result; give the folder that `rcpanel run` wrote", source=str(folder))
        summary = storage.read_json(path / SUMMARY)
        if summary["format"] > FORMAT:
            message = (
                f"has format {summary['format']}, and this rcpanel reads up to {FORMAT}; upgrade rcpanel"
            )
            raise InputError(message, source=str(folder))
        model = storage.read_json(path / STEPS / "model.json")
        if model["case"].get("mesh", {}).get("file"):
            model["case"]["mesh"]["file"] = str(path / MESH_COPY)
        case = parse_case(model["case"], str(path / "case.toml"))
        geometry = storage.load_geometry(path)
        history, stored = storage.load_log(path)
        if (path / STEPS / "details.json").exists():
            details = storage.load_details(storage.read_json(path / STEPS / "details.json"))
        else:
            summary, peak_step = unfinished_summary(case.stage_names, geometry, history)
            details = Details(peak_step)
        return Solution(summary, history, details, geometry, case, {}, path, stored)
