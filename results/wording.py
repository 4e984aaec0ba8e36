"""Numbers in the case's units, and the verdict in words."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..model import units
from .likeness import sheared_share
from .records import WIDEST_CRACK, WILD_MESH_ERROR, Event, Lead, Step

if TYPE_CHECKING:
    from ..model.schema.load import Load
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
        self.pressure = Unit("psf", units.KSI / 144e3) if system == "US" else Unit("kPa", 1e-3)
        name, newtons = units.FORCE.bare(system)
        self.force = Unit(name, newtons / 1e3)
        self.moment = Unit("kip·in", units.KIP * units.INCH / 1e6) if system == "US" else Unit("kN·m", 1.0)
        self.stiffness = Unit(f"{self.force.name}/{self.length.name}", self.force.size / self.length.size)


@dataclass(frozen=True)
class Verdict:
    load: str
    standing: str  # what the load means
    mode: str
    sheared: str  # where the wall sheared through, if that was long before its peak
    besides: str  # what else the wall carries
    mesh: str  # how near it is to the load on a very fine mesh
    range: str  # where tests of the wall would fall
    test: str  # where its own test did
    cracks: str  # how wide they are, under loads that were applied in full


_STANDING = {
    "peak_passed": "The peak was passed: this is the most that the model carries.",
    "target_reached": "The run reached its target: this is the highest load on the way there.",
    "not_converged": "The run did not converge, so this load is a lower bound: the wall may carry more.",
    "interrupted": "The run was interrupted, so this load is a lower bound: the wall may carry more.",
}


def lead(result: Solution) -> Lead:
    """What the headline and the curve show: the first load or, of several, their total."""
    return result.details.lead or Lead()


def leading_crack(result: Solution) -> float:
    """The width that is the result, where a last stage of imposed strain alone has cracked the wall; or 0."""
    reached = result.status == "target_reached"
    return result.at(result.details.peak_step).readings.get(WIDEST_CRACK, 0.0) * reached


def verdict(result: Solution) -> Verdict:
    shown, mode = lead(result), result.failure_mode or "none"
    force = Units(result.case.units).force(shown(result.peak_load_kn))
    name = f"Peak {shown.name}" if result.status == "peak_passed" else f"Highest {shown.name}"
    headline = f"Peak {shown.name} at least {force}" if result.lower_bound else f"{name} {force}"
    standing = _STANDING[result.status]
    if width := leading_crack(result):
        kind = "Characteristic" if result.summary["characteristic_crack_width_mm"] else "Mean"
        headline = f"{kind} crack width {width:.2f} mm"
        standing = f"The last stage's strains were imposed in full, under a {shown.name} of {force}."
    return Verdict(
        headline,
        standing,
        "" if mode == "none" else mode[0].upper() + mode[1:],
        _sheared(result),
        f"{_besides(result)} {_direction(result)}".strip(),
        _mesh_error(result.mesh_error) or _unchecked(result),
        _range(result),
        _against_test(result),
        _cracks(result),
    )


def verdict_lines(result: Solution) -> list[str]:
    """The load first, and then how far it can be trusted."""
    said = verdict(result)
    lines = [f"{said.load}, at {_movement(result)}.", said.standing, said.mode and f"{said.mode}."]
    lines.append(said.sheared)
    return list(filter(None, [*lines, said.cracks, said.test, said.range, said.besides, said.mesh]))


def _movement(result: Solution) -> str:
    length = Units(result.case.units).length
    moved, peak = length(result.displacement_at_peak_mm, 3), result.at(result.details.peak_step)
    if not _is_mean(result, peak.stage):
        return f"a displacement of {moved}"
    return f"a mean displacement of {moved}; the largest deflection is {length(abs(peak.out_of_plane_mm), 3)}"


def _is_mean(result: Solution, name: str) -> bool:
    """Whether a stage's displacement is the mean over a face, which is well below the largest deflection."""
    stages = dict(zip(result.case.stage_names, result.case.stage, strict=True))
    stage = stages.get(name) or stages.get(name[:-1])  # a direction adds its sign
    return bool(stage and stage.load and stage.load[0].face and not stage.gauge)


def displacement_name(result: Solution) -> str:
    """Of that in the stage of the peak."""
    mean = _is_mean(result, result.at(result.details.peak_step).stage)
    return "Mean displacement" if mean else "Displacement"


def displacement_axis(result: Solution) -> str:
    return f"{displacement_name(result)} ({Units(result.case.units).length.name})"


def event_row(result: Solution, event: Event) -> Step:
    """The step that shows an event's load. What breaks is first seen after the drop that it causes."""
    row = result.at(event.step)
    if event.name.startswith(("first", "peak")) or not event.step:
        return row
    before = result.at(event.step - 1)
    return before if before.stage == row.stage and abs(before.load_kn) > abs(row.load_kn) else row


def _sheared(result: Solution) -> str:
    if sheared_share(result.summary) == 1:
        return ""
    unit, load = Units(result.case.units), result.sheared_through_kn
    if not load:
        return "An earlier stage has sheared the wall through its thickness, so no test backs this load."
    at, loads = unit.force(lead(result)(load)), result.case.stage[-1].load
    if len(loads) == 1 and loads[0].pressure is not None:
        factor = result.load_factor * load / result.peak_load_kn
        at += f", or {unit.pressure(factor * max(loads[0].pressures, key=abs), 3)}"
    at += ", in the worse direction" * result.case.stage[-1].both_directions
    return f"The wall shears through its thickness at {at}; no test backs the load beyond that."


def _direction(result: Solution) -> str:
    stages = result.reported_stages
    if len(stages) < 2 or result.status not in ("peak_passed", "target_reached"):
        return ""
    weaker = result.at(result.details.peak_step).stage
    other = max(abs(step.load_kn) for step in result.history if step.stage in set(stages) - {weaker})
    own, opposite = ("as typed", "reversed")[:: 1 if weaker == stages[0] else -1]
    force = Units(result.case.units).force(lead(result)(other))
    return f"The load {own} governs; {opposite}, it reached {force}."


def _besides(result: Solution) -> str:
    force = Units(result.case.units).force
    names = [name if name.isdigit() else f'"{name}"' for name in result.case.standing_stages]
    earlier = f"stage{'s' * (len(names) > 1)} {', '.join(names)}"
    if result.details.lead:
        share = f", with those of {earlier}" * bool(abs(result.details.lead.offset_kn) > 1e-6)
        return (
            f"The {result.details.lead.name} sums the last stage's loads, at "
            f"{figure(result.load_factor, 3)} times their typed size{share}. "
            f"The first alone, peak_load_kn, is {force(result.peak_load_kn)}."
        )
    loads = result.case.stage[-1].load
    if not loads or result.history[-1].stage in result.case.stage_names[:-1]:
        return ""
    own = f"The load is the last stage's own; the loads of {earlier} act too." * bool(names)
    return f"{_pressure(result, loads[0])} {own}".strip()


def _pressure(result: Solution, load: Load) -> str:
    if load.pressure is None or result.case.stage[-1].until is None:
        return ""
    unit = Units(result.case.units).pressure
    bottom, top = (unit(result.load_factor * typed, 3) for typed in load.pressures)
    varies = f" at the bottom and {top} at the top" * (top != bottom)
    return f"At the highest load the pressure is {bottom}{varies}."


def _cracks(result: Solution) -> str:
    mean, at_bars = (result.summary.get(f"{kind}crack_width_mm") for kind in ("", "characteristic_"))
    if not mean or result.status != "target_reached" or result.case.stage[-1].until == "failure":
        return ""
    if not at_bars:
        return f"The widest crack is about {mean:.2f} mm, and no bar crosses it."
    said = f"The characteristic crack width at the bars is {at_bars:.2f} mm."
    if leading_crack(result):
        most = result.curve[WIDEST_CRACK].max()
        said = f"It was up to {most:.2f} mm on the way, before other cracks relieved it." * bool(
            most > 1.05 * at_bars
        )
    wider = f" Where bars have yielded or are far off, the mean width reaches {mean:.2f} mm."
    return (said + wider * (mean > at_bars)).strip()


def _against_test(result: Solution) -> str:
    if not result.case.test:
        return ""
    peaks = [peak / 1e3 for peak in result.case.test.peak]
    loads = _listed([*map(Units(result.case.units).force, peaks)])
    ratios = _listed([f"{result.peak_load_kn / peak:.2f}" for peak in peaks])
    tests = "tests" if peaks[1:] else "test"
    loads += " in the first load alone" * bool(result.details.lead)
    return f"The {tests} reached {loads}. Analysis over test: {'at least ' * result.lower_bound}{ratios}."


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _range(result: Solution) -> str:
    if result.peak_low_kn is None or result.peak_high_kn is None:
        return ""
    force = Units(result.case.units).force
    low, high = (force(lead(result)(end), 3) for end in (result.peak_low_kn, result.peak_high_kn))
    does = "fail" if result.status == "peak_passed" else "carry, by the drift limit,"
    return f"Nine in ten laboratory tests of this wall would {does} between {low} and {high}."


def _mesh_error(error: float | None) -> str:
    if error is None:
        return ""
    if abs(error) < 0.001:
        return "Mesh error: the check found less than 0.1%."
    side = "above" if error >= 0 else "below"
    wild = abs(error) >= WILD_MESH_ERROR
    share = f"may be over {WILD_MESH_ERROR:.0%}" if wild else f"is roughly {abs(error):.1%}"
    return f"Mesh error: the load {share} {side} that on a very fine mesh."


def _unchecked(result: Solution) -> str:
    case = result.case
    if result.details.meshes or result.lower_bound or case.stage[-1].until != "failure":
        return ""
    if case.mesh.file:
        return "The mesh was not checked, and a coarse one can overrate the wall; try a finer one."
    if case.mesh.size:
        remedy = "Compare with the default mesh, or add --mesh-check"
        return (
            f"The mesh was not checked, as its size is given. {remedy}: a coarse one can overrate the wall."
        )
    remedy = "leave out mesh.check = false" if case.mesh.check is False else "add --mesh-check"
    return f"The mesh was not checked, and a coarse one can overrate the wall; {remedy}."


def step_caption(result: Solution, step: int) -> str:
    """Which step this is, with its load and displacement."""
    row, unit = result.at(step), Units(result.case.units)
    stage = f" of stage {row.stage}" if len(result.case.stage) > 1 else ""
    note = ""
    if step == result.details.peak_step:
        note = ", the peak" if result.status == "peak_passed" else ", the highest load"
    elif step == result.history[-1].step:
        note = ", the last"
    load = lead(result)(row.load_kn) if row.stage in result.reported_stages else row.load_kn
    moved = "a mean displacement of " * _is_mean(result, row.stage) + unit.length(row.displacement_mm, 3)
    return f"Step {step}{stage}{note}: {unit.force(load)} at {moved}"
