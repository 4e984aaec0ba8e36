"""What the supports and platens say of a state: whether the wall tips, slides or is pulled."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ...materials.law import Floats
from ...model.geometry import edge_under, place_lines, spans_two_ways
from ...model.schema.load import Load
from ...model.schema.support import Support
from ...results.wording import Units
from ..readings.journal import Record
from ..readings.snapshot import Snapshot
from ..supports.joints import Joint

_FRICTION = 0.6  # of a smooth joint (EN 1992-1-1, 6.2.5)
_PULL = 0.05  # of what a platen pushes with
_CORNER_PULL = 0.01  # of the load; an elastic square slab has 0.07


def _bearings(now: Snapshot) -> list[Joint]:
    return [joint for joint in now.problem.boundary.joints if isinstance(joint.place, Support)]


def _pushes(now: Snapshot, joint: Joint) -> Floats:
    """(contacts,) in N."""
    return np.asarray(-now.of(joint.block).stress[:, 0] * joint.block.weight)


def rocks(now: Snapshot) -> bool:
    """Whether the wall moves mostly by lifting off its supports."""
    moved = np.abs(now.problem.body.movements(now.u)).max(axis=0)
    return any(
        now.of(joint.block).strain[:, 0].max() > 0.5 * moved[joint.axis] > 0 for joint in _bearings(now)
    )


def toe(now: Snapshot) -> Floats | None:
    """(3,) where a rocking wall bears, if that is in the outer tenth of its supports, or it has left them."""
    if not rocks(now):
        return None
    points = np.vstack([joint.points for joint in _bearings(now)])
    pushes = np.concatenate([_pushes(now, joint) for joint in _bearings(now)])
    if not pushes.any():
        return np.asarray(
            points[np.concatenate([now.of(j.block).strain[:, 0] for j in _bearings(now)]).argmin()]
        )
    centre, (low, high) = pushes @ points / pushes.sum(), (points.min(axis=0), points.max(axis=0))
    outer = (np.abs(2 * centre - low - high) > 0.8 * (high - low)) & (high > low)
    return centre if outer.any() or now.cells.crushing.max() < 1 else None


def contact_warnings(peak: Snapshot) -> list[str]:
    return [*_sliding(peak), *_pulling(peak)]


def _sliding(now: Snapshot) -> Iterator[str]:
    """Where it is closed, a joint grips with whatever force it is asked to."""
    joints = _bearings(now)
    shear = abs(sum(now.of(joint.block).stress[:, 1] @ joint.block.weight for joint in joints))
    pressure = sum(_pushes(now, joint).sum() for joint in joints)
    if pressure and shear > _FRICTION * pressure:
        yield (
            f"The supports that can lift off take a shear of {shear / pressure:.2f} times their pressure. "
            f"Friction holds about {_FRICTION}, so without a shear key or dowels the wall slides first."
        )


def held_corners(records: list[Record], governing: Record) -> Iterator[str]:
    """Twisting lifts the corners of a slab off supports that do not hold them back.

    It is read in the last stage that loads the wall across, less what earlier stages had caused.
    """
    assert governing.at_peak
    body, case = governing.at_peak.problem.body, governing.at_peak.problem.case
    across = [i for i, stage in enumerate(case.stage) if any(load.vector[2] for load in stage.load)]
    if not (across and across[-1] < len(records) and spans_two_ways(case)):
        return
    index = across[-1]
    now = (governing if index == len(case.stage) - 1 else records[index]).at_peak
    before = records[index - 1].last if index else None
    if now is None or abs(load := now.total[2] - (before.total[2] if before else 0.0)) <= 1:
        return
    reactions = now.reactions - (before.reactions if before else 0.0)
    holding, size = body.forces(reactions)[:, 2] * np.sign(load), (case.panel.length, case.panel.height)
    pulls = []
    for corner in product((0, size[0]), (0, size[1])):
        distance = np.linalg.norm(body.nodes[:, :2] - corner, axis=1).astype(int)
        near = distance <= min(size) / 3
        pulls.append(np.bincount(distance[near], holding[near], 1).cumsum().max())
    if held := [pull for pull in pulls if pull > _CORNER_PULL * abs(load)]:
        force = Units(case.units).force
        stage = f" in stage {case.stage_names[index]}" * (len(case.stage) > 1)
        yield (
            f"The supports keep corners from lifting off: {len(held)} of them, each with a pull of up to "
            f"{force(max(held) / 1e3, 3)}, under {force(abs(load) / 1e3, 3)} across the wall{stage}. That "
            "anchorage is not checked. If the corners can lift, shorten the supports with `span`."
        )


def _pulling(now: Snapshot) -> Iterator[str]:
    """Platens that press on the wall as a whole, and pull on a part of it."""
    case, forces = now.problem.case, now.problem.body.forces(now.internal)
    places: dict[str, Support | Load] = {f"support.{i}": support for i, support in enumerate(case.support)}
    last = len(case.stage) - 1
    places |= {f"stage.{last}.load.{i}": load for i, load in enumerate(case.stage[last].load)}
    for key, place in places.items():
        for line in place_lines(case, place) if place.platen and not place.lift_off else []:
            edge, wall = edge_under(case, line), now.problem.boundary.on_wall(line)
            if edge is None or wall is None:
                continue
            axis = int(edge in ("bottom", "top"))
            along = np.unique(now.problem.body.nodes[wall.nodes, 1 - axis].round(6), return_inverse=True)[1]
            pushes = np.bincount(along, forces[wall.nodes, axis]) * (1 if edge in ("bottom", "left") else -1)
            pull, sideways = -pushes.clip(max=0).sum(), abs(forces[wall.nodes, 1 - axis].sum())
            if 0 < _PULL * pushes.sum() < pull and sideways < 0.1 * pushes.sum():
                yield (
                    f"{key}.platen: pulls on a part of the edge, with {pull / pushes.sum():.0%} of its load. "
                    "If it only bears on the wall, set lift_off = true."
                )
