"""Numbers in the case's units, and the verdict in words."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..model import units

if TYPE_CHECKING:
    from .solution import Solution


def figure(value: float, digits: int = 4) -> str:
    """A number to some significant digits, with whole numbers in full."""
    if not math.isfinite(value):
        return "–"
    text = f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e7 else f"{value + 0.0:.{digits}g}"
    return text.replace("-", "−")


@dataclass(frozen=True)
class Unit:
    """A unit's name, and its size in the unit that results are stored in."""

    name: str
    size: float

    def __call__(self, value: float, digits: int = 4) -> str:
        return f"{figure(value / self.size, digits)} {self.name}".strip()


class Units:
    """The units of a case, for values in mm, kN, MPa and kN·m."""

    def __init__(self, system: str) -> None:
        self.length = Unit(*units.LENGTH.bare(system))
        self.stress = Unit(*units.STRESS.bare(system))
        name, newtons = units.FORCE.bare(system)
        self.force = Unit(name, newtons / 1e3)
        self.moment = Unit("kip·in", units.KIP * units.INCH / 1e6) if system == "US" else Unit("kN·m", 1.0)
        self.stiffness = Unit(f"{self.force.name}/{self.length.name}", self.force.size / self.length.size)


@dataclass(frozen=True)
class Verdict:
    load: str
    standing: str  # what the load means
    mode: str
    besides: str  # what else the wall carries
    mesh: str  # how near it is to the load on a very fine mesh
    range: str  # where tests of the wall would fall
    test: str  # where its own test did


_STANDING = {
    "peak_passed": "The peak was passed: this is the most that the model carries.",
    "target_reached": "The run reached its target: this is the highest load on the way there.",
    "not_converged": "The run did not converge, so this load is a lower bound: the wall may carry more.",
    "interrupted": "The run was interrupted, so this load is a lower bound: the wall may carry more.",
}


def verdict(result: Solution) -> Verdict:
    force = Units(result.case.units).force(result.peak_load_kn)
    name = "Peak load" if result.status == "peak_passed" else "Highest load"
    mode = result.failure_mode or "none"
    earlier = ", ".join(result.case.standing_stages)
    reached = result.history[-1].stage not in result.case.stage_names[:-1]
    return Verdict(
        f"Peak load at least {force}" if result.lower_bound else f"{name} {force}",
        _STANDING[result.status],
        "" if mode == "none" else mode[0].upper() + mode[1:],
        f"The load is the last stage's own; earlier stages ({earlier}) act too."
        if earlier and reached
        else "",
        _mesh_error(result.mesh_error),
        _range(result),
        _against_test(result),
    )


def _against_test(result: Solution) -> str:
    if not result.case.test:
        return ""
    peaks = [peak / 1e3 for peak in result.case.test.peak]
    loads = " and ".join(map(Units(result.case.units).force, peaks))
    ratios = " and ".join(f"{result.peak_load_kn / peak:.2f}" for peak in peaks)
    tests = "tests" if peaks[1:] else "test"
    return f"The {tests} reached {loads}. Analysis over test: {'at least ' * result.lower_bound}{ratios}."


def _range(result: Solution) -> str:
    if result.peak_low_kn is None or result.peak_high_kn is None:
        return ""
    force = Units(result.case.units).force
    low, high = force(result.peak_low_kn, 3), force(result.peak_high_kn, 3)
    does = "fail" if result.status == "peak_passed" else "carry, by the drift limit,"
    return f"Nine in ten laboratory tests of this wall would {does} between {low} and {high}."


def _mesh_error(error: float | None) -> str:
    if error is None:
        return ""
    side = "above" if error >= 0 else "below"
    return f"Mesh error: the load is roughly {abs(error):.1%} {side} that on a very fine mesh."


def step_caption(result: Solution, step: int) -> str:
    """Which step this is, with its load and displacement."""
    row, unit = result.at(step), Units(result.case.units)
    stage = f" of stage {row.stage}" if len(result.case.stage) > 1 else ""
    note = ""
    if step == result.details.peak_step:
        note = ", the peak" if result.status == "peak_passed" else ", the highest load"
    elif step == result.history[-1].step:
        note = ", the last"
    return f"Step {step}{stage}{note}: {unit.force(row.load_kn)} at {unit.length(row.displacement_mm, 3)}"
