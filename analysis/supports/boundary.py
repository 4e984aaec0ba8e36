"""Supports, platens, links and loads, as equations and forces on the freedoms."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse

from ...fem.elements import shapes
from ...materials.law import Floats, Ints
from ...model.errors import InputError
from ...model.geometry import XY, place_lines
from ...model.schema.load import Load
from ...model.schema.support import Place, Support
from ..build.body import Body
from .joints import Joint
from .pressure import nodal_pressure
from .stations import Stations, find_stations, interpolation, widened

Rows: TypeAlias = sparse.csr_array


@dataclass(frozen=True)
class Action:
    """A load on the wall as it now stands."""

    force: Floats  # (freedoms,) zero for a prescribed displacement
    size: float  # N, or mm for a prescribed displacement
    measure: Floats  # (freedoms,) its product with the displacements is the mean movement along the load
    direction: Floats  # (3,)
    nodes: Ints


class Boundary:
    def __init__(self, body: Body) -> None:
        self._body, case = body, body.case
        self._known: dict[tuple[XY, XY, int], Stations | None] = {}
        self._keys = {
            id(place): f"{name}.{i}"
            for name in ("support", "link")
            for i, place in enumerate(getattr(case, name))
        }
        self._keys |= {
            id(load): f"stage.{i}.load.{j}"
            for i, stage in enumerate(case.stage)
            for j, load in enumerate(stage.load)
        }
        self.joints: list[Joint] = []
        lifting: list[Support | Load] = [*case.support, *case.loads]
        for place in (place for place in lifting if place.lift_off):
            for line in place_lines(case, place):
                if self.joint(place, line) is None and (wall := self.on_wall(line)):
                    self.joints.append(Joint(body, place, line, wall))
        self._known.clear()  # so that stations span the joints' freedoms

    def on_wall(self, line: tuple[XY, XY]) -> Stations | None:
        key = *line, int(self._body.active.sum())
        if key not in self._known:
            self._known[key] = find_stations(self._body, *line)
        return self._known[key]

    def joint(self, place: Place, line: tuple[XY, XY]) -> Joint | None:
        """The one that a place acts through. Like loads share one, and a settlement takes its support's."""
        for joint in self.joints:
            own = joint.place
            if isinstance(own, Support):
                settles = isinstance(place, Load) and bool(set(joint.freedoms) & set(place.moved_axes))
                if (own is place and joint.line == line) or (settles and joint.covers(line)):
                    return joint
            elif isinstance(place, Load) and place.lift_off and (joint.line, own.z) == (line, place.z):
                return joint
        return None

    def joints_of(self, loads: list[Load]) -> list[Joint]:
        """Those of the supports, and of these loads."""
        case = self._body.case
        places: list[Place] = [*case.support, *loads]
        used = [self.joint(place, line) for place in places for line in place_lines(case, place)]
        return [joint for joint in self.joints if joint in used]

    def stations(self, place: Place) -> list[Stations]:
        """One set for each of the place's lines that meets concrete."""
        found = []
        for line in place_lines(self._body.case, place):
            if (wall := self.on_wall(line)) is not None:
                found.append(joint.rig_side(line, wall) if (joint := self.joint(place, line)) else wall)
        if not found and (self._body.active.all() or isinstance(place, Load)):
            raise self._nowhere(place)
        return found

    def constraints(self, loads: list[Load]) -> list[Rows]:
        """The equations of the links, and of the sections and platens of the supports and of `loads`."""
        case = self._body.case
        places: list[Place] = [*case.support, *case.link, *loads]
        planes = {id(line.plane): line.plane for place in places for line in self.stations(place)}
        fixed = list(planes.values())
        for place in places:
            if getattr(place, "platen", None):
                fixed += [_straight(line, place.z) for line in self.stations(place)]
        fixed += self._gripped(loads)
        for link in case.link:
            rows = sparse.vstack(
                [line.freedom(link.direction, link.z) for line in self.stations(link)], format="csr"
            )
            fixed.append(rows[1:] - rows[np.zeros(rows.shape[0] - 1, int)])
        return fixed

    def _gripped(self, loads: list[Load]) -> Iterator[Rows]:
        """Friction keeps a solid's section from twisting where it is held in z and bears on a support, platen
        or beam. Left free, the edge would split across the thickness."""
        case = self._body.case
        pressed = [line for load in loads if load.platen or load.beam for line in place_lines(case, load)]
        for support in case.support if self._body.mesh.solid else []:
            for line in place_lines(case, support) if "z" in support.fix and not support.lift_off else []:
                if (wall := self.on_wall(line)) and line[0] != line[1]:
                    across = {name for name, part in zip("xy", wall.normal, strict=False) if part}
                    if line in pressed or across <= set(support.fix):
                        yield wall.tangent[0] * wall.turn["x"] + wall.tangent[1] * wall.turn["y"]

    def supported(self) -> list[tuple[str, Rows]]:
        """What the supports fix, each with the name of its freedom."""
        supports = self._body.case.support
        return [pair for one in supports for line in self.stations(one) for pair in _supported(one, line)]

    def idle_freedoms(self, loads: list[Load]) -> Ints:
        """Those of joints that are not in use, or whose concrete has been cut away."""
        every = [own for joint in self.joints for own in joint.freedoms.values()]
        used = [
            own[joint.stations(joint.line, wall)]
            for joint in self.joints_of(loads)
            for own in joint.freedoms.values()
            if (wall := self.on_wall(joint.line))
        ]
        none = np.zeros(0, np.int64)
        return np.setdiff1d(np.concatenate([none, *every]), np.concatenate([none, *used]))

    def with_joints_closed(self, held: Rows, loads: list[Load]) -> Rows:
        """What equations hold of the wall itself, if the rig's side of each joint in use goes with it."""
        size, joints = held.shape[1], self.joints_of(loads)
        if not joints:
            return held
        follows = sparse.eye_array(size, format="lil")
        for joint in joints:
            for name, own in joint.freedoms.items():
                follows[own] = widened(joint.wall_side[name], size)
        flat = [widened(joint.gaps, size) for joint in joints]
        return sparse.csr_array(sparse.vstack([held, *flat]) @ follows.tocsr())

    def shifted(self, load: Load, axis: str) -> Floats:
        """(freedoms,) 1 for those that go along when the place of a load moves bodily along an axis."""
        size = len(self._body.lever)
        rows = [widened(line.freedom(axis, 0.0), size) for line in self.stations(load)]
        return np.asarray(abs(sparse.vstack(rows)).sum(axis=0) > 0, float)

    def moved(self, load: Load, axis: str) -> list[Rows]:
        """The movements along an axis that a load prescribes."""
        centred = load.platen and axis != "z"
        freedoms = [(line, line.freedom(axis, load.z)) for line in self.stations(load)]
        return [line.mean(rows) if centred else rows for line, rows in freedoms]

    def action(self, load: Load) -> Action:
        vector, size = np.array(load.vector), len(self._body.lever)
        magnitude = float(np.linalg.norm(vector))
        direction = vector / magnitude if magnitude else np.eye(3)["xyz".index(load.moved_axes[0])]
        if load.face:
            nodal = nodal_pressure(self._body, load)
            if not nodal.any():
                raise self._nowhere(load)
            # A pressure that changes its sign may sum to next to nothing.
            total = max(abs(nodal.sum()), 0.1 * np.abs(nodal).sum())
            force = self.nodal(nodal[:, None] * [0.0, 0.0, 1.0])
            return Action(force, total, force / total, direction, np.flatnonzero(nodal))
        lines = self.stations(load)
        lengths = np.array([max(np.ptp(line.along), 1e-9) for line in lines])
        moves = [widened(line.movement(direction, load.z), size) for line in lines]
        measure = np.average(
            [line.share @ rows for line, rows in zip(lines, moves, strict=True)], axis=0, weights=lengths
        )
        force = magnitude * measure * (load.force is not None)
        if load.beam:
            jacks = np.array(load.beam.jacks) - (load.span[0] if load.span else 0.0)
            across = (vector @ lines[0].normal) * lines[0].normal
            if across.any():
                shift = interpolation(lines[0].along, jacks).mean(axis=0) - lines[0].share
                force = force + shift @ widened(lines[0].movement(across, load.z), size)
            if load.lift_off:  # the beam's ends may rise, so it is the jacks that are followed
                measure = force / magnitude
        return Action(
            force,
            magnitude,
            measure,
            direction,
            np.unique(np.concatenate([line.nodes for line in lines])),
        )

    def nodal(self, forces: Floats) -> Floats:
        """Forces (nodes, 3) as a vector over all freedoms."""
        host, total = self._body.host, np.zeros(len(self._body.lever))
        total[: len(forces) * host.per_node].reshape(len(forces), -1)[:, :3] = forces[:, : host.per_node]
        return total

    def spread(self, weight: Floats, direction: Floats) -> Floats:
        """The weight (cells,) of the cells that stand, as nodal forces."""
        body = self._body
        shares = body.gauss_weights @ shapes.values(shapes.GAUSS[body.host.dimensions])
        shares *= (weight * body.active / shares.sum(axis=1))[:, None]
        return self.nodal(
            np.bincount(body.mesh.cells.ravel(), shares.ravel(), len(body.nodes))[:, None] * direction
        )

    def _nowhere(self, place: Place) -> InputError:
        message = "meets no concrete; move it out of the opening and onto the wall"
        return InputError(message, self._keys[id(place)], self._body.case.source)


def _straight(line: Stations, z: float) -> Rows:
    """Between the ends of a platen, the movement across it is linear."""
    across = line.movement(line.normal, z)
    return sparse.csr_array(across - interpolation(line.along[[0, -1]], line.along) @ across[[0, -1]])


def _supported(support: Support, line: Stations) -> Iterator[tuple[str, Rows]]:
    across = {name for name, part in zip("xy", line.normal, strict=False) if part}
    for name in support.fix:
        if name != "rz":
            rows = line.freedom(name, support.z)
            yield name, line.mean(rows) if support.platen and name in ("x", "y") else rows
        elif support.platen or not across <= set(support.fix):  # or it cannot turn in any case
            arm = line.along - line.share @ line.along
            yield name, sparse.csr_array((line.share * arm)[None]) @ line.movement(line.normal, support.z)
