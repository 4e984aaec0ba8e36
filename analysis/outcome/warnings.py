"""Warnings about what the elements cannot show, judged from the state at the peak."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...materials.cracking.planes import ONE_CRACK
from ...materials.shear_crack import RESIDUAL
from ...results.likeness import has_record, rupture_share, sheared_share
from ...results.records import Step
from ..build import properties
from ..problem import Problem
from ..readings.journal import Record
from ..readings.snapshot import Snapshot
from .contact import contact_warnings
from .verdict import DRIFT_LIMIT, PASSED, cannot_recover

_MOST_COVER = 60.0  # mm; more than any class of exposure asks
_JUMP = 0.02  # of the peak
_OVER_A_CRACK = 4e-4  # a few times the cracking strain; a stiff plate works at little more


def cautions(peak: Snapshot, summary: dict[str, Any], steps: Sequence[Step]) -> list[str]:
    return [
        *_local_failure(peak.problem, summary),
        *_unseen_buckling(peak),
        *_unseen_shear(peak),
        *_loose_sheets(peak),
        *_odd_wear(peak.problem),
        *contact_warnings(peak),
        *_pulled_back(peak.problem, steps),
        *_far_moved(peak),
        *_unknown_cover(peak),
        *_rests_on_a_shear_crack(summary),
        *_comes_after_rupture(summary),
        *_narrow_punching(peak.problem, summary),
        *membrane_action(peak.problem, summary, steps),
    ]


def rests_on_tension(record: Record, status: str) -> list[str]:
    """A warning if the peak of a reinforced wall hangs on where single cracks happened to open."""
    after = record.falling
    if status != "peak_passed" or record.cyclic or not (after and record.peak and after.problem.steel.block):
        return []
    if not cannot_recover(after, PASSED) and after.cells.cracked.any():
        return [
            "The peak ends by cracking alone: the bars do not take over what the concrete carried in "
            "tension. Such a peak is brittle, and can change by 15% with the mesh and the step. "
            f"Go by the load that the curve holds after the drop, at most {held_share(record):.0%} of the "
            "peak. The ductility counts from the uncracked wall, and means little."
        ]
    loads = np.array([step.load_kn for step in record.steps[record.start :] if step.step <= record.peak.step])
    jumped = (np.maximum.accumulate(loads) - loads).max(initial=0.0) > _JUMP * record.highest
    text = (
        "The wall has too little steel to spread its cracks: single ones opened suddenly before the peak. "
        "Where they open is a matter of chance, which can change the peak by 15%. Compare a few seeds of "
        'concrete.scatter = { cov = "2 %", correlation_length = "1 m", seed = 1 }, and take the lowest peak.'
    )
    return [text] * bool(jumped and record.at_peak and _cracks_singly(record.at_peak))


def held_share(record: Record) -> float:
    """Of the peak, the most that is carried from twice its displacement on, clear of the first cracks."""
    assert record.peak
    far = 2 * abs(record.peak.displacement_mm)
    later = [s for s in record.steps if s.step > record.peak.step and abs(s.displacement_mm) >= far]
    return max(abs(step.load_kn) for step in later or record.steps[-1:]) / (record.highest or 1)


def _comes_after_rupture(summary: dict[str, Any]) -> list[str]:
    text = (
        f"Bars break at {rupture_share(summary):.0%} of the peak, and the load drops before it climbs again. "
        "A real load does not drop, so the wall may not survive that jump. The low end of the range and any "
        "design resistance start from the load at that rupture. Do not rely on the ductility."
    )
    return [text] * (rupture_share(summary) < 1)


def _rests_on_a_shear_crack(summary: dict[str, Any]) -> list[str]:
    text = (
        "The peak comes long after the wall has sheared through its thickness, which no test of the record "
        f"did. It rests on the {RESIDUAL:.0%} of its strength that such a crack is assumed to keep, and can "
        "change by 15% with the mesh and the step. Rely on no more than the load at which it sheared through."
    )
    return [text] * (sheared_share(summary) < 1)


def _narrow_punching(problem: Problem, summary: dict[str, Any]) -> list[str]:
    text = (
        "The zones round its short supports or loads cross the whole wall, where no test of the record "
        "separates punching from one-way shear. The peak can be a third too high: compare with a support or "
        "load over the full width, and take the lower."
    )
    sheared = summary["failure_kind"] in ("punching", "shear across the thickness")
    return [text] * bool(sheared and problem.across and problem.across.between_bearings)


def _cracks_singly(now: Snapshot) -> bool:
    """Whether most of the cracked concrete has too few bars, one way or the other, to force more cracks."""
    concrete, volume = now.problem.concrete, now.problem.body.volume * now.cells.cracked.any(axis=0)
    strength = concrete.bonding.strength[:, :, :2]
    held = np.average(strength, axis=1, weights=np.polynomial.legendre.leggauss(strength.shape[1])[1])
    return bool(volume @ (held.min(axis=1) < ONE_CRACK * concrete.shear_constants[:, 2]) > volume.sum() / 2)


def _local_failure(problem: Problem, summary: dict[str, Any]) -> list[str]:
    """A warning if the wall failed right at a point that is loaded or held, where the stress has no limit."""
    case, at = problem.case, (summary["failure_x_mm"], summary["failure_y_mm"])
    # A point that only keeps the wall from drifting sideways takes no force.
    loaded = {axis for load in case.loads for axis, size in zip("xyz", load.vector, strict=True) if size}
    places = [*case.loads, *(support for support in case.support if loaded & set(support.fix))]
    near = (
        summary["status"] == "peak_passed"
        and None not in at
        and any(place.point and math.dist(place.point, at) < problem.body.mesh.size for place in places)
    )
    text = (
        "The wall failed right at a point load or support, so the peak may fall with the element size. "
        "Give that place the `span` of its real bearing."
    )
    return [text] * near


def _loose_sheets(peak: Snapshot) -> list[str]:
    """A warning if sheets on the faces, with free ends, act as stirrups."""
    frp, case = peak.problem.frp, peak.problem.case
    if not (frp.strips and case.stage[-1].load):
        return []
    way, run = np.array(case.stage[-1].load[0].vector), np.diff(frp.pieces.ends, axis=1)[:, 0]
    along = np.abs(run @ way) > 0.6 * np.linalg.norm(way) * frp.pieces.length
    held = [getattr(s.spec, "wrap", None) or getattr(s.spec, "closed_side", None) for s in frp.strips]
    loose = [s.width and s.spec.anchorage == "none" and not h for s, h in zip(frp.strips, held, strict=True)]
    working = along & np.array(loose, bool)[frp.pieces.strip] & (peak.strips.strain > _OVER_A_CRACK)
    text = (
        "FRP that is bonded to the faces alone carries shear here. Tested beams with such sheets came out "
        "10 to 40% too strong; anchor the ends, or go by the low end of the range."
    )
    return [text] * bool(working.any())


def _odd_wear(problem: Problem) -> list[str]:
    """Warnings where `as_cycled` does more or less than its stage suggests."""
    case, found = problem.case, []
    for i in (i for i, stage in enumerate(case.stage) if stage.as_cycled):
        if not problem.can_wear():
            found.append(f"stage.{i}.as_cycled: has no effect, since no bar has yielded and no crack slid.")
        elif not has_record(case):
            found.append(f"stage.{i}.as_cycled: wears only the bars of this kind of concrete.")
        elif i + 1 < len(case.stage) and not case.stage[i + 1].as_cycled:
            found.append(f"stage.{i}.as_cycled: goes on wearing the wall in the stages after it.")
    return found


def _pulled_back(problem: Problem, steps: Sequence[Step]) -> list[str]:
    """Warnings where a stage's weight or imposed strain had already moved it beyond its target."""
    case, ends = problem.case, {step.stage: step.load_kn for step in steps}
    return [
        f"stage.{i}.until: had been passed before the loads came on, so they act backwards; "
        "give them a stage of their own."
        for i, (name, stage) in enumerate(zip(case.stage_names, case.stage, strict=True))
        if stage.until not in (None, "failure")
        and (stage.strains or stage.self_weight)
        and ends.get(name, 0) < 0
    ]


def _unknown_cover(now: Snapshot) -> list[str]:
    """A warning if the reported crack width rests on bars that were given no place in the thickness."""
    problem = now.problem
    if problem.case.stage[-1].until == "failure" or not now.characteristic_widths.any():
        return []
    widest = now.characteristic_widths.max(axis=0).argmax()
    nearest = np.linalg.norm(problem.steel.fibres["point"] - problem.body.centres[widest], axis=1).argmin()
    cover = problem.bar_zones.cover[nearest]
    unplaced = any("z" not in one.model_fields_set for one in (*problem.case.grid, *problem.case.bar))
    text = (
        f"The crack width counts {cover:.0f} mm of cover, since the bars lie on the mid-plane. "
        "If they are at the faces, give their `z`."
    )
    return [text] * bool(unplaced and problem.steel.fibres["point"][nearest, 2] == 0 and cover > _MOST_COVER)


def _far_moved(peak: Snapshot) -> list[str]:
    panel = peak.problem.case.panel
    share = np.abs(peak.problem.body.movements(peak.u)).max() / max(panel.length, panel.height)
    advice = " Check the size and the unit of the loads." * (peak.problem.case.stage[-1].until != "failure")
    text = f"The wall has moved by {share:.0%} of its size. The elements hold for small movements only."
    return [text + advice] * bool(share > DRIFT_LIMIT)


def membrane_action(problem: Problem, summary: dict[str, Any], steps: Sequence[Step]) -> list[str]:
    """A warning if over a tenth of the peak comes after a deflection of half the thickness."""
    case, peak = problem.case, summary["peak_load_kn"]
    if case.stage[-1].until != "failure":
        return []
    bent, half = peak, case.panel.thickness / 2
    for suffix, sign in (("", 1), ("+", 1), ("-", -1)):
        last = [step for step in steps if step.stage == case.stage_names[-1] + suffix]
        if far := next((i for i, step in enumerate(last, 1) if abs(step.out_of_plane_mm) > half), 0):
            bent = min(bent, max(0.0, *(sign * step.load_kn for step in last[:far])))
    text = (
        f"Only {bent / (peak or 1):.0%} of the peak comes before the wall deflects by half its thickness "
        "at any point. The rest may be membrane action, which hangs on the mesh and has not been checked "
        "against tests."
    )
    return [text] * bool(bent < 0.9 * peak)


def _unseen_buckling(peak: Snapshot) -> list[str]:
    """A warning if a membrane is pressed to over a quarter of a pinned strip's Euler load."""
    body, panel = peak.problem.body, peak.problem.case.panel
    stress = -np.average(peak.cells.stress[0, :, 1], weights=body.volume * peak.active)
    slenderness = max(panel.storeys or [panel.height]) / panel.thickness
    euler = np.pi**2 * properties.elastic_constants(body.case.concrete)[0] / (12 * slenderness**2)
    text = (
        f"At a height of {slenderness:.0f} thicknesses the wall may buckle first, "
        "which a membrane cannot show. "
        'Set panel.model = "shell" and give its supports out of the plane.'
    )
    return [text] * bool(body.kind == "membrane" and stress > euler / 4)


def _unseen_shear(peak: Snapshot) -> list[str]:
    """A warning if a tenth of a solid has more shear across it than ACI 318's 0.17 √fc + σ/6."""
    body, concrete = peak.problem.body, peak.problem.concrete
    if body.kind != "solid":
        return []
    stress = peak.cells.stress[0]
    thrust = max(-np.average(stress[:, 1], weights=body.volume), 0.0)
    high = np.hypot(stress[:, 4], stress[:, 5]) > 0.17 * np.sqrt(concrete.shear_constants[:, 1]) + thrust / 6
    text = (
        "Shear across the thickness exceeds what concrete without ties carries, and bricks can overrate "
        'that by half. Check it with panel.model = "shell".'
    )
    return [text] * bool(body.volume @ (high & concrete.can_crack & peak.active) > 0.1 * body.volume.sum())
