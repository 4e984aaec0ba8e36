"""Names the way that a wall failed, and the place."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...materials.law import Floats
from ...materials.tensors import principal
from ...model.geometry import opening_shape
from ...model.schema.case import Case
from ...results.records import BROKEN
from ..readings.snapshot import Snapshot
from .contact import toe

_INCLINED = 0.55  # sin 2θ of a direction more than 17° from both axes
SHEARED = 0.05  # of the slip that spends a shear crack's interlock: more than sharing out the shear takes


@dataclass(frozen=True)
class Diagnosis:
    kind: str = "none"
    place: str = ""
    x: float | None = None
    y: float | None = None
    cause: str = ""

    @property
    def words(self) -> str:
        return " ".join(filter(None, (self.kind, self.cause, self.place)))


def second_order_share(now: Snapshot, loaded: Snapshot | None = None) -> float:
    """The work that compression, now or as it was when `loaded`, does on the slopes, over all work."""
    loaded = loaded or now
    whole = max(abs(loaded.internal @ now.u), 1e-300)
    across, sway = (-np.sum(loaded.thrust[:, : s.shape[1]] * s) / whole for s in (now.slopes, now.sway))
    # Any wall that yields sways; only one whose thrust does much of the work buckles in its plane.
    return float(across + sway * (sway > 0.3))


def is_buckling(now: Snapshot, loaded: Snapshot | None = None) -> bool:
    """Whether second-order effects drive a good part of the deformation."""
    return second_order_share(now, loaded) > 0.05


def pulls_out(now: Snapshot) -> bool:
    """Whether slipping bars have taken a fair part of the work. The tips of many may slip to no harm."""
    return bool(now.pull_out.sum() > 0.05)


def diagnose(peak: Snapshot, after: Snapshot | None, last: Snapshot | None = None) -> Diagnosis:
    """From the state at the peak and, if the load fell, the first state clearly below it and the `last`."""
    kind, point = _mechanism(peak, after)
    if point is not None and last and pulls_out(last):  # the bars should have taken over
        anchorage = last.problem.steel.anchorages[last.pull_out.argmax()]
        beside = np.linalg.norm((anchorage - point)[:2]) < peak.problem.case.panel.thickness
        if kind == "cracking" or (kind == "diagonal tension" and beside):
            kind, point = "bar pull-out", anchorage
    if kind == "cracking" and last and _slips_in_the_end(last):
        return torn(last)
    if point is None:
        return Diagnosis()
    x, y = point[:2].tolist()
    if kind == "cracking" and peak.problem.sections.is_slender_at((x, y)):  # it splits along its bars
        kind = "diagonal tension"
    kind, cause = ("crushing", "by splitting") if kind == "splitting" else (kind, "")  # as a test looks
    return Diagnosis(kind, _place(peak.problem.case, x, y), x, y, cause)


def _slips_in_the_end(last: Snapshot) -> bool:
    """Whether a shell shears, if slowly. A hinge whose bars have yielded slips a little too, to no harm."""
    slips = last.shear_slip[1].max() > SHEARED
    return bool(slips and (last.sheared_through.any() or not last.steel_state.any()))


def torn(now: Snapshot) -> Diagnosis:
    """Of a wall that fails by the slip across its thickness that it has now."""
    cell = int(now.shear_slip[1].argmax())
    x, y = now.problem.body.centres[cell, :2].tolist()
    kind = "punching" if _slip_kind(now, cell) == "punching" else "shear across the thickness"
    return Diagnosis(kind, _place(now.problem.case, x, y), x, y)


def _mechanism(peak: Snapshot, after: Snapshot | None) -> tuple[str, Floats | None]:
    problem, end = peak.problem, after or peak
    body, fibres = problem.body, problem.steel.fibres
    if (pivot := toe(end)) is not None and not _is_broken(peak):
        return "tipping", pivot
    stretch = (
        problem.steel.law.stretch(peak.of(problem.steel.block).state) * peak.active[fibres["cell"]]
        if problem.steel.block
        else np.zeros(0)
    )
    crushed = end.cells.crushing.max() > 1
    in_plane, across = end.shear_slip
    # A section that crushes loses its shear strength and its bond too, and slips as a result.
    crushes_on = end.cells.crushing.max() > max(1.0, 1.2 * peak.cells.crushing.max())
    further = across - peak.shear_slip[1]
    slips_on = across.max() > SHEARED and further.max() > SHEARED / 2
    slipping = _slip_kind(peak, int(further.argmax())) if after and slips_on else None
    slab = any(abs(load.vector[2]) > np.hypot(*load.vector[:2]) for load in problem.case.stage[-1].load[:1])
    through = slab and end.sheared_through.any()
    snapped = (end.steel_state == BROKEN) & (peak.steel_state != BROKEN)
    # A corner may have split long before, to no harm.
    if slipping and (through or not (crushes_on or (slab and snapped.any()))):
        return slipping, body.centres[(further if slipping == "splitting" else across).argmax()]
    if after and in_plane.max() > SHEARED:
        return "diagonal tension", body.centres[in_plane == in_plane.max()].mean(axis=0)
    if pulls_out(end) and end.pull_out.sum() > 0.8 * peak.pull_out.sum() and not crushes_on:
        return "bar pull-out", problem.steel.anchorages[end.pull_out.argmax()]
    if after:
        pieces = problem.frp.pieces.ends.mean(axis=1)
        lost = np.abs(peak.strips.utilisation) - np.abs(after.strips.utilisation)
        for kind, failed in (("FRP rupture", after.strips.broken), ("FRP debonding", after.strips.debonded)):
            # Peeling at one spot need not matter: the strip must have shed its load.
            shed = failed & (
                lost
                > (0.03 if kind == "FRP rupture" else 0.3) * np.abs(peak.strips.utilisation).max(initial=0)
            )
            if shed.any() and (peak.cells.crushing.max() < 1 or not is_buckling(peak)):
                return kind, pieces[(lost * shed).argmax()]
        broken = after.steel_state == BROKEN
        # Bars that were elastic at the peak break because the concrete round them gives way.
        follows = crushes_on and peak.cells.crushing.max() > 1 and not stretch[broken].any()
        if broken.any() and not (follows or is_buckling(peak)):
            return "bar rupture", fibres["point"][((stretch + 1) * broken + snapped).argmax()]
    pushed_across = any(load.vector[2] for load in problem.case.stage[-1].load[:1])
    if (
        is_buckling(end, peak)
        and peak.cells.crushing.max() < 1
        and slipping != "splitting"
        and not ((body.kind == "membrane" or pushed_across) and stretch.any())
    ):
        return "buckling", body.nodes[
            np.abs(body.movements(end.u)[:, 2 if body.kind != "membrane" else 0]).argmax()
        ]
    if after is None:
        return ("flexural yield", fibres["point"][stretch.argmax()]) if stretch.any() else ("none", None)

    change = (after.cells.strain - peak.cells.strain) * after.active[:, None]
    most, least, _ = (
        a.reshape(*change.shape[:2], -1) for a in principal(change.reshape(-1, change.shape[2]), 0.5)
    )
    opening, closing = most[..., 0].max(axis=0), -(least[..., 0] * (after.cells.crushing > 1)).min(axis=0)
    worst = int((closing if closing.any() else opening).argmax())
    may_shear = not (slab or is_buckling(end))  # a slab's slanted cracks are yield lines
    if may_shear and (shear := _shear_mechanism(peak, after, change.mean(axis=0), closing)):
        return shear
    if not slab and (web := _yielding_web(peak, stretch)) is not None:
        return "diagonal tension", web
    if stretch.any() and (not crushed or _yielding_governs(peak, stretch)):
        return "flexural yield", fibres["point"][stretch.argmax()]
    if may_shear and _splits_on_a_slant(change.mean(axis=0), opening, closing):
        return "diagonal tension", body.centres[opening.argmax()]
    return "crushing" if crushed else "cracking", body.centres[worst]


def _slip_kind(peak: Snapshot, cell: int) -> str:
    """Of a cell that slips across a shell."""
    across = peak.problem.across
    assert across is not None
    if across.round_bearings[cell]:
        return "punching"
    pressed = across.pressed(lambda block: peak.of(block).stress)[cell]
    return "splitting" if pressed >= 1 else "shear across the thickness"


def _is_broken(now: Snapshot) -> bool:
    return bool((now.steel_state == BROKEN).any() or now.shear_slip.max() > SHEARED or pulls_out(now))


def _splits_on_a_slant(change: Floats, opening: Floats, closing: Floats) -> bool:
    """Whether inclined cracks open far more than anything crushes, as in a member without stirrups."""
    xx, yy, xy = np.abs(change[:, :3]).T @ opening
    return bool(opening.sum() > 3 * closing.sum() and xy > 0.25 * (xx + yy + xy))


def _yielding_governs(peak: Snapshot, stretch: Floats) -> bool:
    """Whether bars have yielded well, and have taken a fair part of the work done on the wall."""
    steel = peak.problem.steel
    assert steel.block is not None
    fy = np.array([one.fy for one in steel.steels])[steel.kind]
    return bool(
        stretch.max() > 0.005 and (steel.fibres["volume"] * fy) @ stretch > 0.05 * (peak.internal @ peak.u)
    )


def _yielding_web(peak: Snapshot, stretch: Floats) -> Floats | None:
    """Where the web yields, if most yielding is along the load, as in stirrups, among inclined struts."""
    loads, fibres = peak.problem.case.stage[-1].load, peak.problem.steel.fibres
    if not loads or not stretch.any():
        return None
    along = np.abs(fibres["direction"] @ loads[0].vector) > 0.9 * np.linalg.norm(loads[0].vector)
    work = fibres["volume"] * stretch
    stress = peak.cells.stress.mean(axis=0)[fibres["cell"]]
    most, least, _ = principal(stress)
    inclined = (work * along) @ (2 * np.abs(stress[:, 2]) - _INCLINED * (most - least)) > 0
    return fibres["point"][(stretch * along).argmax()] if inclined and work @ along > work.sum() / 2 else None


def _shear_mechanism(
    peak: Snapshot, after: Snapshot, change: Floats, closing: Floats
) -> tuple[str, Floats] | None:
    """Where the strain gathered after the peak is mostly shear, which kind it is."""
    body = peak.problem.body
    size = np.abs(change[:, :3]).sum(axis=1)
    weight = body.volume / body.mesh.thickness * (size > 0.2 * size.max())
    xx, yy, xy = weight @ np.abs(change[:, :3])
    # A strut that crushes in plain compression also shears, but the wall then carries no shear across it.
    stress = peak.cells.stress.mean(axis=0)
    most, least, _ = principal(stress)
    inclined = (weight * size) @ (2 * np.abs(stress[:, 2])) / max((weight * size) @ (most - least), 1e-300)
    if xy < (xx + yy) / 2 or inclined < _INCLINED:
        return None
    centre = np.average(body.centres, axis=0, weights=weight * size)
    spread = np.sqrt(np.average((body.centres - centre) ** 2, axis=0, weights=weight * size))
    nearest = body.centres[np.argmin(np.linalg.norm(body.centres - centre, axis=1) + 1e9 * (weight == 0))]
    # Sliding: a level band that has opened past the yield of its bars, and neither lengthens nor crushes.
    opened = np.average(peak.cells.strain.mean(axis=0)[:, 1], weights=weight) > 0.003
    if opened and spread[1] < 0.15 * spread[0] and xx < 0.2 * xy and weight @ closing < 0.5 * yy:
        return "sliding", nearest
    if xy < 0.4 * (xx + yy + xy):  # only a rough crack that slides opens by more than this
        return None
    if weight @ closing < 0.2 * max(xx, yy) or (
        spread[1] > 0.5 * spread[0] and weight @ closing < 0.4 * max(xx, yy)
    ):
        return "diagonal tension", nearest
    return "web crushing", nearest


def _place(case: Case, x: float, y: float) -> str:
    """A point in an engineer's words."""
    length, height = case.panel.length, case.panel.height
    near = 0.12 * min(length, height)
    gaps = [opening_shape(opening).distance(shapely.Point(x, y)) for opening in case.opening]
    if gaps and min(gaps) < near:
        opening = case.opening[index := int(np.argmin(gaps))]
        name = opening.name or (
            f"the {'door' if opening.shape == 'door' else 'opening'}"
            if len(gaps) == 1
            else f"opening {index + 1}"
        )
        left, bottom, right, top = opening_shape(opening).bounds
        side = "left" if x < (left + right) / 2 else "right"
        level = "top" if y > (bottom + top) / 2 else "bottom"
        at_side = min(x - left, right - x) < min(near, 0.25 * (right - left))
        at_level = min(y - bottom, top - y) < min(near, 0.25 * (top - bottom))
        if at_side and at_level:
            return f"at the {level} {side} {'corner ' * (opening.shape != 'circle')}of {name}"
        return f"to the {side} of {name}" if at_side else f"{'above' if level == 'top' else 'below'} {name}"
    side = ("left", "", "right")[min(int(3 * x / length), 2)]
    level = ("at the base", "in the lower half", "at mid-height", "in the upper half", "at the top")[
        min(int(5 * y / height), 4)
    ]
    return f"{level}, {f'on the {side}' if side else 'in the middle'}"
